package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// DayRange is the days of a calendar from First to before End.
type DayRange struct {
	First, End int
}

// Holds tells whether a day is in the range.
func (r DayRange) Holds(day int) bool {
	return day >= r.First && day < r.End
}

var membershipKeys = shape{
	textField("joins", "Its first local date as a member, YYYY-MM-DD").optional(),
	textField("leaves", "The first local date on which it is no longer a member").optional(),
}

// readMembership gives the days of the run on which a member belongs to the community.
func (b *builder) readMembership(member object) DayRange {
	runDays := b.calendar.Days()
	joins := b.dayOf(member, "joins", 0)
	leaves := b.dayOf(member, "leaves", runDays)
	if member.has("joins") && member.has("leaves") && leaves <= joins {
		member.failKey("leaves", "leaves must be after joins; it is the first date on which the member is gone")
	}

	first := min(max(joins, 0), runDays)
	days := DayRange{First: first, End: min(max(leaves, first), runDays)}
	if days != (DayRange{End: runDays}) {
		b.refuseChain(member.node, "%s joins or leaves during the run, and a chain's members change only by "+
			"gridmoot admit and gridmoot remove", member.owner)
	}
	return days
}

// dayOf counts the date under a key from the run's first day. It can lie outside the run.
func (b *builder) dayOf(o object, key string, fallback int) int {
	if !o.has(key) {
		return fallback
	}

	return int(readDate(o, key).Sub(b.dateOn(0)) / oneDay)
}

// membersSeries is uncertainSeries for a member's own data, whose file need cover only its days in the community.
func (b *builder) membersSeries(o object, key string, q series.Quantity, d doubt) boundedSeries {
	defer b.readOnlyMembersDays()()
	return b.uncertainSeries(o, key, q, d)
}

// readOnlyMembersDays narrows what is read of data files to the days of the member, until undo is called.
func (b *builder) readOnlyMembersDays() (undo func()) {
	before := b.neededDays
	b.neededDays = b.member.Days
	return func() { b.neededDays = before }
}

// checkEveryDayHasAMember refuses a day for which there is nothing to plan and nobody to bill.
func (b *builder) checkEveryDayHasAMember(top object) {
	if b.failed() || len(b.out.Members) == 0 {
		return
	}
	for day := range b.calendar.Days() {
		if !slices.ContainsFunc(b.out.Members, func(m Member) bool { return m.Days.Holds(day) }) {
			top.failKey("members",
				"nobody is a member on %s; change start, days, joins or leaves", b.calendar.Date(day))
			return
		}
	}
}

// Calendar is the member's part of the run's, or all of it if the member has no day there.
func (m *Member) Calendar(run *planner.Calendar) *planner.Calendar {
	isWhole := m.Days == DayRange{End: run.Days()}
	if isWhole || m.Days.First == m.Days.End {
		return run
	}
	return run.Part(m.Days.First, m.Days.End)
}

// leavingDays are the days, in order, at whose start somebody leaves.
func leavingDays(members []Member) []int {
	var days []int
	for _, m := range members {
		if m.Days.First < m.Days.End {
			days = append(days, m.Days.End)
		}
	}
	slices.Sort(days)
	return slices.Compact(days)
}

// CheckIsMemberOnFirstDay is for the commands that look at one member's first day.
func (s *Scenario) CheckIsMemberOnFirstDay(m Member) error {
	if m.Days.Holds(0) {
		return nil
	}
	return input.Errorf("", 0, "%q is not a member on %s; move the scenario's start", m.Name, s.Calendar.Date(0))
}

// On is the scenario with only those who are members on a day. It also gives their places in s.Members.
func (s *Scenario) On(day int) (present *Scenario, places []int) {
	for place, m := range s.Members {
		if m.Days.Holds(day) {
			places = append(places, place)
		}
	}
	if len(places) == len(s.Members) {
		return s, places
	}

	present = new(*s)
	present.Network = seatsAt(s.Network, places)
	present.Members = nil
	for _, place := range places {
		present.Members = append(present.Members, s.Members[place])
	}
	return present, places
}
