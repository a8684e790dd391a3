package sim

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var protocols = map[string]consensus.Protocol{"rounds": consensus.Rounds, "turns": consensus.Turns}

func parse(text string) *scenario.Scenario {
	return testkit.Must(testkit.Must(scenario.Parse("test.yaml", []byte(text))).Build(scenario.Variant{}))
}

// outcome is a simulation with its files read back.
type outcome struct {
	results.Summary
	dir            string
	powers, states map[string][]float64 // by member/device
}

func readTraces(path string) (powers, states map[string][]float64) {
	file := testkit.Must(os.Open(path))
	defer func() { _ = file.Close() }()
	powers, states = map[string][]float64{}, map[string][]float64{}
	for _, row := range testkit.Must(csv.NewReader(file).ReadAll())[1:] {
		key := row[1] + "/" + row[2]
		if powers[key] = append(powers[key], testkit.Must(strconv.ParseFloat(row[3], 64))); row[4] != "" {
			states[key] = append(states[key], testkit.Must(strconv.ParseFloat(row[4], 64)))
		}
	}
	return powers, states
}

func simulate(t *testing.T, run Simulation, s *scenario.Scenario, o Options) outcome {
	t.Helper()
	if o.Out = t.TempDir(); o.Protocol == 0 {
		o.Protocol = consensus.Rounds
	}
	r, err := run(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	out := outcome{Summary: r.Summary, dir: o.Out}
	out.powers, out.states = readTraces(filepath.Join(o.Out, "devices.csv"))
	return out
}

func plan(t *testing.T, text string) outcome {
	t.Helper()
	return simulate(t, Plan, parse(text), Options{})
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}
