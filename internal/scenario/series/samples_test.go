package series

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func read(path string, o Options) (*Series, error) {
	sheet, err := Open(path)
	if err != nil {
		return nil, err
	}
	return sheet.Series(o)
}

// The expected figures are the check facts that come with the sample files.
func TestPublishedFiles(t *testing.T) {
	const epw, pvgis, swiss = "weather/Geneve-Cointrin_1990_2010_TMY.epw", "weather/pvgis_tmy_45N_8E.csv", "weather/ogd-smn_int_h_recent.csv"
	const sequences, smard, wind = "prices/entsoe_new_DE-LU_2025Q1_two_sequences.csv", "prices/smard_2024_hourly.csv", "wind/smard_generation_2024_15min.csv"
	const ausgrid = "load/ausgrid_customer12_2011-2012.csv"
	for _, c := range []struct {
		file       string
		options    Options
		count      int
		scale, sum float64 // the file's unit in ours, and the sum in the file's
		at         string
		value      float64
	}{
		{epw, Options{Column: TemperatureColumn}, 8760, 1, 96597.8, "2005-07-02T11:00", 26.9},
		{epw, Options{Column: IrradianceColumn}, 8760, 1, 1292886, "2005-07-02T11:00", 861},
		{pvgis, Options{Column: TemperatureColumn}, 8760, 1, 118821.52, "2011-07-02T12:00", 22.15},
		{pvgis, Options{Column: IrradianceColumn}, 8760, 1, 1435861, "2011-07-02T12:00", 851},
		{swiss, Options{Column: TemperatureColumn}, 5760, 1, 67272.6, "2025-07-02T11:00", 28.4},
		{swiss, Options{Column: IrradianceColumn}, 5760, 1, 1047603, "2025-07-02T11:00", 911},
		{"prices/entsoe_old_FR_2022.csv", Options{}, 8760, 1e-3, 2416695, "2022-10-30T01:00", 100.15},
		{"prices/entsoe_new_FI_2024.csv", Options{}, 8784, 1e-3, 400289.29, "2024-10-27T01:00", -0.11},
		{sequences, Options{Column: "Sequence 1"}, 7584, 1e-3, 881520.72, "2025-02-09T11:00", 98.71},
		{sequences, Options{Column: "Sequence 2"}, 7680, 1e-3, 894452.69, "2025-02-09T23:00", 137.83},
		{"prices/CH-spot-price_utc.csv", Options{Timezone: "UTC"}, 17544, 1e-3, 1558068.82, "2024-10-27T01:00", 70.28},
		{smard, Options{Column: "Deutschland/Luxemburg"}, 8784, 1e-3, 689649.7, "2024-10-27T00:00", 82.23},
		{smard, Options{Column: "Schweiz"}, 8784, 1e-3, 667198.83, "2024-10-27T01:00", 70.28},
		{wind, Options{Column: "Wind Offshore"}, 35136, 4000, 25667479.75, "2024-10-27T01:00", 542.25},
		{wind, Options{Column: "Wind Onshore"}, 35136, 4000, 112560417, "2024-07-02T12:00", 3465.75},
		{wind, Options{Column: "Photovoltaik"}, 35136, 4000, 63148433, "2024-07-02T12:00", 4432},
		{ausgrid, Options{Column: "GC", Unit: "kW", Timezone: "+10:00"}, 17568, 1, 11876.738, "", 0},
		{ausgrid, Options{Column: "GG", Unit: "kW", Timezone: "+10:00"}, 17568, 1, 2592.808, "", 0},
	} {
		s, err := read(testkit.Shared(t, "data/"+c.file), c.options)
		if err != nil {
			t.Error(err)
			continue
		}
		sum, value := 0.0, 0.0
		for _, v := range s.Intervals {
			if sum += v.Value / c.scale; v.Start.UTC().Format("2006-01-02T15:04") == c.at {
				value = v.Value / c.scale
			}
		}
		if len(s.Intervals) != c.count || math.Abs(sum-c.sum) > 1e-6*c.sum || math.Abs(value-c.value) > 1e-6 || len(s.Gaps())+len(s.Conflicts) > 0 {
			t.Errorf("%s %s: %d values, sum %v, %v at %s, %d gaps", c.file, c.options.Column, len(s.Intervals), sum, value, c.at, len(s.Gaps()))
		}
	}
}

func TestConflictsHarmOnlyTheirDays(t *testing.T) {
	s, err := read(testkit.Shared(t, "data/prices/energy-charts_DE-LU_2023_15min.csv"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	day := func(month time.Month, day int) ([]float64, int, error) {
		return s.Resample(Grid{Start: time.Date(2023, month, day, 0, 0, 0, 0, time.UTC), Step: 15 * time.Minute, Slots: 96})
	}
	if values, _, err := day(7, 2); err != nil || math.Abs(values[48]+0.1465) > 1e-12 || len(s.Conflicts) != 8 {
		t.Errorf("a sound day: %v, with %d conflicts in the file", err, len(s.Conflicts))
	}
	if _, _, err := day(9, 29); err == nil || !strings.Contains(err.Error(), "2023-09-29T00:00") || !strings.Contains(err.Error(), "two different values") {
		t.Errorf("a day with conflicts: %v", err)
	}
}

func TestTypicalYearMapsOntoALeapYear(t *testing.T) {
	s, err := read(testkit.Shared(t, "data/weather/Geneve-Cointrin_1990_2010_TMY.epw"), Options{Column: TemperatureColumn})
	if err != nil {
		t.Fatal(err)
	}
	values, _, err := s.Resample(Grid{Start: time.Date(2028, 1, 1, 0, 0, 0, 0, time.UTC), Step: time.Hour, Slots: 366 * 24})
	if err != nil || values[(time.Date(2028, 7, 2, 0, 0, 0, 0, time.UTC).YearDay()-1)*24+11] != 26.9 {
		t.Error(err)
	}
}
