package results

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func fileNames(dir string) []string {
	var names []string
	for _, entry := range testkit.Must(os.ReadDir(dir)) {
		names = append(names, entry.Name())
	}
	return names
}

func TestTracesHaveOneHeaderAndARowForEachSlotAndDevice(t *testing.T) {
	first := livedDay(0)
	first.Plan[0].Level[0][1] = 21.5
	dir := t.TempDir()
	record(dir, first, livedDay(1))

	planned := readFile(dir, devicesFile)
	wantStart := `time,member,device,power_kw,state
2025-01-15T00:00:00Z,home,oven,4,
2025-01-15T00:00:00Z,farm,roof,-1,
2025-01-15T00:30:00Z,home,oven,2,21.5
`
	if !strings.HasPrefix(planned, wantStart) {
		t.Errorf("devices.csv starts with\n%.200s\nwant\n%s", planned, wantStart)
	}
	lines := strings.Count(planned, "\n")
	if lines != 1+2*testDays*slotsPerDay {
		t.Errorf("devices.csv has %d lines, want a header and two for each slot", lines)
	}
	if !strings.Contains(readFile(dir, actualFile), "\n2025-01-16T00:00:00Z,home,oven,7,\n") {
		t.Error("actual.csv lacks the home's lived power on the second day")
	}
}

func TestBillsAndMembersFiles(t *testing.T) {
	dir := t.TempDir()
	record(dir, livedDay(0))

	wantByName := map[string]string{
		BillsFile: `day,member,energy,penalty,reward,total,estimated,held,waived
2025-01-15,home,1.500000,0.100000,0.000000,1.600000,0,0.000000,0.000000
2025-01-15,farm,-0.200000,0.000000,0.050000,-0.250000,0,0.000000,0.000000
`,
		// Alone, the home has half of the fixed charge, 3 kWh at 0.30, and 0.5 h × 0.02 × 2 × (4² + 2²).
		SavingsFile: `member,bill,alone,saving
home,1.600000,1.800000,0.200000
farm,-0.250000,0.150000,0.400000
`,
		MembersFile: "member,case,cost,own_cost,peak_kw,import_kwh,export_kwh,generated_kwh," +
			"self_consumption,discomfort_kh,peak_charge" + `
home,planned,0.9,0,4,3,0,0,0,0,0
home,lived,1.35,0,7,4.5,0,0,0,0,0
farm,planned,-0.35,0,0,0,3.5,3.5,0,0,0
farm,lived,-0.35,0,0,0,3.5,3.5,0,0,0
`,
	}
	for name, want := range wantByName {
		got := readFile(dir, name)
		if got != want {
			t.Errorf("%s is\n%swant\n%s", name, got, want)
		}
	}
}

func TestEarlierResultsStayUntilTheFirstDayReplacesThem(t *testing.T) {
	dir := t.TempDir()
	record(dir, livedDay(0))
	for _, name := range []string{ReportFile, detailsFile, "notes.txt"} {
		testkit.OK(WriteFile(filepath.Join(dir, name), nil))
	}
	before := fileNames(dir)

	r := testkit.Must(NewRecorder(homeAndFarm(), dir, consensus.Rounds, nil))
	if !slices.Equal(fileNames(dir), before) {
		t.Errorf("before the first day the folder holds %q, want %q", fileNames(dir), before)
	}

	testkit.OK(r.Add(plannedDay(0)))
	want := []string{devicesFile, MembersFile, "notes.txt", ResolvedScenario, SummaryFile}
	if !slices.Equal(fileNames(dir), want) {
		t.Errorf("after the first day the folder holds %q, want %q", fileNames(dir), want)
	}
	if strings.Count(readFile(dir, devicesFile), tracesHeader) != 1 {
		t.Error("devices.csv was appended to the earlier one")
	}
}

func TestTheResolvedScenarioHasAbsolutePaths(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	testkit.OK(WriteResolved("out", fixedSource{}))

	got := readFile("out", ResolvedScenario)
	want := "file: " + filepath.Join(dir, "prices.csv")
	if got != want {
		t.Errorf("the scenario is %q, want %q", got, want)
	}
}
