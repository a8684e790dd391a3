package sim

import (
	"bytes"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

var (
	protocols       = map[string]consensus.Protocol{"rounds": consensus.Rounds, "turns": consensus.Turns}
	trackingModes   = []agent.Tracking{agent.TrackNone, agent.TrackLocal, agent.TrackCommunity}
	onlyCooperative = []results.Strategy{results.Cooperative}
)

// outcome is a simulation with its files read back.
type outcome struct {
	results.Summary
	traces
	dir string
}

// traces hold a value for each slot, under the key "member/device".
type traces struct {
	powers map[string][]float64
	states map[string][]float64
}

// simulate uses the Rounds protocol unless the options name another.
func simulate(t *testing.T, simulation Simulation, s *scenario.Scenario, options Options) outcome {
	t.Helper()
	options.Out = t.TempDir()
	if options.Protocol == 0 {
		options.Protocol = consensus.Rounds
	}
	recorder, err := simulation(t.Context(), s, options)
	if err != nil {
		t.Fatal(err)
	}
	return outcome{
		Summary: recorder.Summary,
		traces:  readTraces(options.Out, "devices.csv"),
		dir:     options.Out,
	}
}

func plan(t *testing.T, text string) outcome {
	t.Helper()
	return simulate(t, Plan, parse(text), Options{})
}

func parse(text string) *scenario.Scenario {
	file := testkit.Must(scenario.Parse("test.yaml", []byte(text)))
	return testkit.Must(file.Build(scenario.Variant{}))
}

func readFile(dir, name string) []byte {
	return testkit.Must(os.ReadFile(filepath.Join(dir, name)))
}

// readRows gives each row of a CSV file by its columns' names.
func readRows(dir, name string) []map[string]string {
	lines := testkit.Must(csv.NewReader(bytes.NewReader(readFile(dir, name))).ReadAll())
	header := lines[0]
	var rows []map[string]string
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, column := range header {
			row[column] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func number(text string) float64 {
	return testkit.Must(strconv.ParseFloat(text, 64))
}

func readTraces(dir, name string) traces {
	read := traces{powers: map[string][]float64{}, states: map[string][]float64{}}
	for _, row := range readRows(dir, name) {
		key := row["member"] + "/" + row["device"]
		read.powers[key] = append(read.powers[key], number(row["power_kw"]))
		if row["state"] != "" {
			read.states[key] = append(read.states[key], number(row["state"]))
		}
	}
	return read
}

// netKW sums a member's devices in each slot. The empty name is the whole community.
func (tr traces) netKW(member string) []float64 {
	var net []float64
	for key, powers := range tr.powers {
		if member != "" && !strings.HasPrefix(key, member+"/") {
			continue
		}
		if net == nil {
			net = make([]float64, len(powers))
		}
		for slot, kW := range powers {
			net[slot] += kW
		}
	}
	return net
}

// details reads the column "planned" or "actual" of details.csv, by quantity.
func (o outcome) details(column string) map[string][]float64 {
	values := map[string][]float64{}
	for _, row := range readRows(o.dir, "details.csv") {
		quantity := row["quantity"]
		values[quantity] = append(values[quantity], number(row[column]))
	}
	return values
}

// wantViolations checks that the plan breaks just these limits, in this order.
func (o outcome) wantViolations(t *testing.T, limits ...string) {
	t.Helper()
	var broken []string
	for _, violation := range o.Violations {
		broken = append(broken, violation.Limit)
	}
	if !slices.Equal(broken, limits) {
		t.Errorf("the violations are %v, want %v", o.Violations, limits)
	}
}

func samePlan(a, b outcome) bool {
	return bytes.Equal(readFile(a.dir, "devices.csv"), readFile(b.dir, "devices.csv"))
}

// between allows for the solver's tolerance and for plans in whole watts.
func between(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	const slack = 0.01
	isBetween := got >= low-slack && got <= high+slack
	if !isBetween {
		t.Errorf("%s is %v, want %v to %v", what, got, low, high)
	}
}

func firstDayMembers(t testing.TB, community *fleet, terms *consensus.Terms) ([]*consensus.Member, error) {
	return newMembers(t.Context(), terms, func(member int) (*planner.Problem, error) {
		return community.newProblem(member, 0)
	})
}
