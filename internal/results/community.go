package results

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/sharing"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// Community is what results need to know about the buildings that were simulated.
type Community struct {
	Calendar *planner.Calendar
	Tariff   Tariff
	Members  []planner.Building
	Seed     int64
	// Suppliers is nil, or has each member's own prices. An entry is nil for a member that has none.
	Suppliers []*sharing.Supplier
	// Sharing is nil unless the community is billed by keys. All members then have Suppliers and Keys.
	Sharing *sharing.Agreement
	Keys    []float64
	// NoBound, unless it is empty, says why the protocol's lower bound does not bound the cost of the plans.
	NoBound string
	// MetersAreForecast tells that plans have forecasts in place of some meters' readings.
	MetersAreForecast bool
	// Learns tells whether some member corrects its model as the days are lived.
	Learns bool
	// HasRequests tells whether the grid operator limits the community's power.
	HasRequests bool
	PeakBilling PeakBilling
	// Network is nil unless there is one. It has a seat for each member.
	Network *network.Area
	// Source is copied into the results, so that a run can be repeated.
	Source Source
}

// PeakBilling says how the peak charge gets into members' bills.
type PeakBilling int

const (
	// PeakAddedToBills leaves it to the recorder, which adds each member's share.
	PeakAddedToBills PeakBilling = iota
	// PeakInBills means that the bills hold those shares already.
	PeakInBills
	// PeakInPrices means that the bills' prices hold the charge, and no share can be told apart.
	PeakInPrices
)

// slotHours is the length of a slot in hours.
func (c *Community) slotHours() float64 {
	return c.Calendar.Step().Hours()
}

// gridCost is g, what the grid charges for the community's power in a slot. The peak charge comes on top.
func (c *Community) gridCost(slot int, netKW float64) float64 {
	tariff := &c.Tariff
	importKW := max(0, netKW)
	exportKW := max(0, -netKW)
	quadraticCharge := tariff.Quadratic[slot] * importKW * importKW
	return c.slotHours() * (quadraticCharge + tariff.Import[slot]*importKW - tariff.Export[slot]*exportKW)
}

// loneTwoWayCost prices what a lone member both imports and exports in a slot.
func (c *Community) loneTwoWayCost(slot int, kW float64) float64 {
	return c.slotHours() * kW * (c.Tariff.Import[slot] - c.Tariff.Export[slot])
}

// supplier is nil for a member that has no prices of its own.
func (c *Community) supplier(member int) *sharing.Supplier {
	if c.Suppliers == nil {
		return nil
	}
	return c.Suppliers[member]
}

// meterCost prices a member's flow in a slot by its supplier's prices, or else by the tariff's.
func (c *Community) meterCost(member, slot int, flow sharing.Flow) float64 {
	importPrice := c.Tariff.Import[slot]
	exportPrice := c.Tariff.Export[slot]
	supplier := c.supplier(member)
	if supplier != nil {
		importPrice = supplier.ImportPerKWh(slot)
		exportPrice = supplier.ExportPerKWh(slot)
	}
	return c.slotHours() * (flow.ImportKW*importPrice - flow.ExportKW*exportPrice)
}

// separateCost is what a member would pay for a day with a grid meter of its own. That is its supplier's bill or, for
// one of N members with none, g(N·e)/N for its power e. Nothing is then netted between members.
func (c *Community) separateCost(day meteredDay, member int) float64 {
	members := float64(day.present)
	own := day.members[member]
	cost := 0.0
	for i, watts := range own.netW {
		slot := day.first() + i
		if c.supplier(member) != nil {
			cost += c.meterCost(member, slot, own.flow(i))
			continue
		}
		cost += c.gridCost(slot, members*units.KW(watts)) / members
		cost += c.meterCost(member, slot, sharing.Metered(0, own.twoWayKW(i)))
	}
	return cost
}

// fixedShare is what each of a day's members pays of the fixed charge.
func (c *Community) fixedShare(day meteredDay) float64 {
	return c.Tariff.FixedPerDay / float64(day.present)
}

// refillCost prices what a member's stores lack at the end of the run, at the day's mean import price.
func (c *Community) refillCost(trace *physics.Trace, member int) float64 {
	if trace.RefillKWh == 0 {
		return 0
	}

	prices := slices.Clone(c.Tariff.Import[trace.First:][:len(trace.PowerKW[0])])
	if c.Sharing != nil {
		for i := range prices {
			prices[i] = c.Suppliers[member].ImportPerKWh(trace.First + i)
		}
	}
	return trace.RefillKWh * max(0, stat.Mean(prices, nil))
}

// Tariff is the community's prices. Each slice has one value for each slot of the run.
type Tariff struct {
	// Import and Export are per kWh. Quadratic is per hour, on the square of the community's import in kW.
	Import, Export, Quadratic []float64
	// CarbonKgPerKWh is nil if the scenario gives no carbon intensity.
	CarbonKgPerKWh []float64
	// Local is paid for each kWh that a member exports. FixedPerDay is for the whole community.
	Local, FixedPerDay float64
	CarbonPerKg        float64
	// PeakPerKW is on the community's highest import in each day or, if PeakMonthly, each month.
	PeakPerKW   float64
	PeakMonthly bool
}

// Source is a scenario that can be written out again.
type Source interface {
	// WriteCompact returns the scenario's text, with each data file's path passed through relocate.
	WriteCompact(relocate func(path string) string) ([]byte, error)
}
