package series

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// These tests read files as their publishers gave them, from the data beside the repository.
const (
	genevaEPW       = "weather/Geneve-Cointrin_1990_2010_TMY.epw"
	pvgisYear       = "weather/pvgis_tmy_45N_8E.csv"
	meteoSwiss      = "weather/ogd-smn_int_h_recent.csv"
	twoAuctions     = "prices/entsoe_new_DE-LU_2025Q1_two_sequences.csv"
	smardPrices     = "prices/smard_2024_hourly.csv"
	smardGeneration = "wind/smard_generation_2024_15min.csv"
	ausgrid         = "load/ausgrid_customer12_2011-2012.csv"
)

// The files' units, in the product's.
const (
	perMWh         = 1e-3
	quarterHourMWh = 4000
)

// publishedFacts are the check facts that come with the files, in each file's own unit.
var publishedFacts = []struct {
	file    string
	options Options
	unit    float64

	count int
	sum   float64
	// value is that of the interval that starts at a time in UTC.
	at    string
	value float64
}{
	{
		file: genevaEPW, options: Options{Column: TemperatureColumn}, unit: 1,
		count: 8760, sum: 96597.8, at: "2005-07-02T11:00", value: 26.9,
	},
	{
		file: genevaEPW, options: Options{Column: IrradianceColumn}, unit: 1,
		count: 8760, sum: 1292886, at: "2005-07-02T11:00", value: 861,
	},
	{
		file: pvgisYear, options: Options{Column: TemperatureColumn}, unit: 1,
		count: 8760, sum: 118821.52, at: "2011-07-02T12:00", value: 22.15,
	},
	{
		file: pvgisYear, options: Options{Column: IrradianceColumn}, unit: 1,
		count: 8760, sum: 1435861, at: "2011-07-02T12:00", value: 851,
	},
	{
		file: meteoSwiss, options: Options{Column: TemperatureColumn}, unit: 1,
		count: 5760, sum: 67272.6, at: "2025-07-02T11:00", value: 28.4,
	},
	{
		file: meteoSwiss, options: Options{Column: IrradianceColumn}, unit: 1,
		count: 5760, sum: 1047603, at: "2025-07-02T11:00", value: 911,
	},
	{
		file: "prices/entsoe_old_FR_2022.csv", options: Options{}, unit: perMWh,
		count: 8760, sum: 2416695, at: "2022-10-30T01:00", value: 100.15,
	},
	{
		file: "prices/entsoe_new_FI_2024.csv", options: Options{}, unit: perMWh,
		count: 8784, sum: 400289.29, at: "2024-10-27T01:00", value: -0.11,
	},
	{
		file: twoAuctions, options: Options{Column: "Sequence 1"}, unit: perMWh,
		count: 7584, sum: 881520.72, at: "2025-02-09T11:00", value: 98.71,
	},
	{
		file: twoAuctions, options: Options{Column: "Sequence 2"}, unit: perMWh,
		count: 7680, sum: 894452.69, at: "2025-02-09T23:00", value: 137.83,
	},
	{
		file: "prices/CH-spot-price_utc.csv", options: Options{Timezone: "UTC"}, unit: perMWh,
		count: 17544, sum: 1558068.82, at: "2024-10-27T01:00", value: 70.28,
	},
	{
		file: smardPrices, options: Options{Column: "Deutschland/Luxemburg"}, unit: perMWh,
		count: 8784, sum: 689649.7, at: "2024-10-27T00:00", value: 82.23,
	},
	{
		file: smardPrices, options: Options{Column: "Schweiz"}, unit: perMWh,
		count: 8784, sum: 667198.83, at: "2024-10-27T01:00", value: 70.28,
	},
	{
		file: smardGeneration, options: Options{Column: "Wind Offshore"}, unit: quarterHourMWh,
		count: 35136, sum: 25667479.75, at: "2024-10-27T01:00", value: 542.25,
	},
	{
		file: smardGeneration, options: Options{Column: "Wind Onshore"}, unit: quarterHourMWh,
		count: 35136, sum: 112560417, at: "2024-07-02T12:00", value: 3465.75,
	},
	{
		file: smardGeneration, options: Options{Column: "Photovoltaik"}, unit: quarterHourMWh,
		count: 35136, sum: 63148433, at: "2024-07-02T12:00", value: 4432,
	},
	{
		file: ausgrid, options: Options{Column: "GC", Unit: "kW", Timezone: "+10:00"}, unit: 1,
		count: 17568, sum: 11876.738,
	},
	{
		file: ausgrid, options: Options{Column: "GG", Unit: "kW", Timezone: "+10:00"}, unit: 1,
		count: 17568, sum: 2592.808,
	},
}

