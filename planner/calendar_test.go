package planner_test

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata" // for systems with no time zones of their own

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

func calendarIn(zone, date string, days int, step time.Duration) (*planner.Calendar, error) {
	first := testkit.Must(time.Parse(time.DateOnly, date))
	return planner.NewCalendar(first, testkit.Must(time.LoadLocation(zone)), days, step)
}

func TestClockChangesShortenAndLengthenADay(t *testing.T) {
	cases := []struct {
		dayBefore string
		hours     int
	}{
		{dayBefore: "2025-03-29", hours: 23},
		{dayBefore: "2025-06-01", hours: 24},
		{dayBefore: "2025-10-25", hours: 25},
	}
	for _, tc := range cases {
		c := testkit.Must(calendarIn("Europe/Zurich", tc.dayBefore, 3, time.Hour))
		third := 24 + tc.hours

		if c.DayStart(2) != third || c.Slots() != third+24 {
			t.Errorf("%s: the third day is the slots [%d, %d), want [%d, %d)",
				tc.dayBefore, c.DayStart(2), c.Slots(), third, third+24)
		}
		if c.Day(third-1) != 1 || c.Day(third) != 2 {
			t.Errorf("%s: the days around slot %d are %d and %d", tc.dayBefore, third, c.Day(third-1), c.Day(third))
		}
		if c.Time(third).Format(time.DateTime) != c.Date(2)+" 00:00:00" {
			t.Errorf("%s: the day %s starts at %v", tc.dayBefore, c.Date(2), c.Time(third))
		}
	}
}

func TestAtReadsTheLocalClock(t *testing.T) {
	cases := []struct {
		name  string
		date  string
		day   int
		clock planner.Clock
		want  time.Duration
	}{
		{name: "after the clocks go forward", date: "2025-03-30", clock: 12 * 60, want: 11 * time.Hour},
		{name: "a time that is skipped", date: "2025-03-30", clock: 150, want: 150 * time.Minute},
		{name: "a time that comes twice", date: "2025-10-26", clock: 150, want: 150 * time.Minute},
		{name: "the end of a long day", date: "2025-10-26", clock: planner.Midnight, want: 25 * time.Hour},
		{name: "the evening before the calendar", date: "2025-06-01", day: -1, clock: 18 * 60, want: -6 * time.Hour},
	}
	for _, tc := range cases {
		c := testkit.Must(calendarIn("Europe/Zurich", tc.date, 1, time.Hour))
		got := c.At(tc.day, tc.clock)
		if got != tc.want {
			t.Errorf("%s: %v is %v after the start, want %v", tc.name, tc.clock, got, tc.want)
		}
	}
}

func TestOvernightSpellHoldsOnlyWholeSlots(t *testing.T) {
	c := firstHours(24).Calendar

	// From 22:30 to 06:45 the next day.
	first, end := c.Inside(c.Spell(0, 22*60+30, 6*60+45))
	if first != 23 || end != 30 {
		t.Errorf("the slots are [%d, %d), want [23, 30)", first, end)
	}
}

func TestCalendarRefusesStepsThatDoNotFit(t *testing.T) {
	cases := []struct {
		zone, date string
		days       int
		step       time.Duration
		want       string
	}{
		{zone: "UTC", date: "2025-01-01", days: 0, step: time.Hour, want: "at least one day"},
		{zone: "UTC", date: "2025-01-01", days: 1, step: 0, want: "whole minutes"},
		{zone: "UTC", date: "2025-01-01", days: 1, step: 90 * time.Second, want: "whole minutes"},
		{zone: "UTC", date: "2025-01-01", days: 1, step: 7 * time.Minute, want: "divides the hour"},
		// These clocks move by half an hour.
		{zone: "Australia/Lord_Howe", date: "2025-10-04", days: 3, step: time.Hour, want: "change on 2025-10-05"},
		// Samoa left this day out.
		{zone: "Pacific/Apia", date: "2011-12-29", days: 3, step: time.Hour, want: "change on 2011-12-30"},
	}
	for _, tc := range cases {
		_, err := calendarIn(tc.zone, tc.date, tc.days, tc.step)
		if err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%d days of %v in %s gave %v, want %q", tc.days, tc.step, tc.zone, err, tc.want)
		}
	}
}
