package consensus

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// BenchmarkSolveInARound repeats the objectives that the first of 8 houses meets
// in the relaxed rounds of a green community with a windmill.
func BenchmarkSolveInARound(b *testing.B) {
	s := testkit.Must(testkit.Must(scenario.Open("")).Build(scenario.Variant{PVShare: new(0.0), EVShare: new(0.0), Programme: scenario.Green}))
	terms := &Terms{Protocol: Rounds, Members: len(s.Members), Hours: 0.25, Import: s.Tariff.Import, Export: s.Tariff.Export, Quadratic: s.Tariff.Quadratic}
	var members []*Member
	for i, m := range s.Members {
		members = append(members, NewMember(terms, i, testkit.Must(planner.NewProblem(m.Building, m.Start(s.Calendar), s.Horizon(0)))))
	}
	var objectives []planner.Objective
	house := members[0]
	for c := NewCoordinator(terms); c.Signal().Stage <= Relax; {
		var sum Report
		for _, m := range members {
			sum.Add(testkit.Must(m.Answer(c.Signal())))
		}
		if c.Signal().Stage == Relax {
			clone := func(values []float64) []float64 { return append([]float64(nil), values...) }
			objectives = append(objectives, planner.Objective{Price: clone(house.price), Toward: clone(house.centre), Pull: clone(house.pull)})
		}
		c.Advance(sum)
	}
	b.ReportAllocs()
	for round := 0; b.Loop(); round++ {
		testkit.OK(house.problem.Relax(objectives[round%len(objectives)]))
	}
}
