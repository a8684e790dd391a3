package series

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// hourlyFile has one row an hour, from midnight on 15 January.
func hourlyFile(header string, values ...float64) string {
	text := "time," + header + "\n"
	for hour, value := range values {
		text += fmt.Sprintf("2025-01-15T%02d:00Z,%g\n", hour, value)
	}
	return text
}

func TestACounterGivesThePowerBetweenItsReadings(t *testing.T) {
	text := lines(
		"time,counter [Wh]",
		"2025-01-15 00:00,100000",
		"2025-01-15 00:30,100750.25",
		"2025-01-15 01:00,100875.25",
		"2025-01-15 01:30,106875.25")
	checkValues(t, mustRead(t, text, Options{Timezone: "Europe/Zurich"}), plainValues)
}

func TestFallsOfACounter(t *testing.T) {
	cases := []struct {
		name     string
		readings []float64
		wantKW   []float64
	}{
		{"a reset counts from 0", []float64{100, 102, 3, 7}, []float64{2, 3, 4}},
		{"a dip of noise and its recovery are no energy", []float64{100, 102, 101, 105}, []float64{2, 0, 3}},
		{"a lone 0 is skipped", []float64{100, 102, 0, 108}, []float64{2, 3}},
	}
	for _, c := range cases {
		var got []float64
		for _, v := range mustRead(t, hourlyFile("e [kWh]", c.readings...), Options{Kind: "counter"}).Intervals {
			got = append(got, v.Value)
		}
		if !slices.Equal(got, c.wantKW) {
			t.Errorf("%s: the powers are %v, want %v", c.name, got, c.wantKW)
		}
	}
}

func TestCountersAreToldFromEnergyPerInterval(t *testing.T) {
	cases := []struct {
		name   string
		header string
		values []float64
		want   bool
	}{
		{"twelve rises", "e [kWh]", []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}, true},
		{"twelve rises and a reset", "e [kWh]", []float64{1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4, 5, 6}, true},
		{"few rises under a counter's name", "Zählerstand [kWh]", []float64{1, 2, 3}, true},
		{"rises and falls", "e [kWh]", []float64{1, 3, 2, 4, 1}, false},
		{"rises and falls under a counter's name", "reading [kWh]", []float64{1, 3, 2, 4, 1}, false},
		{"a rising power", "p [kW]", []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}, false},
	}
	for _, c := range cases {
		layout := mustRead(t, hourlyFile(c.header, c.values...), Options{}).Layout
		if strings.HasSuffix(layout, "rising counter") != c.want {
			t.Errorf("%s: the file is taken for a %s", c.name, layout)
		}
	}
}

func TestACounterNeedsAUnitOfEnergy(t *testing.T) {
	_, err := readText(hourlyFile("p [kW]", 1, 2), Options{Kind: "counter"})
	checkFault(t, err, "a counter needs a unit of energy, such as kWh, not kW")
}
