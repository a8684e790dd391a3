package results

import (
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// meteredWatts is what a member's meter reads in each slot. Meters count whole watts, as the contracts do.
func meteredWatts(trace *physics.Trace) []int64 {
	return consensus.Watts(trace.Net())
}

// flow is the power through one or several meters in a slot. Neither part is negative.
type flow struct {
	importKW float64
	exportKW float64
}

// meterFlow splits one meter's reading by its direction.
func meterFlow(watts int64) flow {
	return flow{
		importKW: units.KW(max(0, watts)),
		exportKW: units.KW(max(0, -watts)),
	}
}

// netKW is positive when more is imported than exported.
func (f flow) netKW() float64 {
	return f.importKW - f.exportKW
}

// memberFlows sums the members' imports, and apart from them their exports, in each slot of a day.
func memberFlows(traces []*physics.Trace) []flow {
	flows := make([]flow, slotsOf(traces))
	for _, trace := range traces {
		for i, watts := range meteredWatts(trace) {
			own := meterFlow(watts)
			flows[i].importKW += own.importKW
			flows[i].exportKW += own.exportKW
		}
	}
	return flows
}

// slotsOf is the number of slots in a day's traces.
func slotsOf(traces []*physics.Trace) int {
	return len(traces[0].PowerKW[0])
}

// ratio is part / whole. It is never negative, and it is 0 where there is nothing to divide by.
func ratio(part, whole float64) float64 {
	// A whole this small is what rounding leaves of nothing.
	const negligible = 1e-9
	if whole < negligible {
		return 0
	}
	return max(0, part/whole)
}
