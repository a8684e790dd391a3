package sim

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim/control"
)

// These tests are about a controller that plays among Gridmoot's agents.

func hourlyHouseholds() *scenario.Scenario {
	return parse(change(change(scenario.BuiltIn, "step: 15m", "step: 1h"), "days: 1", "days: 2"))
}

func followPlan(now *control.Observation) (control.Setpoints, error) {
	if now.Plan == nil {
		return nil, nil
	}
	return now.Plan.Set, nil
}

func allBut(s *scenario.Scenario, name string) (names []string) {
	for _, member := range s.Members {
		if member.Name != name {
			names = append(names, member.Name)
		}
	}
	return names
}

func TestAControllerThatFollowsThePlanIsACooperativeMember(t *testing.T) {
	for _, tracking := range trackingModes {
		checkFollowing(t, hourlyHouseholds(), "house2", tracking)
		checkFollowing(t, parse(fmt.Sprintf(comingAndGoing, "market")), "late", tracking)
		checkFollowing(t, parse(fmt.Sprintf(sharedBattery, "pro_rata")), "store", tracking)
	}
}

func checkFollowing(t *testing.T, s *scenario.Scenario, member string, tracking agent.Tracking) {
	t.Helper()
	options := Options{Tracking: tracking, ForecastError: 1, Strategies: results.Attainable}
	want := simulate(t, Simulate, s, options)
	options.Agents = allBut(s, member)
	got := controlled(t, s, options, followPlan)

	what := fmt.Sprintf("%s with %s tracking: ", member, tracking)
	testkit.Near(t, what+"the total", got.Lived[results.Controller].Total, want.Lived[results.Cooperative].Total, 1e-9)
	for strategy, figures := range want.Lived {
		testkit.Near(t, what+string(strategy), got.Lived[strategy].Total, figures.Total, 0)
	}
	for i, bill := range want.Bills {
		testkit.Near(t, what+"the bill of "+bill.Member, got.Bills[i].Total, bill.Total, 1e-6)
		testkit.Near(t, what+"the days' bills of "+bill.Member, sumOfBills(got, bill.Member), bill.Total, 1e-6)
	}
}

func sumOfBills(e episode, member string) (total float64) {
	for _, now := range e.seen[1:] {
		total += now.Last.Bills[member]
	}
	return total
}

func TestLeavingEveryMemberToAnAgentIsCooperation(t *testing.T) {
	s := hourlyHouseholds()
	options := Options{Tracking: agent.TrackCommunity, ForecastError: 1, Strategies: onlyCooperative}
	options.Agents = allBut(s, "")
	lived := controlled(t, s, options, setNothing).Lived
	testkit.Near(t, "the total", lived[results.Controller].Total, lived[results.Cooperative].Total, 0)
}

func TestAgentsAnswerAControllerThatLeavesThePlan(t *testing.T) {
	// The controller's member draws 10 kW that nobody planned, and the other has a battery.
	const heater = `{name: d, type: battery, capacity_kwh: 999, initial_kwh: 0, charge_kw: 10, discharge_kw: 0}`
	s := parse(hourly + "tariff: {import_per_kwh: 0.2, export_per_kwh: 0, quadratic_per_kw2h: 0.02}\n" +
		home(heater) + member("n", baseLoad(5), battery))
	drawInTheMorning := func(now *control.Observation) (control.Setpoints, error) {
		if now.Slot >= 8 && now.Slot < 10 {
			return control.Setpoints{"m": {"d": 10}}, nil
		}
		return control.Setpoints{"m": {"d": 0}}, nil
	}

	options := Options{Tracking: agent.TrackCommunity, Agents: []string{"n"}}
	e := controlled(t, s, options, drawInTheMorning)
	testkit.Near(t, "the battery before the surprise", e.lastOf(8).AppliedKW["n"]["d"], 0, 0.1)
	between(t, "the battery after it", e.lastOf(9).AppliedKW["n"]["d"], -10, -1)
}

func TestASavingAtTheCostOfComfortIsMarked(t *testing.T) {
	options := Options{ForecastError: 1, Strategies: []results.Strategy{results.Thermostat}}
	e := controlled(t, hourlyHouseholds(), options, always("house8", "heating", 0))
	between(t, "the saving", e.Controlled.Saving.Amount, 0.01, 10)
	between(t, "the extra discomfort", *e.Controlled.ExtraDiscomfortKH, 5, 50)

	verdict := report.ControllerVerdict(e.Summary, "\n")
	if !strings.Contains(verdict, "thermostat, but with less comfort.\n") {
		t.Errorf("the verdict is %s", verdict)
	}
}
