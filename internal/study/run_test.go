package study

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var wholeStudy = Shard{Index: 1, Count: 1}

// smallSweep has four cells.
func smallSweep() Sweep {
	return Sweep{
		Version:  sweepVersion,
		Start:    "2025-01-15",
		Days:     1,
		Sizes:    []int{1, 2},
		Seeds:    []int64{7, 8},
		Settings: []Setting{{Protocol: "rounds"}},
	}
}

// runCounts is what one call of Run did.
type runCounts struct {
	planned int
	missing int
}

// runHourly runs a shard of an example, in hours so that it is quick.
func runHourly(t *testing.T, s Sweep, dir string, shard Shard) runCounts {
	text := strings.Replace(testkit.Example("minergie.yaml"), "step: 15m", "step: 1h", 1)
	file := testkit.Must(scenario.Parse("hourly.yaml", []byte(text)))
	testkit.OK(results.WriteResolved(dir, testkit.Must(file.Build(scenario.Variant{}))))

	tally := testkit.Must(Run(t.Context(), file, s, dir, shard))
	return runCounts{planned: tally.Added, missing: tally.Missing}
}

func TestShardsCoverEachCellOnceFromZeroOrFromOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 20).Draw(t, "count")
		first := rapid.IntRange(0, 1).Draw(t, "first index")
		cellIndex := rapid.IntRange(0, 1000).Draw(t, "cell")

		owners := 0
		for i := range count {
			if (Shard{Index: first + i, Count: count}).owns(cellIndex) {
				owners++
			}
		}
		if owners != 1 {
			t.Fatalf("%d shards own the cell", owners)
		}
	})
}

func TestRunPlansOnlyWhatTheFolderLacks(t *testing.T) {
	sweep := smallSweep()
	dir := t.TempDir()
	wantRun := func(what string, shard Shard, want runCounts) {
		t.Helper()
		got := runHourly(t, sweep, dir, shard)
		if got != want {
			t.Errorf("%s: %+v, want %+v", what, got, want)
		}
	}

	wantRun("one shard", Shard{Index: 1, Count: 2}, runCounts{planned: 2, missing: 2})
	wantRun("the rest", wholeStudy, runCounts{planned: 2})
	wantRun("a finished study", wholeStudy, runCounts{})

	testkit.OK(os.WriteFile(sweep.cellPath(dir, sweep.cells()[0]), []byte(`{"version": 1, "co`), 0o600))
	wantRun("with a damaged cell", wholeStudy, runCounts{planned: 1})

	sweep.Fingerprint = "another scenario"
	wantRun("with another fingerprint", wholeStudy, runCounts{planned: 4})
}

func TestTheFingerprintFollowsADataFilesContentAndNotItsPlace(t *testing.T) {
	fingerprint := func(powerKW int) string {
		data := "time,power_kw\n"
		for hour := range 24 {
			data += fmt.Sprintf("2025-01-15T%02d:00Z,%d\n", hour, powerKW)
		}
		path := filepath.Join(filepath.Dir(testkit.Write(t, "meter.csv", data)), "scenario.yaml")
		text := `{version: 1, start: 2025-01-15, timezone: UTC, step: 1h, tariff: {import_per_kwh: 0.2},
  members: [{name: m, devices: [{name: base, type: load, power_kw: {file: meter.csv}}]}]}`
		testkit.OK(os.WriteFile(path, []byte(text), 0o600))

		var sweep Sweep
		testkit.OK(sweep.Stamp(testkit.Must(scenario.Load(path))))
		return sweep.Fingerprint
	}

	original := fingerprint(1)
	if fingerprint(1) != original {
		t.Error("a copy in another folder has another fingerprint")
	}
	if fingerprint(2) == original {
		t.Error("other data have the same fingerprint")
	}
}

func TestMergeTakesOnlyAllShardsOfOneStudy(t *testing.T) {
	shardDir := func(s Sweep, index int) string {
		dir := t.TempDir()
		runHourly(t, s, dir, Shard{Index: index, Count: 2})
		return dir
	}
	renamed := smallSweep()
	renamed.Name = "copy.yaml"
	foreign := smallSweep()
	foreign.Fingerprint = "another scenario"
	first := shardDir(smallSweep(), 1)

	dir := t.TempDir()
	merged := testkit.Must(Merge([]string{first, shardDir(renamed, 2)}, dir))
	if len(merged.cells()) != 4 || merged.countMissing(dir) != 0 {
		t.Errorf("the merged study has %d cells, and lacks %d", len(merged.cells()), merged.countMissing(dir))
	}

	shardsByRefusal := map[string][]string{
		"no shard holds size 1, seed 7": {first},
		"this is another study":         {first, shardDir(foreign, 2)},
		"cannot read":                   {first, t.TempDir()},
	}
	for want, shards := range shardsByRefusal {
		_, err := Merge(shards, t.TempDir())
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want bad input with %q", err, want)
		}
	}
}
