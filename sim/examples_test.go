package sim

import (
	"bytes"
	"log/slog"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func example(name string, days int) *scenario.Scenario {
	return testkit.Must(testkit.Must(scenario.Open(testkit.Root("examples", name+".yaml"))).Build(scenario.Variant{Days: days}))
}

func TestExamplesRunWithNoFallback(t *testing.T) {
	for _, name := range []string{"two-boilers", "office-microgrid", "demand-charges", "grid-events", "energy-hub", "hydrogen", "ev-parking"} {
		var log bytes.Buffer
		s := example(name, 1)
		out := simulate(t, Run, s, Options{Tracking: agent.TrackCommunity, ForecastError: 1, Log: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelWarn}))})
		if log.Len() > 0 || len(s.Warnings) > 0 || !sameFile(out.dir, simulate(t, Plan, s, Options{}).dir, "devices.csv") {
			t.Errorf("%s warns, or its plan differs: %v %s", name, s.Warnings, &log)
		}
	}
}

// The examples show what their papers found.
func TestExamplesRankTheirControllers(t *testing.T) {
	for name, cheaper := range map[string][][2]int{
		"two-boilers": {{2, 1}, {5, 3}}, "office-microgrid": {{0, 1}, {4, 3}, {4, 0}, {6, 5}}, "demand-charges": {{1, 0}, {2, 1}, {4, 3}, {5, 4}}, "hydrogen": {{1, 0}},
	} {
		s := example(name, 0)
		members := testkit.Must(Plan(t.Context(), s, Options{Protocol: consensus.Rounds})).Plan.Members
		cost := func(f results.MemberFigures) float64 { return f.GridCost + f.OwnCost }
		for _, pair := range cheaper {
			if a, b := cost(members[pair[0]]), cost(members[pair[1]]); a >= b {
				t.Errorf("%s: %s costs %v, and %s only %v", name, s.Members[pair[0]].Name, a, s.Members[pair[1]].Name, b)
			}
		}
		if name == "hydrogen" && members[1].SelfConsumption < 0.7999 {
			t.Errorf("the target of 80%% is missed: %v", members[1].SelfConsumption)
		}
	}
}
