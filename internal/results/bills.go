package results

import (
	"fmt"
	"math"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// microsPerUnit is the number of the chain's money units in one unit of the currency.
const microsPerUnit = 1_000_000

// worseOffMargin is half a cent. Bills are shown with two decimals, so a smaller loss is not called one.
const worseOffMargin = 0.005

// Money formats an amount in millionths exactly, with six decimals.
func Money(micros int64) string {
	sign := ""
	if micros < 0 {
		sign = "-"
		micros = -micros
	}
	return fmt.Sprintf("%s%d.%06d", sign, micros/microsPerUnit, micros%microsPerUnit)
}

// add counts one day's bill.
func (b *Bill) add(day DayBill) {
	b.Energy = addMicros(b.Energy, day.Energy)
	b.Penalty = addMicros(b.Penalty, day.Penalty)
	b.Reward = addMicros(b.Reward, day.Reward)
	b.Total = addMicros(b.Total, day.total())
}

// addAlone counts what the same day would have cost the member alone.
func (b *Bill) addAlone(alone float64) {
	if b.Alone != nil {
		alone += *b.Alone
	}
	b.Alone = &alone
	b.WorseOff = new(b.Total > alone+worseOffMargin)
}

// IsWorseOff tells whether the member is known to pay more than it would alone.
func (b Bill) IsWorseOff() bool {
	return b.WorseOff != nil && *b.WorseOff
}

// addMicros adds in whole millionths, so that rounding errors do not build up over the days.
func addMicros(total float64, micros int64) float64 {
	return (math.Round(total*microsPerUnit) + float64(micros)) / microsPerUnit
}

// aloneBills is what each member pays for a day with a grid meter of its own: its imports and exports at the grid's
// prices, its part of the quadratic charge that the members cause together, and an equal part of the fixed charge.
func aloneBills(c *Community, traces []*physics.Trace) []float64 {
	hours := c.slotHours()
	flows := memberFlows(traces)

	bills := make([]float64, len(traces))
	for member, trace := range traces {
		bills[member] = c.Tariff.FixedPerDay / float64(len(traces))
		for i, watts := range meteredWatts(trace) {
			slot := trace.First + i
			price := c.Tariff.Export[slot]
			if watts > 0 {
				price = c.Tariff.Import[slot] + quadraticPerKWh(c.Tariff.Quadratic[slot], flows[i])
			}
			bills[member] += hours * price * float64(watts) / units.WattsPerKW
		}
	}
	return bills
}

// quadraticPerKWh spreads a slot's quadratic charge over all that the members import in it, which must not be 0.
func quadraticPerKWh(quadraticPrice float64, members flow) float64 {
	gridImportKW := max(0, members.netKW())
	return quadraticPrice * gridImportKW * gridImportKW / members.importKW
}
