package results

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner/device"
)

// oneLine has both members at the end of 300 m of pure resistance. With P in kW, their voltage solves
// V² − V + P/100 = 0: it is 0.9 at 9 kW and 1.1 at −11 kW, and there is none above 25 kW. The line is rated for 10 kW
// at 1 pu.
func oneLine() *network.Area {
	line := network.Branch{Index: 4, To: 1, Impedance: 10, Ratio: 1, RatedFrom: 0.01, RatedTo: 0.01, LengthKM: 0.3}
	return &network.Area{
		Network: &network.Network{
			Buses:    []network.Bus{{Index: 10, KV: 0.4}, {Index: 11, Name: "=far, end", KV: 0.4}},
			Branches: []network.Branch{line},
			Slacks:   []network.Slack{{Voltage: 1}},
		},
		Limits: network.Limits{MinPU: 0.95, MaxPU: 1.1, LoadingPercent: 80},
		Seats:  []network.Seat{{Member: "home", Bus: 1}, {Member: "farm", Bus: 1}},
	}
}

// strainingTraces give 0.9 pu, 1.1 pu, and no flow at all. The farm leaves 2 of 8 kWh unused.
func strainingTraces(day int) []*physics.Trace {
	farm := trace(day, -1, -11)
	farm.Curtailment = physics.Curtailment{AvailableKWh: 8, CurtailedKWh: 2}
	return []*physics.Trace{trace(day, 10, 0, 30), farm}
}

func recordOnOneLine(dir string, tracking *Tracking, days ...Day) *Recorder {
	c := homeAndFarm()
	c.Network = oneLine()
	c.Members[1].Devices[0].(*device.Generator).Curtailable = true
	r := testkit.Must(NewRecorder(c, dir, consensus.Rounds, tracking))
	for _, day := range days {
		testkit.OK(r.Add(day))
	}
	return r
}

func strainingDay(index int) Day {
	day := plannedDay(index)
	day.Plan = strainingTraces(index)
	return day
}

func wantLines(t *testing.T, dir, name string, count int, some ...string) {
	t.Helper()
	lines := strings.Split(strings.TrimSuffix(readFile(dir, name), "\n"), "\n")
	if len(lines) != count {
		t.Errorf("%s has %d lines, want %d", name, len(lines), count)
	}
	for _, line := range some {
		if !slices.Contains(lines, line) {
			t.Errorf("%s lacks the line %s", name, line)
		}
	}
}

func TestPlansGoThroughTheFlow(t *testing.T) {
	dir := t.TempDir()
	r := recordOnOneLine(dir, nil, strainingDay(0), strainingDay(1))

	wantLines(t, dir, NetworkFile, 1+3*testDays*slotsPerDay,
		"cooperative,2025-01-15T00:00:00Z,0.9000000,1.0000000,100,0,1,11,10,4,",
		"cooperative,2025-01-15T00:30:00Z,1.0000000,1.1000000,100,0,1,10,11,4,",
		"cooperative,2025-01-16T01:00:00Z,,,,,,,,,")
	wantLines(t, dir, SeatsFile, 3, `home,11,"'=far, end",300`)
	wantLines(t, dir, CurtailmentFile, 4, `cooperative,farm,11,"'=far, end",300,16,4,0.25`)

	violations := r.Summary.Violations
	for i, want := range []Violation{
		{Limit: "min_pu", FirstTime: "2025-01-15T00:00:00Z", Worst: 0.05, Unit: "pu"},
		{Limit: "max_loading_percent", FirstTime: "2025-01-15T00:00:00Z", Worst: 20, Unit: "%"},
		{Limit: "no_convergence", FirstTime: "2025-01-15T01:00:00Z", Worst: 2, Unit: "slots"},
	} {
		want.Member = WholeCommunity
		want.Device = "network"
		got := violations[i]
		got.Worst = math.Round(1e5*got.Worst) / 1e5
		if got != want || len(violations) != 3 {
			t.Errorf("violation %d of %d is %v, want %v of 3", i, len(violations), got, want)
		}
	}

	figures := r.Summary.Network
	testkit.Near(t, "the losses", figures.LossKWh, 2, 1e-6)
	wantNear(t, "the curtailment", figures.CurtailedKWh, 4)
	if figures.SlotsBeyondLimits != 6 || figures.MinPU.Index != 11 || figures.TrafoLoadingPercent != nil {
		t.Errorf("the figures are %+v", figures)
	}
	if r.Summary.Individual.Network.SlotsBeyondLimits != 0 || r.Plan.Course.Highest.Slot != 1 {
		t.Error("a rival shares the plan's slots beyond the limits, or the highest slot is not the second")
	}
}

func TestLivedDaysAndTheirPlansHaveAFileEach(t *testing.T) {
	dir := t.TempDir()
	day := livedDay(0)
	day.Lived.Actual = strainingTraces(0)
	day.Others = nil
	day.Alike = []Strategy{Thermostat, Individual}
	s := recordOnOneLine(dir, &Tracking{}, day).Summary

	wantLines(t, dir, NetworkFile, 1+3*slotsPerDay, "thermostat,2025-01-15T01:00:00Z,,,,,,,,,")
	wantLines(t, dir, networkPlanFile, 1+2*slotsPerDay)
	if len(s.Violations) != 0 || len(s.Tracking.Violations) != 3 || len(s.Lived[Individual].Network.Violations) != 3 {
		t.Errorf("the plan misses %v, and the lived day %v", s.Violations, s.Tracking.Violations)
	}

	record(dir, plannedDay(0))
	for _, pattern := range []string{"network*", SeatsFile, CurtailmentFile} {
		stale := testkit.Must(filepath.Glob(filepath.Join(dir, pattern)))
		if stale != nil {
			t.Errorf("a run with no network leaves %v", stale)
		}
	}
	if strings.Contains(readFile(dir, SummaryFile), "network") {
		t.Error("a summary with no network mentions one")
	}
}

func TestASampleJoinsItsRunsFlows(t *testing.T) {
	var sample Sample
	for _, day := range []Day{plannedDay(0), strainingDay(0), strainingDay(0)} {
		sample.Add(recordOnOneLine("", nil, day))
	}

	figures := sample.Summary().Network
	testkit.Near(t, "the lowest voltage", figures.MinPU.Value, 0.9, 1e-6)
	if figures.SlotsBeyondLimits != 6 || figures.Violations[2].Worst != 2 {
		t.Errorf("the figures are %+v, want 6 slots beyond the limits and 2 with no flow", figures)
	}
}

func TestDistancesTakeTheShortestWayFromTheTransformer(t *testing.T) {
	tree := newTree(&network.Network{
		Buses: make([]network.Bus, 6),
		Branches: []network.Branch{
			{From: 0, To: 1, LengthKM: 5},
			{From: 1, To: 2, Kind: network.Transformer},
			{From: 2, To: 4, LengthKM: 0.5},
			{From: 2, To: 3, LengthKM: 0.125},
			{From: 4, To: 3, LengthKM: 0.25},
			{From: 2, To: 5, LengthKM: 0.001, OpenTo: true},
		},
		Ties:   []network.Tie{{From: 5, To: 4}},
		Slacks: []network.Slack{{Bus: 0}},
	})
	for bus, want := range []float64{0, 5000, 0, 125, 375, 375} {
		wantNear(t, "a bus's distance", tree.Ways[bus].DistanceM, want)
	}
}
