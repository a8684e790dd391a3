package testnet

import (
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// midnight starts the first of the tests' three days. Times are given as offsets from it.
var midnight = time.Date(2025, 1, 15, 0, 0, 0, 0, time.UTC)

type timing struct {
	day                       int
	opens, starts, slotLength time.Duration
}

// At a speed of 60, two simulated hours take 120 s and a quarter-hour takes 15 s. Ten steps of patience take 50 s.
var timetables = []struct {
	name  string
	speed float64
	next  freeDay
	now   time.Duration
	want  timing
}{
	{
		name:  "the first day starts a lead from now",
		speed: 60,
		now:   300 * time.Millisecond,
		want:  timing{starts: 120 * time.Second, slotLength: 15 * time.Second},
	},
	{
		name:  "a very fast clock leaves ten steps for planning",
		speed: 720,
		want:  timing{starts: 50 * time.Second, slotLength: 1250 * time.Millisecond},
	},
	{
		name:  "a day follows the last on the next whole second",
		speed: 60,
		next:  freeDay{day: 1, from: midnight.Add(59500 * time.Millisecond)},
		want:  timing{day: 1, opens: -time.Minute, starts: time.Minute, slotLength: 15 * time.Second},
	},
	{
		name:  "with under half of the lead left, a gap is made",
		speed: 60,
		next:  freeDay{day: 1, from: midnight.Add(59 * time.Second)},
		want:  timing{day: 1, starts: 120 * time.Second, slotLength: 15 * time.Second},
	},
	{
		name:  "on the wall clock a day starts at its midnight",
		speed: wallClock,
		now:   -time.Minute,
		want:  timing{opens: -2 * time.Hour, slotLength: 15 * time.Minute},
	},
	{
		name:  "on the wall clock a day that is too near is passed over",
		speed: wallClock,
		now:   -49 * time.Second,
		want:  timing{day: 1, opens: 22 * time.Hour, starts: 24 * time.Hour, slotLength: 15 * time.Minute},
	},
	{
		name:  "on the wall clock all days can be past",
		speed: wallClock,
		now:   100 * time.Hour,
		want:  timing{day: 3, opens: 70 * time.Hour, starts: 72 * time.Hour, slotLength: 15 * time.Minute},
	},
}

func TestTimetable(t *testing.T) {
	calendar := testkit.Must(planner.NewCalendar(midnight, time.UTC, 3, 15*time.Minute))
	for _, test := range timetables {
		settings := OperatorSettings{Speed: test.speed, PatienceSeconds: 5}

		day, clock := timetable(settings, calendar, test.next, midnight.Add(test.now))

		got := timing{
			day:        day,
			opens:      clock.Opens.Sub(midnight),
			starts:     clock.Starts.Sub(midnight),
			slotLength: clock.SlotLength,
		}
		if got != test.want {
			t.Errorf("%s: got %+v, want %+v", test.name, got, test.want)
		}
	}
}
