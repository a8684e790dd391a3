package testnet

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// Only the operator knows a community's last day. A member's calendar grows with the days that the chain shows, so
// nobody else's folder changes when days are added.

// daysInSight is the length that a calendar with no end needs from a day on: that day, a look-ahead that can reach into
// the day after next, and one more so that no plan takes its end for the end of the run.
const daysInSight = 4

// Calendar is the days of the folder's scenario, without any that were added.
func (f *Folder) Calendar() (*planner.Calendar, error) {
	return f.calendarOf(0)
}

func (f *Folder) calendarOf(leastDays int) (*planner.Calendar, error) {
	file, err := scenario.Open(f.Path(scenarioFile))
	if err != nil {
		return nil, err
	}
	return file.Calendar(leastDays)
}

// dayOfDate counts from a calendar's first day, and may lie outside it.
func dayOfDate(calendar *planner.Calendar, date chain.Date) int {
	midnight, err := time.Parse(time.DateOnly, date.String())
	if err != nil {
		return -1 // the contracts take any number for a date
	}
	return site.DaysUntil(calendar, midnight)
}

// dayNow is the day of the present in a calendar's zone.
func dayNow(calendar *planner.Calendar) int {
	return site.DaysUntil(calendar, time.Now().In(calendar.Time(0).Location()))
}

// NextDay is the day after the last that a view holds. With none, it is the first that can still be scheduled.
func (f *Folder) NextDay(calendar *planner.Calendar, view *chain.View) int {
	next := 0
	last := latestDay(view)
	if last != nil {
		next = max(0, dayOfDate(calendar, last.Date)+1)
	}
	if f.followsWallClock(last) {
		next = max(next, dayNow(calendar)+1)
	}
	return next
}

// followsWallClock tells whether the days are real ones. last may be nil. A member can only tell from the chain, or
// from having a real building.
func (f *Folder) followsWallClock(last *chain.Day) bool {
	const millisPerSecond = 1000
	switch {
	case f.Operator != nil:
		return f.Operator.Speed == wallClock
	case last != nil:
		return last.Terms.SlotMillis == millisPerSecond*uint32(last.Terms.SlotSeconds)
	default:
		return false
	}
}

// CommunityCalendar is the operator's calendar, with the days that were added. With no end, it reaches well past a day.
func (f *Folder) CommunityCalendar(day int) (*planner.Calendar, error) {
	if f.Operator.Endless {
		return f.calendarOf(day + daysInSight)
	}
	written, err := f.Calendar()
	if err != nil || f.Operator.LastDay == "" {
		return written, err
	}

	last, err := time.Parse(time.DateOnly, f.Operator.LastDay)
	days := site.DaysUntil(written, last) + 1
	if err != nil || days > dayNow(written)+scenario.MaxDays && days > scenario.MaxDays {
		return nil, input.Errorf(f.Path(SettingsFile), 0,
			"last_day must be a date such as 2025-01-31, at most %d days ahead", scenario.MaxDays)
	}
	return f.calendarOf(days)
}

// Extend adds days after the last one, or after today if that is past on the wall clock. It gives the new last day.
func (f *Folder) Extend(days int) (string, error) {
	if f.Operator.Endless {
		return "", input.Errorf(f.Path(SettingsFile), 0,
			"the community has no last day; to give it one, remove endless here and set last_day")
	}
	calendar, err := f.CommunityCalendar(0)
	if err != nil {
		return "", err
	}

	last := calendar.Days() - 1
	if f.Operator.Speed == wallClock {
		last = max(last, dayNow(calendar))
	}
	f.Operator.LastDay = calendar.Date(last + days)
	if _, err := f.CommunityCalendar(0); err != nil {
		return "", err
	}
	return f.Operator.LastDay, f.writeJSON(SettingsFile, f.Settings)
}

// RunWithoutEnd removes the community's last day.
func (f *Folder) RunWithoutEnd() error {
	f.Operator.Endless = true
	f.Operator.LastDay = ""
	return f.writeJSON(SettingsFile, f.Settings)
}
