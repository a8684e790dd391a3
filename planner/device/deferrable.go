package device

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// Deferrable is a job that runs once a day, unbroken, inside a window. With p its
// profile, and uₛ = 1 for the one slot s in which it starts and 0 for the others,
// its power in the slot t is
//
//	P = Σₛ uₛ·p(t − s)
type Deferrable struct {
	Label
	// Skips, if not nil, tells the days that have no job. A job belongs to the day on
	// which its window opens.
	Skips func(day int) bool

	earliestStart, latestEnd planner.Clock
	profileKW                []float64 // per slot, from the first that uses power
	idleSlots                int       // the slots of the given profile before that one
}

var _ interface {
	HasFallbackRule
	hasThermostat
} = (*Deferrable)(nil)

// The layout of a job's state.
const (
	jobDay   = iota // the day of the last job that has started
	jobStart        // the slot in which it did
)

// NewDeferrable makes a job that starts no sooner than earliest and ends no later
// than latest. Its profile has one value for each profileStep, and is averaged
// into slots of the given length, which keeps its energy.
func NewDeferrable(
	name string, profileKW []float64, profileStep, slot time.Duration, earliest, latest planner.Clock,
) *Deferrable {
	slotKW := averageIntoSlots(profileKW, profileStep, slot)
	idleSlots := max(0, slices.IndexFunc(slotKW, func(kW float64) bool { return kW > 0 }))

	return &Deferrable{
		Label:         Label(name),
		earliestStart: earliest,
		latestEnd:     latest,
		profileKW:     slotKW[idleSlots:],
		idleSlots:     idleSlots,
	}
}

// averageIntoSlots gives a profile's mean power in each slot that it touches.
func averageIntoSlots(profileKW []float64, profileStep, slot time.Duration) []float64 {
	length := time.Duration(len(profileKW)) * profileStep
	slotKW := make([]float64, (length+slot-1)/slot)

	for i, kW := range profileKW {
		from := time.Duration(i) * profileStep
		until := from + profileStep
		for from < until {
			index := from / slot
			pieceEnd := min(until, (index+1)*slot)
			slotKW[index] += kW * float64(pieceEnd-from) / float64(slot)
			from = pieceEnd
		}
	}
	return slotKW
}

// Starts gives the slots [first, end) in which a day's job may begin to draw power.
// There are none on a day that it skips.
func (d *Deferrable) Starts(c *planner.Calendar, day int) (first, end int) {
	if d.Skips != nil && d.Skips(day) {
		return 0, 0
	}
	first, end = c.Inside(c.Spell(day, d.earliestStart, d.latestEnd))
	return first + d.idleSlots, end - len(d.profileKW) + 1
}

// Start implements planner.Device. It is as if a job had just ended.
func (d *Deferrable) Start(c *planner.Calendar) planner.State {
	return planner.State{jobDay: float64(c.FirstDay() - 1), jobStart: float64(c.FirstSlot() - len(d.profileKW))}
}

// firstOpenDay is the first day whose job can still start. That can be the day
// before today, because a window can run overnight.
func firstOpenDay(state planner.State, today int) int {
	return max(int(state[jobDay])+1, today-1)
}

// Plan implements planner.Device.
func (d *Deferrable) Plan(m *planner.Model, state planner.State) {
	// The last job may still be running.
	for i, kW := range d.profileKW {
		m.Draw(int(state[jobStart])+i, kW)
	}

	c := m.Calendar
	for day := firstOpenDay(state, c.Day(m.First)); day <= c.Day(m.End-1); day++ {
		first, end := d.plannedStarts(m, state, day)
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

// plannedStarts narrows Starts to the slots that a plan chooses from. There are
// none if the job is left to a later plan.
func (d *Deferrable) plannedStarts(m *planner.Model, state planner.State, day int) (first, end int) {
	c := m.Calendar
	lastJobEnd := int(state[jobStart]) + len(d.profileKW)
	first, end = d.Starts(c, day)
	first = max(first, m.First, lastJobEnd)

	// A job that starts before fitEnd finishes within the horizon.
	fitEnd := m.End - len(d.profileKW) + 1
	if end <= fitEnd {
		return first, end
	}

	laterPlanCanStart := end > m.End && m.End < c.Slots()
	isFutureJob := day > c.Day(m.First)
	if laterPlanCanStart && (isFutureJob || first >= fitEnd) {
		return 0, 0
	}

	// Power after the horizon would seem free. So the job must fit or, if it cannot,
	// start as soon as it may.
	return first, min(end, max(fitEnd, first+1), m.End)
}

// dueJob is a job that could start in the present slot.
type dueJob struct {
	day        int
	first, end int // as Starts gives them
}

// due finds the job that could start in a moment's slot.
func (d *Deferrable) due(state planner.State, at planner.Moment) (dueJob, bool) {
	today := at.Calendar.Day(at.Slot)
	for day := firstOpenDay(state, today); day <= today; day++ {
		first, end := d.Starts(at.Calendar, day)
		if first <= at.Slot && at.Slot < end {
			return dueJob{day: day, first: first, end: end}, true
		}
	}
	return dueJob{}, false
}

// Step implements planner.Device. At the beginning of a slot, a set-point above
// half of the job's first power starts it, and so does its last chance to finish
// in time. Nothing stops it.
func (d *Deferrable) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	elapsed := at.Slot - int(state[jobStart])
	if elapsed < len(d.profileKW) {
		return planner.Outcome{PowerKW: d.profileKW[elapsed]}
	}

	if !startsSlot(at) {
		return planner.Outcome{}
	}
	job, isDue := d.due(state, at)
	if !isDue {
		return planner.Outcome{}
	}

	asked := setpointKW > d.profileKW[0]/2
	lastChance := at.Slot == job.end-1
	if !asked && !lastChance {
		return planner.Outcome{}
	}

	state[jobDay] = float64(job.day)
	state[jobStart] = float64(at.Slot)
	return planner.Outcome{PowerKW: d.profileKW[0]}
}

// Rule starts the job once the share habit of its possible starts has passed.
func (d *Deferrable) Rule(state planner.State, at planner.Moment, _, habit float64) float64 {
	job, isDue := d.due(state, at)
	if !isDue {
		return 0
	}

	habitualStart := job.first + int(habit*float64(job.end-job.first))
	if at.Slot < habitualStart {
		return 0
	}
	return d.profileKW[0]
}
