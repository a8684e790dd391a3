package planner_test

import (
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

func mpsText(t *testing.T, o planner.Objective, whole bool, buildings ...planner.Building) string {
	t.Helper()
	var problems []*planner.Problem
	for _, b := range buildings {
		problems = append(problems, newProblem(t, b, firstHours(len(o.Price))))
	}

	var text strings.Builder
	if err := planner.WriteMPS(&text, problems, o, whole); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestMPSNamesEachBuildingsPowerAndTheTotal(t *testing.T) {
	text := mpsText(t, prices(1, 7), false, house(load(1, 2)), house(job(2, 1)))

	for _, want := range []string{"b1_net1 is_total1 -1\n", "b2_net1 is_total1 -1\n", "total1 cost 7\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("there is no line %q in\n%s", want, text)
		}
	}
}

func TestHiGHSFindsTheOptimaOfExportedProblems(t *testing.T) {
	wasteful := battery(1, 1)
	wasteful.InitialKWh = 1
	wasteful.ChargeEfficiency = 0.5
	wasteful.DischargeEfficiency = 0.5

	cases := []struct {
		name           string
		objective      planner.Objective
		buildings      []planner.Building
		relaxed, whole float64
	}{
		{
			name:      "a full battery that can waste 0.6 kW",
			objective: prices(-1),
			buildings: []planner.Building{house(wasteful)},
			relaxed:   -0.6,
			whole:     0,
		},
		{
			name:      "a charger that needs 0.5 kWh and takes at least 2 kW",
			objective: prices(2, 1),
			buildings: []planner.Building{house(charger(10, 0.5))},
			relaxed:   0.5,
			whole:     2,
		},
		{
			name:      "a job of which half can avoid its own building's export fee",
			objective: planner.Objective{Price: []float64{3, 2}, ExportFee: 3},
			buildings: []planner.Building{house(load(1, 0)), house(load(-1, 0), job(2, 2))},
			relaxed:   5,
			whole:     6,
		},
	}
	for _, c := range cases {
		relaxed := testkit.Write(t, "relaxed.mps", mpsText(t, c.objective, false, c.buildings...))
		whole := testkit.Write(t, "whole.mps", mpsText(t, c.objective, true, c.buildings...))

		optima := testkit.HiGHS(t, relaxed, whole)
		near(t, "the relaxed optimum of "+c.name, optima[0].Objective, c.relaxed)
		near(t, "the whole-number optimum of "+c.name, optima[1].Objective, c.whole)
	}
}
