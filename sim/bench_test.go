package sim

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/billing"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func builtIn(variant scenario.Variant) *scenario.Scenario {
	file := testkit.Must(scenario.Open(testkit.Root("examples", "minergie.yaml")))
	return testkit.Must(file.Build(variant))
}

func BenchmarkPlan(b *testing.B) {
	for _, houses := range []int{8, 64, 1000} {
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
		members := testkit.Must(firstDayMembers(b, community, terms))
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

// BenchmarkFalseBaseline measures what a member would gain on lived days by signing more than it plans in every slot.
// It uses the same, and the prices of the rounds stay as they are. The gains are for one member and day.
func BenchmarkFalseBaseline(b *testing.B) {
	for _, example := range []string{"minergie.yaml", "green.yaml", "households.yaml"} {
		days := livedDays(b, example)
		for _, paddingW := range []int64{200, 2000} {
			b.Run(fmt.Sprint(example, "/", paddingW, "W"), func(b *testing.B) {
				var gains []float64
				for _, day := range days {
					for member := range day.Entries {
						gains = append(gains, billWithPadding(day, member, 0)-billWithPadding(day, member, paddingW))
					}
				}
				b.ReportMetric(stat.Mean(gains, nil), "mean-gain")
				b.ReportMetric(slices.Max(gains), "highest-gain")
			})
		}
	}
}

// livedDays are an example's first day with each of ten seeds, as the chain has them.
func livedDays(b *testing.B, example string) []*chain.Day {
	var days []*chain.Day
	for seed := range int64(10) {
		file := testkit.Must(scenario.Open(testkit.Root("examples", example)))
		s := testkit.Must(file.Build(scenario.Variant{Seed: new(seed + 1), Days: 1}))
		options := Options{
			Protocol: consensus.Rounds, Strategies: onlyCooperative, Tracking: agent.TrackLocal, ForecastError: 1,
			Out: b.TempDir(), KeepChain: true,
		}
		testkit.Must(Run(b.Context(), s, options))

		dir := filepath.Join(options.Out, KeptChain)
		deployment := testkit.Must(operator.ReadDeployment(filepath.Join(dir, operator.DeploymentFile)))
		node := testkit.Must(devchain.Start(devchain.Config{Dir: dir}))
		follower := chain.Bind(chain.Attach(node.Attach()), deployment).Follow()
		testkit.OK(follower.Sync(b.Context()))
		testkit.OK(node.Close())
		days = slices.AppendSeq(days, maps.Values(follower.View().Days))
	}
	return days
}

func billWithPadding(day *chain.Day, member int, paddingW int64) float64 {
	padded := *day
	padded.Plan = slices.Clone(day.Plan)
	entry := day.Entries[member]
	baselineW := chain.Unpack(entry.Baseline)
	for slot := range baselineW {
		baselineW[slot] += paddingW
		padded.Plan[slot] += paddingW
	}
	entry.Baseline = chain.Pack(baselineW)

	bill := billing.NewLedger(&padded).Bill(entry, int64(day.Frame.LargestW))
	return chain.ToCoins(round(bill.Energy) + round(bill.Penalty) - round(bill.Reward))
}
