package study

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestTheSearchFindsTheLastNumberOfOwnersThatFits(t *testing.T) {
	const homes = 11
	for fitting := -1; fitting <= homes; fitting++ {
		runs := 0
		found := testkit.Must(findCapacity(homes, func(owners int) (results.Figures, error) {
			runs++
			figures := results.Figures{Cost: float64(owners), Network: &results.NetworkFigures{}}
			if owners > fitting {
				figures.Network.Violations = []results.Violation{{Limit: "beyond with " + strconv.Itoa(owners)}}
			}
			return figures, nil
		}))

		var want capacity
		if fitting >= 0 {
			want = capacity{Owners: &fitting, Cost: float64(fitting)}
		}
		if fitting < homes {
			want.Limit = "beyond with " + strconv.Itoa(fitting+1)
		}
		if !reflect.DeepEqual(found, want) || runs > 6 {
			t.Errorf("where %d fit, %d runs find %+v, want at most 6 to find %+v", fitting, runs, found, want)
		}
	}
}

// hostingOnAStreet studies six homes with nothing but their base loads on a thin cable, and reads hosting.csv.
func hostingOnAStreet(t *testing.T, minPU string) (file *scenario.File, rows map[string][]string, lead string) {
	text := "version: 2\nstart: 2025-01-15\ntimezone: UTC\nstep: 1h\n" +
		"tariff: {import_per_kwh: {daily: [0.3, 0.1" + strings.Repeat(", 0.3", 10) + "]}, export_per_kwh: 0}\n" +
		"network: {min_pu: " + minPU + ", street: {cable: NAYY 4x50, spacing_m: 200}}\n" +
		"fleets: [{template: household, count: 6}]\n"
	file = testkit.Must(scenario.Parse("street.yaml", []byte(text)))
	sweep := smallSweep()
	sweep.Sizes, sweep.Seeds, sweep.Hosting = []int{6}, []int64{1}, []string{"ev"}

	shard := t.TempDir()
	testkit.OK(results.WriteResolved(shard, testkit.Must(file.Build(scenario.Variant{}))))
	testkit.Must(Run(t.Context(), file, sweep, shard, wholeStudy))
	dir := t.TempDir()
	page := testkit.Must(Write(testkit.Must(Merge([]string{shard}, dir)), dir))
	if !strings.HasPrefix(page.Sections[0].Title, "Hosting capacity") {
		t.Errorf("the report begins with %q", page.Sections[0].Title)
	}

	written := strings.NewReader(string(testkit.Must(os.ReadFile(filepath.Join(dir, HostingFile)))))
	rows = map[string][]string{}
	for _, row := range testkit.Must(csv.NewReader(written).ReadAll()) {
		// These are owners, share and limit.
		rows[row[3]] = row[4:7]
	}
	return file, rows, page.Lead
}

func TestCooperationHostsMoreCarsThanPlanningAlone(t *testing.T) {
	file, rows, _ := hostingOnAStreet(t, "0.97")

	alone := testkit.Must(strconv.Atoi(rows["individual"][0]))
	hostsAll := reflect.DeepEqual(rows["cooperative"], []string{"6", "1", ""})
	if alone >= 6 || rows["individual"][2] != "min_pu" || !hostsAll {
		t.Fatalf("hosting.csv has %v", rows)
	}

	// Counting up finds what the search found.
	for owners := range alone + 2 {
		summary := testkit.Must(smallSweep().runCell(t.Context(), file, homes(6, 1).withRollout("ev", owners)))
		isBeyond := summary.Individual.Network.SlotsBeyondLimits > 0
		if isBeyond != (owners > alone) {
			t.Errorf("the capacity is %d, and with %d owners a limit is passed: %v", alone, owners, isBeyond)
		}
	}
}

func TestAStreetThatIsOverloadedAlreadyHostsNothing(t *testing.T) {
	_, rows, lead := hostingOnAStreet(t, "0.999")
	if !strings.Contains(lead, "In 4 of the 4 rows") {
		t.Errorf("the report does not say so: %s", lead)
	}
	for _, strategy := range strategies {
		if !reflect.DeepEqual(rows[string(strategy)], []string{"", "0", "min_pu"}) {
			t.Errorf("%s has %q", strategy, rows[string(strategy)])
		}
	}
}
