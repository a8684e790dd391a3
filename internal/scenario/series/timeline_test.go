package series

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

func TestTheRepeatedHourIsReadInTheOrderOfItsRows(t *testing.T) {
	text := lines(
		"time,p [kW]",
		"2025-10-26 01:00,1",
		"2025-10-26 02:00,2",
		"2025-10-26 02:00,3",
		"2025-10-26 03:00,4")
	s := mustRead(t, text, Options{Timezone: "Europe/Zurich"})
	checkValues(t, s, "25T23:00 1, 26T00:00 2, 26T01:00 3, 26T02:00 4")
}

func TestTheSkippedHourMayHaveAnEmptyRow(t *testing.T) {
	text := lines(
		"time (CET),p [kW]",
		"2025-03-30 01:00 - 02:00,1",
		"2025-03-30 02:00 - 03:00,",
		"2025-03-30 03:00 - 04:00,2")
	s := mustRead(t, text, Options{})
	checkValues(t, s, "30T00:00 1, 30T01:00 2")
	if len(s.Gaps()) > 0 {
		t.Errorf("the clock change leaves the gaps %v", s.Gaps())
	}
}

func TestTheOrderOfDayAndMonthFollowsFromMidnight(t *testing.T) {
	dayFirstFile := lines("time,p [kW]", "03/04/2025 23:00Z,1", "04/04/2025 00:00Z,2")
	checkValues(t, mustRead(t, dayFirstFile, Options{}), "03T23:00 1, 04T00:00 2")

	monthFirstFile := lines("time,p [kW]", "03/04/2025 23:00Z,1", "03/05/2025 00:00Z,2")
	checkValues(t, mustRead(t, monthFirstFile, Options{}), "04T23:00 1, 05T00:00 2")
}

func TestLengthsOfIntervals(t *testing.T) {
	// Stamps and lengths are in minutes.
	cases := []struct {
		name   string
		stamps []int
		at     string
		want   []int
	}{
		{"a missing row is a gap", []int{0, 15, 45, 60}, "start", []int{15, 15, 15, 15}},
		{"a late stamp is no gap", []int{0, 15, 32, 45, 60}, "start", []int{15, 17, 13, 15, 15}},
		{"a late stamp at the end", []int{0, 15, 32, 45, 60}, "end", []int{15, 15, 17, 13, 15}},
		{
			"four repeats change the step",
			[]int{0, 60, 120, 180, 240, 255, 270, 285, 300}, "start",
			[]int{60, 60, 60, 60, 15, 15, 15, 15, 15},
		},
		{
			"three repeats are gaps",
			[]int{0, 15, 30, 45, 60, 120, 180, 240}, "start",
			[]int{15, 15, 15, 15, 15, 15, 15, 15},
		},
	}
	for _, c := range cases {
		text := "time,p [kW]\n"
		for _, minutes := range c.stamps {
			text += fmt.Sprintf("2025-01-15T%02d:%02dZ,1\n", minutes/60, minutes%60)
		}
		var got []int
		for _, v := range mustRead(t, text, Options{Stamps: c.at}).Intervals {
			got = append(got, int(v.length()/time.Minute))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the lengths are %v, want %v", c.name, got, c.want)
		}
	}
}
