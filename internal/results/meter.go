package results

import (
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/sharing"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// readings are what a member's meter reads in each slot of a day. Meters count whole watts, as the contracts do.
type readings struct {
	netW []int64
	// twoWayW went both in and out. It is empty if nothing did.
	twoWayW []int64
}

func readingsOf(trace *physics.Trace) readings {
	return readings{netW: consensus.Watts(trace.Net()), twoWayW: consensus.Watts(trace.TwoWayKW)}
}

func (r readings) twoWayKW(slot int) float64 {
	if len(r.twoWayW) == 0 {
		return 0
	}
	return units.KW(r.twoWayW[slot])
}

// flow splits a slot's reading by its direction.
func (r readings) flow(slot int) sharing.Flow {
	return sharing.Metered(units.KW(r.netW[slot]), r.twoWayKW(slot))
}

// meteredDay is a day of some members, as their meters read it. Its slots count from the day's first.
type meteredDay struct {
	traces  []*physics.Trace
	members []readings
	// flows sum the members' imports, and apart from them their exports, in each slot.
	flows []sharing.Flow
	// present counts those that are in the community on the day.
	present int
}

func meterDay(traces []*physics.Trace) meteredDay {
	day := meteredDay{traces: traces, flows: make([]sharing.Flow, slotsOf(traces)), present: countPresent(traces)}
	for _, trace := range traces {
		own := readingsOf(trace)
		day.members = append(day.members, own)
		for slot := range day.flows {
			flow := own.flow(slot)
			day.flows[slot].ImportKW += flow.ImportKW
			day.flows[slot].ExportKW += flow.ExportKW
		}
	}
	return day
}

func countPresent(traces []*physics.Trace) int {
	present := 0
	for _, trace := range traces {
		if !trace.Absent {
			present++
		}
	}
	return present
}

// first is the day's first slot in the run.
func (d meteredDay) first() int {
	return d.traces[0].First
}

// netKW is positive when more is imported than exported.
func netKW(flow sharing.Flow) float64 {
	return flow.ImportKW - flow.ExportKW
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
