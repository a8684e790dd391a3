package sim

import (
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
)

// roster is those of a fleet who are members on one day. They go through the day as a fleet of
// their own.
type roster struct {
	*fleet
	whole *fleet
	day   int
	// places are the members' positions in the whole fleet.
	places []int
}

func (f *fleet) rosterOn(day int) roster {
	present := *f
	r := roster{fleet: &present, whole: f, day: day}
	present.scenario, r.places = f.scenario.On(day)
	present.buildings = nil
	present.ownPeaks = nil
	for _, place := range r.places {
		present.buildings = append(present.buildings, f.buildings[place])
		present.ownPeaks = append(present.ownPeaks, f.ownPeaks[place])
	}
	return r
}

// widenDay gives a day's results a place for every member of the whole fleet.
func (r roster) widenDay(day *results.Day) {
	day.Plan = r.widenTraces(day.Plan)
	day.PlannedBills = r.widenBills(day.PlannedBills)
	if day.Lived != nil {
		day.Lived.Actual = r.widenTraces(day.Lived.Actual)
		day.Lived.Bills = r.widenBills(day.Lived.Bills)
	}
}

func (r roster) widenTraces(traces []*physics.Trace) []*physics.Trace {
	s := r.whole.scenario
	first := s.Calendar.DayStart(r.day)
	slots := s.Calendar.DayStart(r.day+1) - first
	return widen(r, traces, func(place int) *physics.Trace {
		return physics.AbsentTrace(len(s.Members[place].Devices), first, slots)
	})
}

func (r roster) widenBills(bills []results.DayBill) []results.DayBill {
	return widen(r, bills, func(int) results.DayBill { return results.DayBill{} })
}

// widen puts the roster's values in their places, and fills the others by absent. nil stays nil.
func widen[T any](r roster, values []T, absent func(place int) T) []T {
	if values == nil {
		return nil
	}

	all := make([]T, len(r.whole.buildings))
	for place, member := range r.whole.scenario.Members {
		if !member.Days.Holds(r.day) {
			all[place] = absent(place)
		}
	}
	for i, place := range r.places {
		all[place] = values[i]
	}
	return all
}
