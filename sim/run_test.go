package sim

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestRunHasThePlanOfPlan(t *testing.T) {
	for name, protocol := range protocols {
		s, o := parse(drawn(2)), Options{Protocol: protocol, Tracking: agent.TrackNone, ForecastError: 1}
		planned, ran := simulate(t, Plan, s, o), simulate(t, Run, s, o)
		if !sameFile(planned.dir, ran.dir, "devices.csv") || planned.LowerBound != ran.LowerBound || planned.Individual != ran.Individual {
			t.Errorf("%s: run and plan differ", name)
		}
	}
}

func TestPerfectForesightIsFinedNothing(t *testing.T) {
	for _, tracking := range []agent.Tracking{agent.TrackNone, agent.TrackLocal, agent.TrackCommunity} {
		out := simulate(t, Run, parse(drawn(3)), Options{Tracking: tracking})
		near(t, "the worst error with "+string(tracking), out.Tracking.WorstErrorKW, 0, 0.01*out.PeakKW)
		for _, b := range out.Bills {
			near(t, "the fine of "+b.Member, b.Penalty, 0, 0)
		}
	}
}

func TestTrackingCutsTheError(t *testing.T) {
	weather, _, _ := strings.Cut(scenario.BuiltIn, "\nfleets:")
	s := parse(strings.Replace(weather, "step: 15m", "step: 30m", 1) + "\nfleets: [{template: minergie, count: 18, pv_share: 0.5, ev_share: 0.5, base_load: true}]")
	var rms []float64
	for _, tracking := range []agent.Tracking{agent.TrackNone, agent.TrackLocal, agent.TrackCommunity} {
		rms = append(rms, simulate(t, Run, s, Options{Tracking: tracking, ForecastError: 1}).Tracking.RMSErrorKW)
	}
	if rms[1] > rms[0]/2 || rms[2] >= rms[1] {
		t.Errorf("RMS errors with none, local and community: %v", rms)
	}
}

// The daily rule, in floating point, from actual.csv alone.
func TestBillsFollowTheDailyRule(t *testing.T) {
	s := parse(strings.Replace(drawn(3), "fleets:", "  quadratic_per_kw2h: 0.0078125\n  fixed_per_day: 1.01\nfleets:", 1))
	out := simulate(t, Run, s, Options{Tracking: agent.TrackNone, ForecastError: 1})
	powers, _ := readTraces(filepath.Join(out.dir, "actual.csv"))
	n := len(s.Members)
	bought, sold, total := make([]float64, n+1), make([]float64, n+1), make([]float64, 24)
	for i, m := range s.Members {
		net := make([]float64, 24)
		for _, d := range m.Devices {
			for slot, kW := range powers[m.Name+"/"+d.Name()] {
				net[slot] += kW
			}
		}
		for slot, w := range consensus.Watts(net) {
			kW := float64(w) / 1000
			bought[i], sold[i], total[slot] = bought[i]+max(kW, 0), sold[i]+max(-kW, 0), total[slot]+kW
		}
		bought[n], sold[n] = bought[n]+bought[i], sold[n]+sold[i]
	}
	cost, revenue, billed, local := 0.0, 0.0, 0.0, s.Tariff.Local
	for slot, y := range total {
		cost, revenue = cost+max(y, 0)*(s.Tariff.Import[slot]+s.Tariff.Quadratic[slot]*y), revenue+max(-y, 0)*s.Tariff.Export[slot]
	}
	// actual.csv has 5 decimals, so a few readings round to another watt here.
	const rounding = 2e-3
	for i, b := range out.Bills {
		near(t, "the bill of "+b.Member, b.Energy, (cost+local*sold[n])/bought[n]*bought[i]-(revenue/sold[n]+local)*sold[i]+1.01/float64(n), rounding)
		billed += b.Energy
	}
	near(t, "the sum of the bills", billed, cost-revenue+1.01, rounding)
}

func TestRealWinter(t *testing.T) {
	out := simulate(t, Run, testkit.Must(scenario.Load(testkit.Shared(t, "cases/real-winter.yaml"))), Options{Tracking: agent.TrackNone, ForecastError: 1})
	if out.Gap > 0.005 || len(out.Bills) != 8 || out.PeakKW > out.Individual.PeakKW/2 || out.Chain.Transactions < out.Rounds+out.Slots {
		t.Errorf("%+v", out.Summary)
	}
}

func TestInterruptKeepsFinishedDays(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	o := Options{Out: t.TempDir(), Protocol: consensus.Rounds, Tracking: agent.TrackNone, Progress: func(s Progress) {
		if s.Day == 2 {
			interrupt()
		}
	}}
	r, err := Run(ctx, parse(winter+"days: 5\nstep: 1h\n"+evening+home(overnight)), o)
	if powers, _ := readTraces(filepath.Join(o.Out, "actual.csv")); !errors.Is(err, context.Canceled) || r.Summary.Days != 2 || len(powers["m/car"]) != 48 {
		t.Errorf("%v after %d days", err, r.Summary.Days)
	}
}

func BenchmarkPlan(b *testing.B) {
	for _, houses := range []int{8, 64} {
		b.Run(fmt.Sprint(houses), func(b *testing.B) {
			s := testkit.Must(testkit.Must(scenario.Open("")).Build(scenario.Variant{Houses: houses}))
			for b.Loop() {
				testkit.Must(Plan(b.Context(), s, Options{Protocol: consensus.Rounds}))
			}
		})
	}
}
