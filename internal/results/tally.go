package results

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
)

// WholeCommunity stands in a Violation for the member, when a limit of the grid or its network is missed.
const WholeCommunity = "(community)"

// requestToleranceKW is half a watt. Meters count whole watts, so a smaller miss of a request is rounding.
const requestToleranceKW = 5e-4

// Tally gathers one strategy's figures, day by day.
type Tally struct {
	Figures
	// PowerKW is the community's net power in every slot so far.
	PowerKW []float64
	// Members is nil until the first day is added.
	Members []MemberFigures

	// Course is empty unless the community has a network.
	Course Course

	// violations are in the order in which they were first seen.
	violations []Violation
	// violationIndex finds an entry of violations by its member, device, limit and unit.
	violationIndex map[Violation]int

	// These two are summed over the members' own meters, so they include what members exchange among themselves.
	memberImportKWh float64
	memberExportKWh float64
	// unsharedKWh flowed from one member to another, and the sharing keys did not count it.
	unsharedKWh  float64
	carbonKg     float64
	separateCost float64

	peak PeakMeter
	// peakShares is what the latest day added to each member's share of the peak charge.
	peakShares []float64
	// These two are summed over the days.
	dailyPeaksKW    float64
	ownDailyPeaksKW float64
	days            int

	// fines sums the penalties and rewards of all members.
	fines Bill
	// refill is what it would cost to bring the stores to their targets for the end of the run.
	refill float64
	// unpriced sums the members' physics.UnpricedMisses.
	unpriced float64
}

// add counts one day.
func (t *Tally) add(c *Community, requests []consensus.Request, day meteredDay) {
	t.startViolations()
	if t.Members == nil {
		t.Members = newMemberFigures(c)
	}

	hours := c.slotHours()
	var memberImportKWh, memberExportKWh float64
	for i, members := range day.flows {
		slot := day.first() + i
		memberImportKWh += hours * members.ImportKW
		memberExportKWh += hours * members.ExportKW
		t.addGridPower(c, slot, netKW(members))
		if day.present == 1 && c.Sharing == nil {
			t.addLoneTwoWay(c, slot, min(members.ImportKW, members.ExportKW))
		}
		t.checkRequests(c, requests, slot, i, netKW(members))
	}
	if c.Sharing != nil {
		t.addSharingByKeys(c, day)
	}

	charges := c.Tariff.FixedPerDay + c.Tariff.Local*memberExportKWh
	t.Cost += charges
	t.separateCost += charges
	t.memberImportKWh += memberImportKWh
	t.memberExportKWh += memberExportKWh

	for member, trace := range day.traces {
		if !trace.Absent {
			t.addMember(c, day, member)
		}
	}
	t.addPeaks(c, day)
	t.updateRatios(hours)
}

// addGridPower counts the power that passes between the community and the grid in one slot.
func (t *Tally) addGridPower(c *Community, slot int, netKW float64) {
	hours := c.slotHours()
	tariff := &c.Tariff
	importKW := max(0, netKW)
	exportKW := max(0, -netKW)

	if c.Sharing == nil {
		t.Cost += c.gridCost(slot, netKW)
	}
	t.PeakKW = max(t.PeakKW, importKW)
	t.ImportKWh += hours * importKW
	t.ExportKWh += hours * exportKW

	if tariff.CarbonKgPerKWh != nil {
		t.carbonKg += hours * importKW * tariff.CarbonKgPerKWh[slot]
		t.CarbonKg = &t.carbonKg
	}

	if len(t.PowerKW) > 0 {
		previousKW := t.PowerKW[len(t.PowerKW)-1]
		t.RampingKW += math.Abs(netKW - previousKW)
	}
	t.PowerKW = append(t.PowerKW, netKW)
}

// addLoneTwoWay counts what a lone member both imports and exports in a slot. Its meter is the community's.
func (t *Tally) addLoneTwoWay(c *Community, slot int, kW float64) {
	kWh := c.slotHours() * kW
	t.Cost += c.loneTwoWayCost(slot, kW)
	t.ImportKWh += kWh
	t.ExportKWh += kWh
}

