package chart

import (
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

func TestDifferencesCarryOnOverAGap(t *testing.T) {
	got := string(differences([]float64{1.004, 1.25, math.NaN(), math.Inf(1), -0.5}, 2))
	if got != "[100,25,null,null,-175]" {
		t.Errorf("the differences are %s", got)
	}
}

func TestDecimalsSuitTheValues(t *testing.T) {
	tests := []struct {
		name   string
		values []float64
		want   int
	}{
		{name: "a home", values: []float64{-2, 5.3}, want: 3},
		{name: "exports", values: []float64{-37, 1}, want: 2},
		{name: "a town", values: []float64{0, 52000}, want: 1},
		{name: "prices", values: []float64{0.05, 0.31}, want: 4},
		{name: "voltages", values: []float64{0.97, 1.02}, want: 4},
		{name: "a solver's noise", values: []float64{0, 1e-12}, want: 5},
		{name: "zero", values: []float64{0}, want: 1},
		{name: "nothing", values: []float64{math.NaN()}, want: 1},
	}
	for _, test := range tests {
		got := Chart{Lines: []Line{{Y: test.values}}}.decimals()
		if got != test.want {
			t.Errorf("%s: %d decimals, want %d", test.name, got, test.want)
		}
	}
}

func TestAPackerCanBeUsedAgain(t *testing.T) {
	var packer Packer
	for _, text := range []string{"first", "second"} {
		packed := strings.NewReader(testkit.Must(packer.Pack(text)))
		reader := testkit.Must(gzip.NewReader(base64.NewDecoder(base64.RawURLEncoding, packed)))

		got := string(testkit.Must(io.ReadAll(reader)))
		if got != fmt.Sprintf("%q\n", text) {
			t.Errorf("%q unpacks as %q", text, got)
		}
	}
}

func TestATimelineHasEachChangeOfTheClocks(t *testing.T) {
	zurich := testkit.Must(time.LoadLocation("Europe/Zurich"))
	first := time.Date(2025, time.October, 25, 0, 0, 0, 0, zurich)
	calendar := testkit.Must(planner.NewCalendar(first, zurich, 9, time.Hour))

	timeline := TimelineOf(calendar, 3)
	got := fmt.Sprint(timeline.DayStarts, timeline.Clocks)
	if got != "[0 24 49 73] [{0 7200 CEST} {27 3600 CET}]" || timeline.StartUnix != first.Unix() {
		t.Errorf("the timeline is %+v", timeline)
	}
}
