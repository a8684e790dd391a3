package meters

import (
	"cmp"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// dateOf is a time's local date, as midnight in UTC. Such dates are whole days apart.
func dateOf(t time.Time, zone *time.Location) time.Time {
	year, month, day := t.In(zone).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// firstDate is the first local day that the member's files cover from its start.
func (m *Member) firstDate(zone *time.Location) time.Time {
	return dateOf(m.From.Add(-time.Nanosecond), zone).Add(oneDay)
}

// endDate is the first local day that they do not cover to its end.
func (m *Member) endDate(zone *time.Location) time.Time {
	return dateOf(m.Until, zone)
}

// dropMembersWithNoDay counts a file of less than a day as a failure, so that it does not stop the others.
func (c *Community) dropMembersWithNoDay() {
	zone := c.options.Zone
	var kept []*Member
	for _, m := range c.Members {
		if m.firstDate(zone).Before(m.endDate(zone)) {
			kept = append(kept, m)
			continue
		}
		c.Failures = append(c.Failures, input.Errorf(c.folder, 0, "%q covers no whole day in %s, only %s to %s",
			m.Name, zone, m.From.Format(time.DateTime), m.Until.Format(time.DateTime)))
	}
	c.Members = kept
}

// chooseDays lays out the whole days that all members cover or, on request, that any does.
func (c *Community) chooseDays() (*planner.Calendar, error) {
	zone := c.options.Zone
	byStart := func(a, b *Member) int { return a.From.Compare(b.From) }
	byEnd := func(a, b *Member) int { return a.Until.Compare(b.Until) }
	starter, ender := slices.MaxFunc(c.Members, byStart), slices.MinFunc(c.Members, byEnd)
	if c.options.AllDays {
		starter, ender = slices.MinFunc(c.Members, byStart), slices.MaxFunc(c.Members, byEnd)
	}

	first := starter.firstDate(zone)
	days := int(ender.endDate(zone).Sub(first) / oneDay)
	switch {
	case days < 1:
		return nil, input.Errorf(c.folder, 0, "the meters share no whole day: %q ends before %q begins; "+
			"take one of them out, or let members join and leave with --span all", ender.Name, starter.Name)
	case days > scenario.MaxDays:
		return nil, input.Errorf(c.folder, 0, "from %q to %q the meters cover more than the limit of %d days",
			starter.Name, ender.Name, scenario.MaxDays)
	}

	finest := slices.MinFunc(c.Members, func(a, b *Member) int { return cmp.Compare(a.profile.step, b.profile.step) })
	calendar, err := planner.NewCalendar(first, zone, days, finest.profile.step)
	if err != nil {
		return nil, input.Errorf(c.folder, 0, "%v", err)
	}
	if err := c.checkEveryDayIsCovered(calendar); err != nil {
		return nil, err
	}
	return calendar, nil
}

func (c *Community) checkEveryDayIsCovered(calendar *planner.Calendar) error {
	for day := range calendar.Days() {
		covers := func(m *Member) bool {
			first, end := m.daysIn(calendar)
			return day >= first && day < end
		}
		if !slices.ContainsFunc(c.Members, covers) {
			return input.Errorf(c.folder, 0,
				"no meter covers %s; take out the files before or after it", calendar.Date(day))
		}
	}
	return nil
}

// daysIn are the days of a calendar that the member's files cover.
func (m *Member) daysIn(calendar *planner.Calendar) (first, end int) {
	zone := calendar.Time(0).Location()
	start := dateOf(calendar.Time(0), zone)
	first = int(m.firstDate(zone).Sub(start) / oneDay)
	end = int(m.endDate(zone).Sub(start) / oneDay)
	return max(0, first), min(end, calendar.Days())
}

// keepDays cuts the member's readings to a calendar's days and step.
func (m *Member) keepDays(calendar *planner.Calendar) {
	m.firstDay, m.endDay = m.daysIn(calendar)
	from := calendar.Time(calendar.DayStart(m.firstDay))
	until := calendar.Time(calendar.DayStart(m.endDay))
	m.profile = m.profile.cut(from, until, calendar.Step())
}
