package chart

import (
	"fmt"
	"strings"
	"testing"
	"time"
	_ "time/tzdata" // for machines with no zone database

	"gonum.org/v1/plot"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// describeTicks gives each tick as label@place.
func describeTicks(ticks []plot.Tick) string {
	var parts []string
	for _, tick := range ticks {
		parts = append(parts, fmt.Sprintf("%s@%.4g", tick.Label, tick.Value))
	}
	return strings.Join(parts, " ")
}

func TestTimeAxisFollowsTheLocalClock(t *testing.T) {
	zurich := testkit.Must(time.LoadLocation("Europe/Zurich"))
	tests := []struct {
		name      string
		start     time.Time
		hours     int
		wantLabel string
		wantTicks string
	}{
		{
			name:      "a day of 25 hours",
			start:     time.Date(2025, time.October, 26, 0, 0, 0, 0, zurich),
			hours:     25,
			wantLabel: "local time",
			wantTicks: "00:00@0 04:00@5 08:00@9 12:00@13 16:00@17 20:00@21 00:00@25",
		},
		{
			name:      "a week with a day of 23 hours",
			start:     time.Date(2025, time.March, 27, 0, 0, 0, 0, zurich),
			hours:     167,
			wantLabel: "local date",
			wantTicks: "27 Mar@0 29 Mar@48 31 Mar@95 2 Apr@143",
		},
	}
	for _, test := range tests {
		c := OverTime("", "", test.start, time.Hour, test.hours)
		got := describeTicks(c.Ticks)
		if got != test.wantTicks || c.XLabel != test.wantLabel {
			t.Errorf("%s: %s with %s, want %s with %s", test.name, c.XLabel, got, test.wantLabel, test.wantTicks)
		}
	}
}

func TestManySizesAreLabelledAtEverySecond(t *testing.T) {
	c := OverSizes("", "", []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})

	got := describeTicks(c.Ticks)
	if got != "1@1 3@3 5@5 7@7 9@9 11@11" || len(c.X) != 11 {
		t.Errorf("%d sizes have the ticks %s", len(c.X), got)
	}
}

func TestTicksAreRoundNumbers(t *testing.T) {
	tests := []struct {
		low  float64
		high float64
		want string
	}{
		{low: 0, high: 10, want: "0@0 2@2 4@4 6@6 8@8 10@10"},
		{low: 3, high: 27, want: "5@5 10@10 15@15 20@20 25@25"},
		{low: 0.05, high: 0.45, want: "0.1@0.1 0.2@0.2 0.3@0.3 0.4@0.4"},
	}
	for _, test := range tests {
		got := describeTicks(roundTicks{}.Ticks(test.low, test.high))
		if got != test.want {
			t.Errorf("from %v to %v the ticks are %s, want %s", test.low, test.high, got, test.want)
		}
	}
}

func TestZeroIsLabelledWithNoSign(t *testing.T) {
	first := roundTicks{}.Ticks(-0.5, 10)[0]
	if first.Label != "0" {
		t.Errorf("the first tick is %q, want 0", first.Label)
	}
}
