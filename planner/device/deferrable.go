package device

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// Deferrable is a job that runs once a day, unbroken, inside a window.
type Deferrable struct {
	Label
	EarliestStart, LatestEnd planner.Clock

	profileKW []float64 // per slot, from the first that uses power
	lead      int       // slots before that one
}

// The layout of a job's state.
const (
	jobDay   = iota // of the last job that has started
	jobStart        // its slot
)

// NewDeferrable averages a profile into slots, keeping its energy.
func NewDeferrable(name string, profileKW []float64, profileStep, slot time.Duration, earliest, latest planner.Clock) *Deferrable {
	total := time.Duration(len(profileKW)) * profileStep
	bySlot := make([]float64, (total+slot-1)/slot)
	for i, kW := range profileKW {
		from, until := time.Duration(i)*profileStep, time.Duration(i+1)*profileStep
		for from < until {
			next := min(until, (from/slot+1)*slot)
			bySlot[from/slot] += kW * float64(next-from) / float64(slot)
			from = next
		}
	}
	lead := max(0, slices.IndexFunc(bySlot, func(kW float64) bool { return kW > 0 }))
	return &Deferrable{Label: Label(name), EarliestStart: earliest, LatestEnd: latest, profileKW: bySlot[lead:], lead: lead}
}

// Starts gives the slots [first, end) in which a day's job may begin to draw power.
func (d *Deferrable) Starts(c *planner.Calendar, day int) (first, end int) {
	first, end = c.Inside(c.Spell(day, d.EarliestStart, d.LatestEnd))
	return first + d.lead, end - len(d.profileKW) + 1
}

// Start implements planner.Device.
func (d *Deferrable) Start(*planner.Calendar) planner.State {
	return planner.State{-1, -float64(len(d.profileKW))}
}

// Plan implements planner.Device.
func (d *Deferrable) Plan(m *planner.Model, state planner.State) {
	for i, kW := range d.profileKW {
		m.Draw(int(state[jobStart])+i, kW)
	}
	c := m.Calendar
	today := c.Day(m.First)
	free := max(m.First, int(state[jobStart])+len(d.profileKW))
	for day := max(int(state[jobDay])+1, today-1); day <= c.Day(m.End-1); day++ {
		first, end := d.Starts(c, day)
		first = max(first, free)
		if fits := m.End - len(d.profileKW) + 1; end > fits {
			canWait := end > m.End && m.End < c.Slots()
			if canWait && (day > today || first >= fits) {
				continue
			}
			end = min(end, max(fits, first+1), m.End)
		}
		if first >= end {
			continue
		}
		for option, share := range m.ChooseSlot(first, end) {
			for i, kW := range d.profileKW {
				m.Draw(first+option+i, 0, share.Times(kW))
			}
		}
	}
}

// due finds the day whose job could start in a slot, and its last such slot.
func (d *Deferrable) due(state planner.State, at planner.Moment) (day, last int, ok bool) {
	today := at.Calendar.Day(at.Slot)
	for day := max(int(state[jobDay])+1, today-1); day <= today; day++ {
		if first, end := d.Starts(at.Calendar, day); first <= at.Slot && at.Slot < end {
			return day, end - 1, true
		}
	}
	return 0, 0, false
}

// Step implements planner.Device. Any positive set-point starts the job, and
// so does its last chance to finish in time. Nothing stops it.
func (d *Deferrable) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	elapsed := at.Slot - int(state[jobStart])
	if elapsed >= len(d.profileKW) && at.From%at.Calendar.Step() == 0 {
		if day, last, ok := d.due(state, at); ok && (setpointKW > d.profileKW[0]/2 || at.Slot == last) {
			state[jobDay], state[jobStart], elapsed = float64(day), float64(at.Slot), 0
		}
	}
	if elapsed >= len(d.profileKW) {
		return planner.Outcome{}
	}
	return planner.Outcome{PowerKW: d.profileKW[elapsed]}
}
