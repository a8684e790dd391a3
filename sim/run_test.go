package sim

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

func TestRunHasThePlanOfPlan(t *testing.T) {
	s := parse(village(2))
	for name, protocol := range protocols {
		options := Options{Protocol: protocol, Tracking: agent.TrackNone, ForecastError: 1}
		planned := simulate(t, Plan, s, options)
		ran := simulate(t, Run, s, options)
		if !samePlan(planned, ran) {
			t.Errorf("%s: the plans differ", name)
		}
		if planned.LowerBound != ran.LowerBound {
			t.Errorf("%s: the bound is %v in plan and %v in run", name, planned.LowerBound, ran.LowerBound)
		}
		// A plan's first row is the thermostats', which a run has only as lived.
		if !reflect.DeepEqual(planned.PlannedRows()[1:], ran.PlannedRows()) {
			t.Errorf("%s: the plans are %+v in plan and %+v in run", name, planned.PlannedRows(), ran.PlannedRows())
		}
	}
}

func TestPerfectForesightIsFinedNothing(t *testing.T) {
	for _, tracking := range trackingModes {
		out := simulate(t, Run, parse(village(3)), Options{Tracking: tracking})
		testkit.Near(t, "the worst error with "+string(tracking), out.Tracking.WorstErrorKW, 0, 0.01*out.PeakKW)
		for _, bill := range out.Bills {
			testkit.Near(t, "the fine of "+bill.Member, bill.Penalty, 0, 0)
		}
	}
}

// The daily rule, in floating point, from actual.csv alone. A slot is an hour.
func TestBillsFollowTheDailyRule(t *testing.T) {
	const fixedPerDay = 1.01
	s := parse(change(village(3), "fleets:", "  quadratic_per_kw2h: 0.0078125\n  fixed_per_day: 1.01\nfleets:") +
		"billing: daily\n")
	out := simulate(t, Run, s, Options{Tracking: agent.TrackNone, ForecastError: 1})
	actual := readTraces(out.dir, "actual.csv")

	boughtKWh := make([]float64, len(s.Members))
	soldKWh := make([]float64, len(s.Members))
	totalKW := make([]float64, out.Slots)
	for i, member := range s.Members {
		for slot, watts := range consensus.Watts(actual.netKW(member.Name)) {
			kW := units.KW(watts)
			boughtKWh[i] += max(kW, 0)
			soldKWh[i] += max(-kW, 0)
			totalKW[slot] += kW
		}
	}

	tariff := s.Tariff
	var importCost, exportRevenue float64
	for slot, kW := range totalKW {
		importCost += max(kW, 0) * (tariff.Import[slot] + tariff.Quadratic[slot]*kW)
		exportRevenue += max(-kW, 0) * tariff.Export[slot]
	}
	buyingPrice := (importCost + tariff.Local*floats.Sum(soldKWh)) / floats.Sum(boughtKWh)
	sellingPrice := exportRevenue/floats.Sum(soldKWh) + tariff.Local
	fixedShare := fixedPerDay / float64(len(s.Members))

	// actual.csv has 5 decimals, so a few readings round to another watt here.
	const rounding = 2e-3
	billed := 0.0
	for i, bill := range out.Bills {
		want := buyingPrice*boughtKWh[i] - sellingPrice*soldKWh[i] + fixedShare
		testkit.Near(t, "the bill of "+bill.Member, bill.Energy, want, rounding)
		billed += bill.Energy
	}
	testkit.Near(t, "the sum of the bills", billed, importCost-exportRevenue+fixedPerDay, rounding)
}

func TestRealWinter(t *testing.T) {
	s := testkit.Must(scenario.Load(testkit.Shared(t, "cases/real-winter.yaml")))
	out := simulate(t, Run, s, Options{Tracking: agent.TrackNone, ForecastError: 1})
	if out.Gap > nearOptimum {
		t.Errorf("the gap is %v", out.Gap)
	}
	if len(out.Bills) != 8 {
		t.Errorf("there are %d bills for 8 members", len(out.Bills))
	}
	if out.PeakKW > out.Individual.PeakKW/2 {
		t.Errorf("the peak of %v kW is over half of the %v kW of planning alone", out.PeakKW, out.Individual.PeakKW)
	}
	if out.Chain.Transactions < out.Rounds+out.Slots {
		t.Errorf("%d transactions cannot hold %d rounds and %d slots", out.Chain.Transactions, out.Rounds, out.Slots)
	}
}

func TestInterruptKeepsFinishedDays(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	options := Options{
		Out:      t.TempDir(),
		Protocol: consensus.Rounds,
		Tracking: agent.TrackNone,
		Progress: func(progress Progress) {
			if progress.Day == 2 {
				interrupt()
			}
		},
	}

	recorder, err := Run(ctx, parse(hourly+"days: 5\n"+dearEvening+home(overnightCar)), options)
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("the error is %v, want the interrupt", err)
	}
	if recorder.Summary.Days != 2 {
		t.Errorf("the summary has %d days, want 2", recorder.Summary.Days)
	}
	hoursKept := len(readTraces(options.Out, "actual.csv").powers["m/car"])
	if hoursKept != 48 {
		t.Errorf("actual.csv has %d hours, want 48", hoursKept)
	}
}
