package study

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestTheIntervalIsStudents(t *testing.T) {
	// The standard deviation is √2.5, and tables give t = 2.776 for 4 degrees of freedom.
	got := estimateMean([]float64{1, 2, 3, 4, 5})
	wantSpread := 2.776 * math.Sqrt(2.5/5)
	if got.mean != 3 || math.Abs(got.spread-wantSpread) > 1e-3 {
		t.Errorf("the estimate is %+v, want 3 ± %v", got, wantSpread)
	}

	single := estimateMean([]float64{7})
	if single.format(1) != "7.0" {
		t.Errorf("one value gives %+v, want no spread", single)
	}
}

func TestPeakReductionStaysFinite(t *testing.T) {
	tests := []struct {
		aloneKW       float64
		cooperativeKW float64
		wantPercent   float64
	}{
		{aloneKW: 20, cooperativeKW: 5, wantPercent: 75},
		{aloneKW: 0, cooperativeKW: 5, wantPercent: -1000},
		{aloneKW: 0, cooperativeKW: 0, wantPercent: 0},
	}
	for _, test := range tests {
		var o outcome
		o.summary.Individual = &results.Figures{PeakKW: test.aloneKW}
		o.summary.PeakKW = test.cooperativeKW

		got := cutByCooperating(highestPeakKW)(o, results.Individual)
		if got != test.wantPercent {
			t.Errorf("%+v gives %v%%", test, got)
		}
	}
}

// madeUpSummary grows with the size. Its cost per house is 3 with seed 7, and 4 with seed 8.
func madeUpSummary(c cell) results.Summary {
	houses := float64(c.size)
	costPerHouse := float64(c.seed - 4)
	return results.Summary{
		Heading: results.Heading{Version: results.Version, Days: 1},
		Figures: results.Figures{
			Cost: costPerHouse * houses, PeakKW: houses, DailyPeakKW: &houses, PAR: 1.25, LocalUse: 0.9,
		},
		Comparison: results.Comparison{
			Individual: &results.Figures{Cost: 5 * houses, PeakKW: 4 * houses},
			Thermostat: &results.Figures{Cost: 6 * houses, PeakKW: 2 * houses},
			PeakAware:  &results.Figures{Cost: 4 * houses, PeakKW: 1.25 * houses, SeparateCost: new(7 * houses)},
		},
		LowerBound: 3 * houses,
		Rounds:     10 * c.size,
	}
}

func TestWriteSumsUpEachSettingAndSize(t *testing.T) {
	sweep := smallSweep()
	sweep.Settings = append(sweep.Settings, Setting{PVShare: new(0.5), Protocol: "turns"})
	dir := t.TempDir()
	for _, c := range sweep.cells() {
		testkit.OK(writeJSON(sweep.cellPath(dir, c), madeUpSummary(c)))
	}

	page := testkit.Must(Write(sweep, dir))
	if len(page.Sections) != 2 || !strings.HasSuffix(page.Sections[1].Title, "(pv_share 0.5, protocol turns)") {
		t.Fatalf("the report has %d sections, want one named for each setting", len(page.Sections))
	}

	// Savings of 25% and 0 have a standard error of 12.5, and t = 12.706 for 1 degree of freedom.
	twoHouses := page.Sections[1].Table[2]
	want := []string{
		"2", "2", "2.00 ± 0.00", "4.00 ± 0.00", "1.25 ± 0.00", "1.00 ± 0.00", "20.0 ± 0.0", "12.5 ± 158.8",
	}
	if !slices.Equal(twoHouses, want) {
		t.Errorf("the row of two houses is %q, want %q", twoHouses, want)
	}

	// Each strategy's gap is its own distance to the bound of 6.
	wantEnd := `
2,8,thermostat,12,4,0,0,0,0.5,0,0,0,0,,0.5,,,,,turns,,-0.6,,,,12,,
2,8,individual,10,8,0,0,0,0.4,0,0,0,0,,0.5,,,,,turns,,-2.2,,,,10,,
2,8,peak_aware,8,2.5,0,0,0,0.25,0,0,0,0,,0.5,,,,,turns,14,0,,,,8,,
2,8,cooperative,8,2,1.25,0.9,20,0.25,0,0,0,0,,0.5,,,,,turns,,0.2,2,,,8,,
`
	text := string(testkit.Must(os.ReadFile(filepath.Join(dir, csvFile))))
	if !strings.HasSuffix(text, wantEnd) {
		t.Errorf("study.csv is\n%swant it to end in%s", text, wantEnd)
	}

	if _, err := os.Stat(filepath.Join(dir, figuresDir, "cost-2.svg")); err != nil {
		t.Errorf("the second setting has no figure of its own: %v", err)
	}
}

func TestCellsWithoutPeakAwareOpenButDoNotMixWithOthers(t *testing.T) {
	sweep := smallSweep()
	dir := t.TempDir()
	for _, c := range sweep.cells() {
		stored := madeUpSummary(c)
		stored.PeakAware = nil
		stored.DailyPeakKW = nil
		testkit.OK(writeJSON(sweep.cellPath(dir, c), stored))
	}
	testkit.Must(Write(sweep, dir))

	last := sweep.cells()[len(sweep.cells())-1]
	if sweep.hasCell(dir, last) {
		t.Error("a resumed study would not plan such a cell again")
	}
	testkit.OK(writeJSON(sweep.cellPath(dir, last), madeUpSummary(last)))
	_, err := Write(sweep, dir)
	if err == nil || !strings.Contains(err.Error(), "other strategies") {
		t.Errorf("a mixed study gives the error %v", err)
	}
}
