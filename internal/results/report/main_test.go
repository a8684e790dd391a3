package report_test

import (
	"context"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim"
)

// TestMain lends package sim to the tests inside package report.
func TestMain(m *testing.M) {
	report.PlanDays = simulation(sim.Plan, sim.Options{})
	report.LiveDays = simulation(sim.Simulate, sim.Options{Tracking: "none", ForecastError: 1})
	m.Run()
}

func simulation(simulate sim.Simulation, usual sim.Options) report.Simulation {
	return func(ctx context.Context, text, out string, strategies []results.Strategy) (*results.Recorder, error) {
		options := usual
		options.Out = out
		options.Strategies = strategies
		file := testkit.Must(scenario.Parse("test.yaml", []byte(text)))
		return simulate(ctx, testkit.Must(file.Build(scenario.Variant{})), options)
	}
}