func readPublished(t *testing.T, file string, o Options) *Series {
	t.Helper()
	sheet, err := Open(testkit.Shared(t, "data/"+file))
	if err != nil {
		t.Fatal(err)
	}
	s, err := sheet.Series(o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestPublishedFiles(t *testing.T) {
	for _, want := range publishedFacts {
		t.Run(want.file+" "+want.options.Column, func(t *testing.T) {
			s := readPublished(t, want.file, want.options)
			sum := 0.0
			value := 0.0
			for _, v := range s.Intervals {
				sum += v.Value / want.unit
				if v.Start.UTC().Format("2006-01-02T15:04") == want.at {
					value = v.Value / want.unit
				}
			}

			if len(s.Intervals) != want.count {
				t.Errorf("there are %d values, want %d", len(s.Intervals), want.count)
			}
			if math.Abs(sum-want.sum) > 1e-6*want.sum {
				t.Errorf("the sum is %v, want %v", sum, want.sum)
			}
			if math.Abs(value-want.value) > 1e-6 {
				t.Errorf("the value at %s is %v, want %v", want.at, value, want.value)
			}
			if len(s.Gaps()) > 0 || len(s.Conflicts) > 0 {
				t.Errorf("there are %d gaps and %d conflicts, want none", len(s.Gaps()), len(s.Conflicts))
			}
		})
	}
}

func TestConflictsHarmOnlyTheirDays(t *testing.T) {
	s := readPublished(t, "prices/energy-charts_DE-LU_2023_15min.csv", Options{})
	if len(s.Conflicts) != 8 {
		t.Errorf("the file has %d conflicts, want 8", len(s.Conflicts))
	}
	oneDayFrom := func(month time.Month, day int) Grid {
		return Grid{Start: time.Date(2023, month, day, 0, 0, 0, 0, time.UTC), Step: 15 * time.Minute, Slots: 96}
	}

	values, _, err := s.Resample(oneDayFrom(time.July, 2))
	if err != nil {
		t.Fatalf("a day with no conflict is refused: %v", err)
	}
	const noon = 48
	if math.Abs(values[noon]+0.1465) > 1e-12 {
		t.Errorf("the price at noon on 2 July is %v, want -0.1465", values[noon])
	}

	_, _, err = s.Resample(oneDayFrom(time.September, 29))
	if err == nil {
		t.Fatal("a day with conflicts is accepted")
	}
	if !strings.Contains(err.Error(), "2023-09-29T00:00") || !strings.Contains(err.Error(), "two different values") {
		t.Errorf("the error does not name the conflict and its time: %v", err)
	}
}

func TestTypicalYearMapsOntoALeapYear(t *testing.T) {
	s := readPublished(t, genevaEPW, Options{Column: TemperatureColumn})
	newYear := time.Date(2028, time.January, 1, 0, 0, 0, 0, time.UTC)
	values, _, err := s.Resample(Grid{Start: newYear, Step: time.Hour, Slots: 366 * 24})
	if err != nil {
		t.Fatal(err)
	}

	at := time.Date(2028, time.July, 2, 11, 0, 0, 0, time.UTC)
	got := values[at.Sub(newYear)/time.Hour]
	if got != 26.9 {
		t.Errorf("it is %v °C at %v, want 26.9", got, at)
	}
}
