package results

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/sharing"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// SlotFigures are one slot's part of a run's LivedFigures.
type SlotFigures struct {
	Cost, Refill, DiscomfortKH float64
	// PowerKW is the community's.
	PowerKW float64
}

// SlotMeter prices the slots of a run one after another, while their day is still being lived. Its figures add up to
// those of a Tally, which has to wait for whole days.
type SlotMeter struct {
	community *Community
	// peakKW is the highest import so far in the period of the peak charge.
	peakKW float64
	// today is what the traces have summed up by the last slot.
	today SlotFigures
}

// NewSlotMeter starts before the run's first slot.
func NewSlotMeter(c *Community) *SlotMeter {
	return &SlotMeter{community: c}
}

// PeakBefore is the peak that has been paid for when the next slot starts.
func (m *SlotMeter) PeakBefore(slot int) float64 {
	calendar := m.community.Calendar
	day := calendar.Day(slot)
	if slot == calendar.DayStart(day) && m.community.Tariff.StartsPeakPeriod(calendar, day) {
		return 0
	}
	return m.peakKW
}

// Add counts the next slot. Each member's trace must have come just so far.
func (m *SlotMeter) Add(slot int, traces []*physics.Trace) SlotFigures {
	flows := meterSlot(slot, traces)
	var total sharing.Flow
	for _, flow := range flows {
		total.ImportKW += flow.ImportKW
		total.ExportKW += flow.ExportKW
	}

	figures := m.addTraces(slot, traces)
	figures.PowerKW = netKW(total)
	figures.Cost += m.energyCost(slot, traces, flows, total)
	figures.Cost += m.addPeak(slot, figures.PowerKW)

	tariff := &m.community.Tariff
	figures.Cost += tariff.Local * m.community.slotHours() * total.ExportKW
	figures.Cost += tariff.FixedPerDay / float64(slotsOf(traces))
	return figures
}

// meterSlot is what each member's meter reads in a slot.
func meterSlot(slot int, traces []*physics.Trace) []sharing.Flow {
	flows := make([]sharing.Flow, len(traces))
	for member, trace := range traces {
		var netKW, twoWayKW float64
		for _, powerKW := range trace.PowerKW {
			netKW += powerKW[slot-trace.First]
		}
		if trace.TwoWayKW != nil {
			twoWayKW = trace.TwoWayKW[slot-trace.First]
		}
		flows[member] = sharing.Metered(units.KW(units.Watts(netKW)), units.KW(units.Watts(twoWayKW)))
	}
	return flows
}

// addTraces gives what the slot has added to the traces' sums: own costs, refill and discomfort.
func (m *SlotMeter) addTraces(slot int, traces []*physics.Trace) SlotFigures {
	before := m.today
	if slot == traces[0].First {
		before = SlotFigures{}
	}

	m.today = SlotFigures{}
	for member, trace := range traces {
		m.today.Cost += floats.Sum(trace.Cost)
		m.today.Refill += m.community.refillCost(trace, member)
		m.today.DiscomfortKH += trace.DiscomfortKH
	}
	return SlotFigures{
		Cost:         m.today.Cost - before.Cost,
		Refill:       m.today.Refill - before.Refill,
		DiscomfortKH: m.today.DiscomfortKH - before.DiscomfortKH,
	}
}

// energyCost is the community's bill for the slot or, under sharing keys, the sum of its members' bills.
func (m *SlotMeter) energyCost(slot int, traces []*physics.Trace, flows []sharing.Flow, total sharing.Flow) float64 {
	c := m.community
	if c.Sharing == nil {
		cost := c.gridCost(slot, netKW(total))
		if countPresent(traces) == 1 {
			cost += c.loneTwoWayCost(slot, min(total.ImportKW, total.ExportKW))
		}
		return cost
	}

	pool := c.newPool(traces)
	copy(pool.Flows, flows)
	pool.Share()

	var charges sharing.Charges
	for member, flow := range pool.Flows {
		charges.Add(c.Sharing.Prices(c.Suppliers[member], slot).Charge(flow, c.slotHours()))
	}
	return charges.Total()
}

// addPeak gives the charge for what a slot's power adds to the peak.
func (m *SlotMeter) addPeak(slot int, powerKW float64) float64 {
	paidKW := m.PeakBefore(slot)
	m.peakKW = max(paidKW, powerKW)
	return m.community.Tariff.PeakPerKW * (m.peakKW - paidKW)
}
