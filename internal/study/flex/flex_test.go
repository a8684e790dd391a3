package flex_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/study/flex"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
)

func site(s *scenario.Scenario, member int) flex.Site {
	return flex.Site{Building: s.Members[member].Building, Horizon: s.Horizon(0), Prices: sim.Guidance(s, 0, consensus.Rounds, 0)}
}

func parse(text string) *scenario.Scenario {
	return testkit.Must(testkit.Must(scenario.Parse("s.yaml", []byte(text))).Build(scenario.Variant{}))
}

func TestAnySignalInsideTheEnvelopeKeepsComfort(t *testing.T) {
	equipped := parse(strings.Replace(scenario.BuiltIn, "battery_share: 0", "battery_share: 0.5\n    vehicle_to_grid: true\n    reserve: 0", 1))
	example := func(name string, member int) flex.Site {
		return site(testkit.Must(scenario.Load(testkit.Root("examples", name+".yaml"))), member)
	}
	mustEndFull := parse(`{version: 1, start: 2025-01-15, timezone: UTC, step: 1h, tariff: {import_per_kwh: [0.4, 0.1]}, members: [{name: m, devices: [{name: base, type: load, power_kw: 3},
		{name: b, type: battery, capacity_kwh: 10, initial_kwh: 10, charge_kw: 4, discharge_kw: 4, charge_efficiency: 0.9, discharge_efficiency: 0.9},
		{name: pv, type: generator, power_kw: 1, curtailable: true}]}]}`)
	luck := rand.New(rand.NewPCG(1, 2))
	for _, s := range []flex.Site{site(equipped, 0), site(equipped, 1), example("demand-charges", 2), example("two-boilers", 5), example("energy-hub", 0), site(mustEndFull, 0)} {
		b, h, slots := s.Building, s.Horizon, s.Horizon.Calendar.DayStart(1)
		e := testkit.Must(s.Envelope(flex.Contract{First: slots / 8, End: slots, UpPerKWh: 0.3, DownPerKWh: 0.4}))
		lower, base, upper := b.Net(e.Lower), b.Net(e.Baseline), b.Net(e.Upper)
		if room := (floats.Sum(upper) - floats.Sum(lower)) * h.Hours(); room < 5 || upper[0] != lower[0] {
			t.Errorf("%s has %v kWh of room, and %v kW before the contract", b.Name, room, upper[0]-lower[0])
		}
		for try := range 30 {
			signal, plan := make([]float64, len(base)), make(planner.Schedule, b.Rows())
			for slot := range signal {
				// Signals that jump between the edges are the hardest.
				share := []float64{luck.Float64(), float64(luck.IntN(2)), float64((slot / (1 + try)) % 2)}[try%3]
				signal[slot] = lower[slot] + share*(upper[slot]-lower[slot])
				for row, setpoint := range e.Follow(slot, signal[slot]) {
					plan[row] = append(plan[row], setpoint)
				}
			}
			trace := physics.Replay(b, b.Start(h.Calendar), h, plan, h.End)
			if off := floats.Distance(trace.Net(), signal, math.Inf(1)); off > 0.01 || len(trace.Misses) > 0 {
				t.Fatalf("%s, signal %d: off by %v kW, and missed %+v", b.Name, try, off, trace.Misses)
			}
		}
	}
}

func TestACarBidsUpToItsNextBestPrice(t *testing.T) {
	s := parse(`{version: 1, start: 2025-01-15, timezone: UTC, step: 1h, tariff: {import_per_kwh: [0.3, 0.2, 0.4]}, members: [{name: m, devices: [
		{name: car, type: ev, capacity_kwh: 10, charge_kw: 5, arrive: "00:00", depart: "24:00", arrival_kwh: 0, departure_kwh: 10}, {name: base, type: load, power_kw: 1}]}]}`)
	bids := testkit.Must(site(s, 0).Bids(t.Context(), 24, []float64{0.1, 0.19, 0.21, 0.5}))
	for slot, want := range map[int]string{0: "[6.0 6.0 1.0 1.0]", 20: "[1.0 1.0 1.0 1.0]"} {
		if got := fmt.Sprintf("%.1f", bids[slot]); got != want || !slices.IsSortedFunc(bids[slot], func(a, b float64) int { return int(1000 * (b - a)) }) {
			t.Errorf("slot %d bids %s, want %s", slot, got, want)
		}
	}
}
