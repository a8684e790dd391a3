package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestBadInputEndsWithTwo(t *testing.T) {
	t.Chdir(t.TempDir())
	typo := hourly(t, "billing:", "biling:")
	for want, args := range map[string][]string{
		"hourly.yaml:27: unknown key \"biling\"; the nearest known key is billing": {"plan", typo},
		"absent.yaml: cannot read": {"run", "absent.yaml"}, "the nearest is plan": {"plna"}, "not defined: -ot": {"plan", typo, "--ot", "x"},
		"--protocol must be one of": {"plan", "--protocol", "gossip"}, "--forecast-error must be": {"run", "--forecast-error", "NaN"},
		"usage: gridmoot series": {"series"}, "usage: gridmoot plan": {"plan", "a", "b"}, "--sizes takes": {"study", "--sizes", "1,,2"},
		"needs an argument": {"plan", "--out"}, "there is no member": {"export", "--member", "house99"}, "testnet init makes them": {"status"},
		"--days must be": {"plan", "--days", "0"}, "--from and --until": {"flex", "--from", "25:00"}, "runs by rule": {"flex", testkit.Root("examples", "two-boilers.yaml")},
	} {
		says(t, gridmoot(t, 2, args...), want)
	}
	if left := testkit.Must(os.ReadDir(".")); len(left) > 0 {
		t.Errorf("bad input left %v behind", left)
	}
}

func TestFlexWritesBidsAndEnvelope(t *testing.T) {
	t.Chdir(t.TempDir())
	says(t, gridmoot(t, 0, "flex", hourly(t), "--member", "house2", "--from", "16:00", "--prices", "0.5,0.1"), "house2 on 2025-01-15", "at 2 prices from 0.1 to 0.5")
	if bids, envelope := slurp("flex", "bids.csv"), slurp("flex", "envelope.csv"); strings.Count(bids, "\n") != 1+2*24 || strings.Count(envelope, "\n") != 1+24 {
		t.Errorf("%s%s", bids, envelope)
	}
	says(t, slurp("flex", "flex.html"), "Flexibility envelope", "Demand bids")
}

func TestANewcomersFirstCommands(t *testing.T) {
	t.Chdir(t.TempDir())
	says(t, gridmoot(t, 0, "run"), "synthetic", "cooperative", "Certified gap", "windmill1", "Files in results")
	if s := summary("results"); s.Members != 9 || s.Bills[8].Total >= 0 || s.Gap > 0.005 || s.Chain.Gas == 0 {
		t.Errorf("%+v", s)
	}
	says(t, gridmoot(t, 2, "audit"), "--keep-chain")
	gridmoot(t, 0, "init")
	says(t, gridmoot(t, 2, "init"), "left as it is")
	says(t, gridmoot(t, 0, "check", "scenario.yaml"), "9 members")
	gridmoot(t, 0, "plan", "--protocol", "rounds", "results/scenario.resolved.yaml", "--out=again")
	if slurp("again", "devices.csv") != slurp("results", "devices.csv") {
		t.Error("the resolved scenario gives another plan")
	}
	meter := testkit.Write(t, "meter.csv", "Zeit;Bezug [Wh]\n15.01.2025 00:00;250\n15.01.2025 00:15;125,5\n")
	says(t, gridmoot(t, 0, "series", meter, "--timezone", "Europe/Zurich"), "start,value\n2025-01-14T23:00:00Z,1\n2025-01-14T23:15:00Z,0.502\n", "step:   15m")
}

func TestAWeekAcrossAClockChange(t *testing.T) {
	out := t.TempDir()
	gridmoot(t, 0, "run", testkit.Root("examples", "week.yaml"), "--out", out, "--keep-chain", "--tracking", "community")
	if s := summary(out); s.Days != 7 || s.Slots != 7*24+1 {
		t.Errorf("%d days and %d slots", s.Days, s.Slots)
	}
	mornings := 0
	for line := range strings.Lines(slurp(out, "actual.csv")) {
		var kW, kWh float64
		if _, numbers, found := strings.Cut(line, ",commuter,car,"); found && line[11:16] == "06:00" {
			if testkit.Must(fmt.Sscanf(numbers, "%g,%g", &kW, &kWh)); kWh >= 49.99 {
				mornings++
			}
		}
	}
	if mornings != 7 {
		t.Errorf("the car left charged on %d mornings", mornings)
	}
	says(t, gridmoot(t, 0, "audit", out), "agrees", "7 settled days")
	rows := strings.SplitAfter(slurp(out, "bills.csv"), "\n")
	rows[3], rows[5] = strings.Replace(rows[3], ".", "1.", 1), ""
	testkit.OK(os.WriteFile(filepath.Join(out, "bills.csv"), []byte(strings.Join(rows, "")), 0o600))
	says(t, gridmoot(t, 1, "audit", out), "bills.csv:4: energy is", "is missing", "2 differences")
}

