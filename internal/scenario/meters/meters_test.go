package meters

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

var zurich = testkit.Must(time.LoadLocation("Europe/Zurich"))

// export is a meter's file from a local time on. cells gives each row's import and export in kW, or "" for no row.
func export(from string, step time.Duration, rows int, cells func(row int) string) string {
	start := testkit.Must(time.ParseInLocation("2006-01-02 15:04", from, zurich))
	text := "start,import_kw,export_kw\n"
	for row := range rows {
		if cells(row) != "" {
			text += start.Add(time.Duration(row)*step).Format(time.RFC3339) + "," + cells(row) + "\n"
		}
	}
	return text
}

func always(cells string) func(int) string {
	return func(int) string { return cells }
}

func hourly(from string, hours int, cells string) string {
	return export(from, time.Hour, hours, always(cells))
}

func read(t *testing.T, options Options, files map[string]string) *Community {
	dir := t.TempDir()
	for name, text := range files {
		testkit.OK(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	options.Zone = zurich
	return testkit.Must(Read(t.Context(), dir, options))
}

func load(t *testing.T, c *Community) (*scenario.Scenario, error) {
	dir := t.TempDir()
	testkit.OK(c.Write(t.Context(), dir, Prices{Import: 0.3, Export: 0.1}))
	return scenario.Load(filepath.Join(dir, ScenarioFile))
}

func powerKW(s *scenario.Scenario, member, slot int) float64 {
	return s.Members[member].Devices[0].Step(nil, planner.Moment{Slot: slot}, 0).PowerKW
}

func TestTheSharedWholeDaysAreImportedAtTheFinestStep(t *testing.T) {
	c := read(t, Options{}, map[string]string{
		"a: #1 'x'.csv": hourly("2025-10-24 07:00", 70, "2,0"),
		"b.csv":         export("2025-10-25 00:05", 5*time.Minute, 1500, always("1,0.5")),
		"broken.csv":    "no meter\n",
		"short.csv":     hourly("2025-10-26 01:00", 30, "2,0"),
		"notes.md":      "no meter\n",
		".hidden":       "no meter\n",
	})
	s := testkit.Must(load(t, c))

	if s.Calendar.Date(0) != "2025-10-26" || s.Calendar.Slots() != 100 || s.Members[0].Name != "a: #1 'x'" {
		t.Errorf("%q has %d slots from %s", s.Members[0].Name, s.Calendar.Slots(), s.Calendar.Date(0))
	}
	if len(c.Failures) != 2 || !slices.Equal(c.Skipped, []string{"notes.md"}) || len(s.Warnings) > 0 {
		t.Errorf("failures %v, skipped %v, warnings %v", c.Failures, c.Skipped, s.Warnings)
	}
	a, b := c.Members[0], c.Members[1]
	testkit.AllNear(t, "figures", []float64{a.ImportKWh, a.PeakKW, b.ImportKWh, b.ExportKWh, powerKW(s, 1, 99)},
		[]float64{50, 2, 25, 12.5, 0.5}, 1e-9)
}

func TestAllDaysLetMembersJoinAndLeave(t *testing.T) {
	files := map[string]string{
		"early.csv": hourly("2025-03-29 00:00", 47, "1,0"),
		"late.csv":  hourly("2025-03-31 00:00", 48, "2,0"),
	}
	err := read(t, Options{}, files).NoDays
	if !input.IsBad(err) || !strings.Contains(err.Error(), `"early" ends before "late" begins`) {
		t.Errorf("got %v", err)
	}

	s := testkit.Must(load(t, read(t, Options{AllDays: true}, files)))
	if s.Members[0].Days != (scenario.DayRange{End: 2}) || s.Members[1].Days != (scenario.DayRange{First: 2, End: 4}) {
		t.Errorf("the days are %v and %v", s.Members[0].Days, s.Members[1].Days)
	}
}

func TestOnlyShortGapsAreFilledAndOnlyOnRequest(t *testing.T) {
	files := map[string]string{"a.csv": export("2025-06-01 00:00", time.Hour, 48, func(row int) string {
		if row == 10 || row == 11 || (row >= 30 && row < 33) {
			return ""
		}
		return fmt.Sprint(row, ",0")
	}) + "2025-06-01T05:00:00+02:00,77,0\n"}

	unfilled := read(t, Options{MaxGap: oneDay}, files)
	_, err := load(t, unfilled)
	if unfilled.Members[0].Open.Count != 3 || unfilled.Members[0].Open.Total != 6*time.Hour || !input.IsBad(err) {
		t.Errorf("the gaps are %+v, and loading gives %v", unfilled.Members[0].Open, err)
	}

	partly := read(t, Options{Fill: "linear", MaxGap: 2 * time.Hour}, files).Members[0]
	if partly.Filled.Count != 2 || partly.Open.Longest != 3*time.Hour {
		t.Errorf("filled %+v, open %+v", partly.Filled, partly.Open)
	}

	for method, want := range map[string][]float64{"linear": {5, 11}, "previous": {4, 9}, "zero": {0, 0}} {
		s := testkit.Must(load(t, read(t, Options{Fill: method, MaxGap: oneDay}, files)))
		testkit.AllNear(t, method, []float64{powerKW(s, 0, 5), powerKW(s, 0, 11)}, want, 1e-9)
	}
}

func TestReadingsThatLookWrongAreDoubted(t *testing.T) {
	const from = "2025-06-01 00:00"
	c := read(t, Options{}, map[string]string{
		"1.csv": export(from, sharingStep, 4*240, always("1,0")),
		"2.csv": export(from, sharingStep, 4*240, always("1,0")),
		"3.csv": export(from, sharingStep, 4*240, always("1500,0")),
		"4.csv": export(from, sharingStep, 4*240, always("0,1")),
		"5.csv": export(from, sharingStep, 4*240, func(row int) string { return fmt.Sprint(row/900, ",0") }),
		"6.csv": hourly(from, 240, "2,0"),
	})
	for i, want := range []string{"", `same readings as "1"`, "--unit", "at night", "0 for 9 days", "spread evenly"} {
		doubts := c.Members[i].Doubts
		if len(doubts) != min(1, len(want)) || !strings.Contains(strings.Join(doubts, ""), want) {
			t.Errorf("%d.csv: got %q, want %q", i+1, doubts, want)
		}
	}
}

func TestFilesOfOneNameKeepTheirExtensions(t *testing.T) {
	got := memberNames([]string{"a.csv", "a.xlsx", "b.v2.csv", "c", "c.csv"})
	if !slices.Equal(got, []string{"a.csv", "a.xlsx", "b.v2", "c", "c.csv"}) {
		t.Errorf("got %q", got)
	}
}

func TestWritingReplacesOnlyWhatAnImportWrote(t *testing.T) {
	c := read(t, Options{}, map[string]string{"a.csv": hourly("2025-06-01 00:00", 24, "1,0")})
	for _, file := range []string{ScenarioFile, "readings/a.csv"} {
		dir := t.TempDir()
		testkit.OK(c.Write(t.Context(), dir, Prices{}))
		testkit.OK(c.Write(t.Context(), dir, Prices{Import: 1}))

		path := filepath.Join(dir, file)
		edited := strings.Replace(string(testkit.Must(os.ReadFile(path))), "1", "2", 1)
		testkit.OK(os.WriteFile(path, []byte(edited), 0o600))
		err := c.Write(t.Context(), dir, Prices{})
		if !input.IsBad(err) || string(testkit.Must(os.ReadFile(path))) != edited {
			t.Errorf("%s: got %v", file, err)
		}
	}
}

func TestTheLondonHomesAreJoinedFromTwoHalfYears(t *testing.T) {
	options := Options{Zone: testkit.Must(time.LoadLocation("Europe/London")), MemberPerColumn: true, Only: "london*"}
	options.Series.Unit = "Wh"
	c := testkit.Must(Read(t.Context(), testkit.Shared(t, "data/households"), options))

	kWh := 0.0
	for _, member := range c.Members {
		kWh += member.ImportKWh
	}
	testkit.Near(t, "the year's energy", kWh, 276_205.333, 1e-3)
	if len(c.Members) != 71 || c.Calendar.Slots() != 17520 || c.LongestGap() > 0 {
		t.Errorf("%d members, %d slots", len(c.Members), c.Calendar.Slots())
	}
}
