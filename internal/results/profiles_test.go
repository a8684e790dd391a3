package results

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

func zurichCalendar(month time.Month, day, days int, step time.Duration) *planner.Calendar {
	zurich := testkit.Must(time.LoadLocation("Europe/Zurich"))
	return testkit.Must(planner.NewCalendar(time.Date(2025, month, day, 0, 0, 0, 0, zurich), zurich, days, step))
}

func TestProfilesAreAsFineAsTheirBoundAllows(t *testing.T) {
	const day = 24 * time.Hour
	tests := []struct {
		members int
		days    int
		want    time.Duration
	}{
		{members: 28, days: 365, want: 0},
		{members: 29, days: 365, want: time.Hour},
		{members: 1000, days: 10, want: 0},
		{members: 1000, days: 31, want: 2 * time.Hour},
		{members: 1000, days: 365, want: day},
		{members: 10_000, days: 365, want: 8 * day},
	}
	for _, test := range tests {
		calendar := zurichCalendar(time.January, 1, test.days, 15*time.Minute)
		got := newProfiles(calendar, 2*test.members, maxProfileValues).Span
		if got != test.want {
			t.Errorf("%d members over %d lived days get spans of %v, want %v", test.members, test.days, got, test.want)
		}
	}
}

func TestProfilesStayWithinTheirBoundAndKeepEachSpansExtremes(t *testing.T) {
	// The clocks go back on the second day.
	calendar := zurichCalendar(time.October, 25, 5, 30*time.Minute)

	rapid.Check(t, func(t *rapid.T) {
		maxValues := rapid.IntRange(2, 2*calendar.Slots()).Draw(t, "maxValues")
		days := rapid.IntRange(1, calendar.Days()).Draw(t, "finished days")
		profiles := newProfiles(calendar, 1, maxValues)

		var allKW []float64
		wholeKW := rapid.Map(rapid.IntRange(-99, 99), func(kW int) float64 { return float64(kW) })
		for day := range days {
			slots := calendar.DayStart(day+1) - calendar.DayStart(day)
			dayKW := rapid.SliceOfN(wholeKW, slots, slots).Draw(t, "a day")
			allKW = append(allKW, dayKW...)
			profiles.add(Outcome{Plan: []*physics.Trace{{PowerKW: [][]float64{dayKW}}}})
		}

		profile := profiles.Plan[0]
		edges := profiles.Edges()
		if cap(profile.HighKW)+cap(profile.LowKW) > maxValues || edges[len(profile.HighKW)] != len(allKW) {
			t.Fatalf("there is room for %d spans, with the edges %v", cap(profile.HighKW), edges)
		}
		for span, highKW := range profile.HighKW {
			spanKW := allKW[edges[span]:edges[span+1]]
			lowKW := highKW
			if profile.LowKW != nil {
				lowKW = profile.LowKW[span]
			}
			if highKW != slices.Max(spanKW) || lowKW != slices.Min(spanKW) {
				t.Fatalf("%v is kept as %v to %v", spanKW, lowKW, highKW)
			}
		}
	})
}

func TestAnAbsentMemberHasNoPowerInItsProfile(t *testing.T) {
	absent := Outcome{Plan: []*physics.Trace{physics.AbsentTrace(1, 0, slotsPerDay)}}
	present := Outcome{Plan: []*physics.Trace{trace(1, 4)}}

	// One span holds both days.
	profiles := newProfiles(homeAndFarm().Calendar, 1, 2)
	profiles.add(absent)
	if !math.IsNaN(profiles.Plan[0].HighKW[0]) {
		t.Errorf("an absent member's profile is %v", profiles.Plan[0])
	}
	profiles.add(present)
	if fmt.Sprint(profiles.Plan[0]) != "{[4] [0]}" {
		t.Errorf("once it has joined, its profile is %v, want 0 to 4 kW", profiles.Plan[0])
	}
}