// checkRequests holds one slot's power against the day's requests, which count their slots from the day's start.
// Where several are missed at once, only the worst adds to the shortfall.
func (t *Tally) checkRequests(c *Community, requests []consensus.Request, slot, slotOfDay int, netKW float64) {
	worstKW := 0.0
	for _, request := range requests {
		underKW, overKW := request.Shortfall(slotOfDay, netKW)
		limit := "max_kw"
		if underKW > overKW {
			limit = "min_kw"
		}

		missKW := max(underKW, overKW)
		if missKW > requestToleranceKW {
			worstKW = max(worstKW, missKW)
			missed := Violation{Member: WholeCommunity, Device: request.Name, Limit: limit, Unit: "kW"}
			t.addMiss(c, missed, slot, missKW)
		}
	}
	t.ShortfallKWh += worstKW * c.slotHours()
}

// addMember counts what one member's day holds besides its power: own costs, discomfort and missed limits.
func (t *Tally) addMember(c *Community, day meteredDay, member int) {
	building := c.Members[member]
	trace := day.traces[member]
	ownCost := t.Members[member].add(c, day, member)
	t.Cost += ownCost
	t.OwnCost += ownCost
	separateCost := c.separateCost(day, member)
	t.separateCost += separateCost + ownCost
	t.Members[member].separateCost += separateCost + c.fixedShare(day)
	refill := c.refillCost(trace, member)
	t.refill += refill
	t.Members[member].refill += refill
	t.DiscomfortKH += trace.DiscomfortKH
	t.unpriced += trace.Unpriced.Sum

	for _, miss := range trace.Misses {
		missed := Violation{
			Member: building.Name,
			Device: building.Devices[miss.Device].Name(),
			Limit:  miss.Limit,
			Unit:   miss.Unit,
		}
		t.addMiss(c, missed, miss.Slot, miss.By)
	}
}

// addMiss notes that a limit was missed in a slot. The violation names the limit, and has no time or size yet.
func (t *Tally) addMiss(c *Community, missed Violation, slot int, by float64) {
	if _, known := t.violationIndex[missed]; !known {
		missed.FirstTime = c.Calendar.Time(slot).Format(time.RFC3339)
	}
	missed.Worst = by
	t.addViolation(missed)
}

// addViolation keeps the first time and the worst size for each limit.
func (t *Tally) addViolation(v Violation) {
	limit := Violation{Member: v.Member, Device: v.Device, Limit: v.Limit, Unit: v.Unit}
	i, known := t.violationIndex[limit]
	if !known {
		i = len(t.violations)
		t.violationIndex[limit] = i
		t.violations = append(t.violations, v)
	}
	t.violations[i].Worst = max(t.violations[i].Worst, v.Worst)
}

func (t *Tally) startViolations() {
	if t.violationIndex == nil {
		t.violationIndex = map[Violation]int{}
		t.violations = []Violation{} // not nil, so that JSON has [] and not null
	}
}

// updateRatios works out the figures that follow from the sums.
func (t *Tally) updateRatios(slotHours float64) {
	t.SeparateCost = new(t.separateCost)
	t.DailyPeakKW = new(t.dailyPeaksKW / float64(t.days))
	t.OwnPeaksKW = new(t.ownDailyPeaksKW / float64(t.days))

	meanImportKW := t.ImportKWh / slotHours / float64(len(t.PowerKW))
	t.PAR = ratio(t.PeakKW, meanImportKW)
	t.LoadFactor = ratio(meanImportKW, t.PeakKW)
	t.LocalUse = ratio(t.memberExportKWh-t.ExportKWh-t.unsharedKWh, t.memberExportKWh)
	t.SelfSufficiency = ratio(t.memberImportKWh-t.ImportKWh-t.unsharedKWh, t.memberImportKWh)
}