func TestHostileNamesDoNoHarm(t *testing.T) {
	dir, members := t.TempDir(), "members:\n"
	for _, name := range []string{"<script>alert(1)</script>", "=1+1", "../x", "x", `a,"b"`} {
		members += fmt.Sprintf("  - {name: %[1]q, devices: [{name: %[1]q, type: load, power_kw: 1}]}\n", name)
	}
	path, out := hourly(t, "fleets:", members+"fleets:"), filepath.Join(dir, "out")
	gridmoot(t, 0, "run", path, "--out", out, "--keep-chain")
	gridmoot(t, 0, "audit", out)
	says(t, slurp(out, "devices.csv"), ",'=1+1,'=1+1,", `,"a,""b""",`)
	says(t, slurp(out, "bills.csv"), ",'=1+1,")
	if strings.Contains(slurp(out, "report.html"), "<script>alert") || strings.Contains(gridmoot(t, 0, "export", path), "script") {
		t.Error("a name became markup")
	}
	gridmoot(t, 0, "testnet", "init", path, "--out", filepath.Join(dir, "net"))
	if made := testkit.Must(filepath.Glob(filepath.Join(dir, "net", "members", "*"))); len(made) != 9 || len(testkit.Must(os.ReadDir(filepath.Join(dir, "net")))) != 2 {
		t.Errorf("the folders are %v", made)
	}
}

func TestStudyIsTheSameResumedOrMerged(t *testing.T) {
	path := hourly(t)
	t.Chdir(t.TempDir())
	study := func(out string, more ...string) []string {
		return append([]string{"study", path, "--sizes", "1,2,24", "--seeds", "3", "--base-load", "true,false", "--out", out}, more...)
	}
	gridmoot(t, 0, study("whole")...)
	whole := slurp("whole", "study.csv")
	if says(t, whole, "size,seed,strategy,cost,peak_kw,par,local_use,rounds,gap,", "\n24,3,thermostat,"); strings.Count(whole, "\n") != 1+3*3*2*3 {
		t.Errorf("study.csv is\n%s", whole)
	}
	says(t, slurp("whole", "figures", "peak-reduction-1.pdf"), "%PDF")

	killed := process(t.Context(), study("resumed")...)
	testkit.OK(killed.Start())
	for len(testkit.Must(filepath.Glob("resumed/cells/*.json"))) < 7 {
		time.Sleep(time.Millisecond)
	}
	_, _ = killed.Process.Kill(), killed.Wait()
	gridmoot(t, 0, study("resumed")...)

	for _, shard := range []string{"0", "1", "2"} {
		gridmoot(t, 0, study(shard, "--shard", shard+"/3")...)
	}
	says(t, gridmoot(t, 2, "merge", "0", "1", "--out", "merged"), "is one missing")
	gridmoot(t, 0, "merge", "0", "1", "2", "--out", "merged")
	if slurp("resumed", "study.csv") != whole || slurp("merged", "study.csv") != whole {
		t.Error("the studies differ")
	}
}

func TestCityLearnRunsForAYear(t *testing.T) {
	dir := t.TempDir()
	says(t, gridmoot(t, 0, "import", "citylearn", testkit.Shared(t, "data/community/citylearn_challenge_2022_phase_1"), "--out", dir), "5 members, 364 days", "Left out")
	says(t, slurp(dir, "scenario.yaml"), "start: 2016-08-01", "capacity_kwh: 6.4")
	for column, want := range map[string]float64{
		"price": 2392.63, "carbon": 1371.209, "load 1": 10583.353, "load 2": 9353.601, "load 3": 7170.435, "load 4": 10793.18, "load 5": 8807.643,
		"pv 1": 4 * 1803.124137, "pv 2": 4 * 1355.822509, "pv 3": 4 * 1454.516941, "pv 4": 5 * 1222.050682, "pv 5": 4 * 1516.910305,
	} {
		for line := range strings.Lines(gridmoot(t, 0, "series", filepath.Join(dir, "citylearn.csv"), "--column", column)) {
			var x float64
			if _, value, found := strings.Cut(line, ":00Z,"); found && line[0] == '2' {
				testkit.Must(fmt.Sscan(value, &x))
			}
			want -= x
		}
		if math.Abs(want) > 1e-3 {
			t.Errorf("%s is off by %v", column, want)
		}
	}
	gridmoot(t, 0, "plan", filepath.Join(dir, "scenario.yaml"), "--out", dir)
	if s := summary(dir); s.Slots != 364*24 || s.Cost > 0.9*s.Thermostat.Cost || *s.CarbonKg > *s.Thermostat.CarbonKg {
		t.Errorf("%+v", s)
	}
}
