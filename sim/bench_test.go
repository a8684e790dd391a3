package sim

import (
	"fmt"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func builtIn(variant scenario.Variant) *scenario.Scenario {
	file := testkit.Must(scenario.Open(testkit.Root("examples", "minergie.yaml")))
	return testkit.Must(file.Build(variant))
}

func BenchmarkPlan(b *testing.B) {
	for _, houses := range []int{8, 64} {
		b.Run(fmt.Sprint(houses), func(b *testing.B) {
			s := builtIn(scenario.Variant{Houses: houses})
			for b.Loop() {
				testkit.Must(Plan(b.Context(), s, Options{Protocol: consensus.Rounds}))
			}
		})
	}
}

// BenchmarkSimulate plans, lives and bills one cooperative day of 100 houses.
func BenchmarkSimulate(b *testing.B) {
	s := builtIn(scenario.Variant{Houses: 100})
	options := Options{
		Protocol:      consensus.Rounds,
		Strategies:    []results.Strategy{results.Cooperative},
		Tracking:      agent.TrackLocal,
		ForecastError: 1,
	}
	for b.Loop() {
		testkit.Must(Simulate(b.Context(), s, options))
	}
}

// BenchmarkAnswerInARound plays the relaxed rounds of a green community of 8 houses
// and a windmill, and times the first house's answers. Rounds that ask for a bound
// take a second solve, and are left out.
func BenchmarkAnswerInARound(b *testing.B) {
	s := builtIn(scenario.Variant{PVShare: new(0.0), EVShare: new(0.0), Programme: scenario.Green})
	terms := Guidance(s, 0, consensus.Rounds, 0)
	community := testkit.Must(newFleet(s, results.Cooperative, Options{}, asForecast))
	b.ReportAllocs()
	b.StopTimer()
	b.ResetTimer()

	for timed := 0; timed < b.N; {
		members := testkit.Must(community.newMembers(b.Context(), 0, terms))
		coordinator := consensus.NewCoordinator(terms)
		for timed < b.N && coordinator.Signal().Stage <= consensus.Relax {
			signal := coordinator.Signal()
			if signal.Stage == consensus.Relax && !signal.Bound {
				timed++
				b.StartTimer()
			}
			first := testkit.Must(members[0].Answer(signal))
			b.StopTimer()

			var sum consensus.Report
			sum.Add(first)
			for _, other := range members[1:] {
				sum.Add(testkit.Must(other.Answer(signal)))
			}
			coordinator.AdvanceEncoded(sum.Encode())
		}
	}
}
