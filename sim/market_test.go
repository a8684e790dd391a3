package sim

import (
	"fmt"
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// A bakery draws 3 kW and a mill gives 1 kW. The community imports, so a kWh is worth 0.25 to both.
func TestEverySimulationWritesTheSavings(t *testing.T) {
	const want = "member,bill,alone,saving\nbakery,18.000000,18.000000,0.000000\nmill,-6.000000,-1.200000,4.800000\n"
	text := change(hourly, "version: 1", "version: 2") + "tariff: {import_per_kwh: 0.25, export_per_kwh: 0.05}\n" +
		"members:\n" + member("bakery", baseLoad(3)) + member("mill", "{name: d, type: generator, power_kw: 1}")

	for name, simulation := range map[string]Simulation{"plan": Plan, "simulate": Simulate, "run": Run} {
		out := simulate(t, simulation, parse(text), Options{Tracking: agent.TrackNone})
		got := string(readFile(out.dir, results.SavingsFile))
		if got != want {
			t.Errorf("%s writes\n%swant\n%s", name, got, want)
		}
	}
}

// A transformer's limit and the local fee are left out: the one can make prices that nobody faces alone, and the other
// is not billed.
func TestSweepNobodyPaysMoreOnThePlanThanAlone(t *testing.T) {
	const moreCharges = "  quadratic_per_kw2h: 0.01\n  fixed_per_day: 3\nfleets:"
	texts := []string{village(2), change(village(2), "fleets:", moreCharges)}
	for seed := range *sweepSeeds {
		drawn := drawCommunity(ordinary, seed)
		drawn.Grid = nil
		drawn.Tariff["local_per_kwh"] = 0
		if seed%3 == 0 {
			drawn.Tariff["peak_per_kw"] = 0.5
		}
		texts = append(texts, drawn.text())
	}

	for i, text := range texts {
		out := plan(t, text)
		const wattRounding = 0.005
		gap := out.Cost - out.LowerBound + wattRounding
		billed := 0.0
		for _, row := range readRows(out.dir, results.SavingsFile) {
			billed += number(row["bill"])
			if number(row["saving"]) < -gap {
				t.Errorf("community %d: %v, and the certified gap is %v", i, row, gap)
			}
		}
		testkit.Near(t, fmt.Sprint("the bills of community ", i), billed, out.Cost-out.OwnCost, 1e-4)
	}
}

// A spoiler changes a member's answer to a signal. A nil answer is not heard.
type spoiler func(consensus.Signal, consensus.Report) *consensus.Report

// negotiateWith plays the rounds with a first member whose answers are changed.
func negotiateWith(t *testing.T, text string, spoil spoiler) float64 {
	s := parse(text)
	terms := Guidance(s, 0, consensus.Rounds, 0)
	community := testkit.Must(newFleet(s, results.Cooperative, Options{}, asForecast))
	members := testkit.Must(firstDayMembers(t, community, terms))

	coordinator := consensus.NewCoordinator(terms)
	for coordinator.Signal().Stage != consensus.Done {
		signal := coordinator.Signal()
		sum := consensus.Report{Watts: make([]int64, terms.Slots())}
		for place, member := range members {
			answer := new(testkit.Must(member.Answer(signal)))
			if place == 0 {
				answer = spoil(signal, *answer)
			}
			if answer != nil {
				sum.Add(*answer)
			}
		}
		coordinator.AdvanceEncoded(sum.Encode())
	}
	return coordinator.Cost()
}

// The member that holds out uses nothing, so the others' best plan is the same with it or without it.
func TestOthersCooperateWhenOneMemberHoldsOut(t *testing.T) {
	text := change(hourly, "version: 1", "version: 2") +
		"tariff: {import_per_kwh: {daily: [0.3, 0.1, 0.2, 0.4]}, quadratic_per_kw2h: 0.01}\n" + home(baseLoad(0)) +
		member("a", overnightCar) + member("b", battery) + member("c", spikyLoad)
	honest := plan(t, text)
	gain := honest.PeakAware.Cost - honest.Cost
	between(t, "the gain from cooperation", gain, 1, math.Inf(1))

	for name, spoil := range map[string]spoiler{
		"is silent": func(consensus.Signal, consensus.Report) *consensus.Report { return nil },
		"answers only the first round": func(signal consensus.Signal, report consensus.Report) *consensus.Report {
			return onlyIf(signal.Stage == consensus.Begin, report)
		},
		"answers only for plans alone": func(signal consensus.Signal, report consensus.Report) *consensus.Report {
			return onlyIf(signal.Stage == consensus.Compare, report)
		},
		"calls only plans alone feasible": func(signal consensus.Signal, report consensus.Report) *consensus.Report {
			if signal.Stage != consensus.Begin && signal.Stage != consensus.Compare {
				report.Feasible = 0
			}
			return &report
		},
	} {
		testkit.Near(t, "the cost if one member "+name, negotiateWith(t, text, spoil), honest.Cost, gain/20)
	}
}

func onlyIf(isHeard bool, report consensus.Report) *consensus.Report {
	if !isHeard {
		return nil
	}
	return &report
}
