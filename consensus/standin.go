package consensus

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// StandIn is the report that takes the place of members who do not answer a round, so that the
// others plan around them. They are taken to draw totalW in every slot, whatever the price.
// signal is the encoded one that opened the round, or nil for the first. The report counts no
// member, and must not be used in a Turn.
func (t *Terms) StandIn(signal []byte, totalW int64) Report {
	watts := slices.Repeat([]int64{totalW}, t.Slots())
	report := Report{Exports: exportedWatts(watts), Watts: watts}

	const priceBytes = 4
	if len(signal) < priceOffset+priceBytes*t.Slots() || signal[boundOffset] == 0 {
		return report
	}
	price := make([]float32, t.Slots())
	for slot := range price {
		price[slot] = math.Float32frombits(binary.BigEndian.Uint32(signal[priceOffset+priceBytes*slot:]))
	}

	// The members' shares bound the total only if these watts are paid for too.
	perHour := t.Local * units.KW(report.Exports)
	for _, perKWh := range newCostFunction(t).admissible(price) {
		perHour += perKWh * units.KW(totalW)
	}
	report.setBound(perHour * t.Hours)
	report.Bounded = 0
	return report
}
