package series

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// checkAnyFile reads a file as a series and as a meter. Either may fail, with a fault in the file.
func checkAnyFile(t *testing.T, text, column string) {
	t.Helper()
	sheet, err := Parse("f.csv", []byte(text))
	if err != nil {
		checkSound(t, nil, err)
		return
	}
	s, err := sheet.Series(Options{Column: column, Unit: "kWh", Timezone: "Europe/Zurich"})
	checkSound(t, s, err)
	_, err = sheet.ValueColumns()
	checkSound(t, nil, err)

	for _, columns := range []MeterColumns{{}, {Export: column}} {
		meter, err := sheet.Meter(Options{Home: "Australia/Lord_Howe"}, columns)
		if err != nil {
			checkSound(t, nil, err)
			continue
		}
		for _, side := range []*Series{meter.Import, meter.Export} {
			checkSound(t, side, nil)
			if side != nil && hasNegative(side) {
				t.Errorf("%s has a negative value", side.Column)
			}
		}
	}
}

// checkSound holds for every series and every error. Either may be nil.
func checkSound(t *testing.T, s *Series, err error) {
	t.Helper()
	if err != nil && !input.IsBad(err) {
		t.Errorf("an error with no file: %v", err)
	}
	if s == nil {
		return
	}
	if len(s.Intervals) == 0 {
		t.Error("a series with no values")
	}
	for i, v := range s.Intervals {
		if math.IsNaN(v.Value) || math.IsInf(v.Value, 0) || !v.End.After(v.Start) {
			t.Errorf("interval %d has no finite value or no length: %v", i, v)
		}
		if i > 0 && v.Start.Before(s.Intervals[i-1].End) {
			t.Errorf("interval %d overlaps the one before: %v", i, v)
		}
	}
}

// seedLines keeps the seeds short, so that the fuzzer's changes fall on what matters.
const seedLines = 14

func fuzzFiles(f *testing.F, names ...string) {
	for _, name := range names {
		firstLines := strings.SplitAfter(string(layoutFile(name)), "\n")
		f.Add(strings.Join(firstLines[:min(len(firstLines), seedLines)], ""), "")
	}
	f.Fuzz(checkAnyFile)
}

func FuzzMeterTable(f *testing.F) {
	fuzzFiles(f, "register-rows-fluvius.csv", "register-rows-esb.csv", "two-tariff-columns.csv", "end-enedis.csv",
		"counter-at-interval-end.csv", "ends-at-minute-59.csv", "names-rows-above.csv", "end-24-00-datadis.csv",
		"utc-end-and-local-eia.csv", "year-month-day-columns.csv", "tmy3.csv")
}

func FuzzDayRows(f *testing.F) {
	fuzzFiles(f, "day-rows-3a-3b.csv", "day-rows-48.csv", "day-rows-96.csv")
}

func FuzzNEM12(f *testing.F) {
	f.Add(nemFile, "E1")
	fuzzFiles(f, "nem12.csv")
}

func FuzzJSON(f *testing.F) {
	for _, sample := range documentSamples {
		if jsonStart.MatchString(sample.text) {
			f.Add(sample.text, sample.options.Column)
		}
	}
	fuzzFiles(f, "energy-charts.json")
}

func FuzzXML(f *testing.F) {
	for _, sample := range documentSamples {
		if xmlStart.MatchString(sample.text) {
			f.Add(sample.text, sample.options.Column)
		}
	}
	fuzzFiles(f)
}

// FuzzArchive also packs what the fuzzer writes, since few changes to an archive pass its checksums.
func FuzzArchive(f *testing.F) {
	f.Add(firstDay, secondDay)
	f.Add(sdatMessage("Consumption", 15, 2, 1), sdatMessage("Production", 15, 4, 3))
	f.Add(archiveOf("a.csv", firstDay), "a.csv!")
	f.Fuzz(func(t *testing.T, first, second string) {
		checkAnyFile(t, first, second)
		checkAnyFile(t, archiveOf("a.csv", first, "b.txt", second), "")
	})
}

// FuzzShortcuts holds the quick ways to read a cell to the thorough ones.
func FuzzShortcuts(f *testing.F) {
	for _, cell := range []string{"-12.5", "2025-01-15T13:00:00Z", "15 Oct 25 1:00 PM", "1.1.25 0:00 - 1.1.25 1:00"} {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		quick, isPlain := parsePlainNumber(cell, pointMark)
		thorough, err := strconv.ParseFloat(cell, 64)
		if isPlain && (err != nil || quick != thorough) {
			t.Errorf("%q is read as %g, want %g", cell, quick, thorough)
		}

		got, _ := newStampReader().span(cell)
		want, isSpan := parseSpan(cell)
		if isSpan && got != want {
			t.Errorf("%q is read as %+v, want %+v", cell, got, want)
		}
	})
}
