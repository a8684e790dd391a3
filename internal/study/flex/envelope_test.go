package flex

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// mustEndFull has a lossy battery that starts full, and so must end full.
const mustEndFull = hourlyDay + `
tariff: {import_per_kwh: [0.4, 0.1]}
members:
  - name: m
    devices:
      - {name: base, type: load, power_kw: 3}
      - name: b
        type: battery
        capacity_kwh: 10
        initial_kwh: 10
        charge_kw: 4
        discharge_kw: 4
        charge_efficiency: 0.9
        discharge_efficiency: 0.9
      - {name: pv, type: generator, power_kw: 1, curtailable: true}
`

func TestAnySignalInsideTheEnvelopeKeepsComfort(t *testing.T) {
	equipment := "battery_share: 0.5\n    vehicle_to_grid: true\n    reserve: 0"
	equipped := strings.Replace(testkit.Example("minergie.yaml"), "battery_share: 0", equipment, 1)
	sites := []Site{
		parseSite(equipped, 0),
		parseSite(equipped, 1),
		exampleSite("demand-charges.yaml", 2),
		exampleSite("two-boilers.yaml", 5),
		exampleSite("energy-hub.yaml", 0),
		parseSite(mustEndFull, 0),
	}

	rng := rand.New(rand.NewPCG(1, 2))
	for _, site := range sites {
		name := site.building.Name
		slots := site.daySlots()
		e := testkit.Must(site.envelope(Contract{First: slots / 8, End: slots, UpPerKWh: 0.3, DownPerKWh: 0.4}))
		lowerKW := site.building.Net(e.lower)
		upperKW := site.building.Net(e.upper)

		roomKWh := (floats.Sum(upperKW) - floats.Sum(lowerKW)) * site.horizon.Hours()
		if roomKWh < 5 {
			t.Errorf("%s has only %v kWh of room", name, roomKWh)
		}
		if upperKW[0] != lowerKW[0] {
			t.Errorf("%s has %v kW of room before the contract", name, upperKW[0]-lowerKW[0])
		}

		for try := range 30 {
			signalKW := drawSignal(rng, try, lowerKW, upperKW)
			trace := followSignal(site, e, signalKW)
			errorKW := floats.Distance(trace.Net(), signalKW, math.Inf(1))
			if errorKW > 0.01 || len(trace.Misses) > 0 {
				t.Fatalf("%s, signal %d: off by %v kW, and missed %+v", name, try, errorKW, trace.Misses)
			}
		}
	}
}

// drawSignal takes turns among three kinds of signal. Those that jump between the edges are the hardest to follow.
func drawSignal(rng *rand.Rand, try int, lowerKW, upperKW []float64) []float64 {
	signalKW := make([]float64, len(lowerKW))
	for slot := range signalKW {
		var share float64
		switch try % 3 {
		case 0: // anywhere between the edges
			share = rng.Float64()
		case 1: // either edge, at random
			share = float64(rng.IntN(2))
		case 2: // from edge to edge, more slowly with each try
			share = float64(slot / (1 + try) % 2)
		}
		signalKW[slot] = lowerKW[slot] + share*(upperKW[slot]-lowerKW[slot])
	}
	return signalKW
}

func followSignal(site Site, e *envelope, signalKW []float64) *physics.Trace {
	plan := make(planner.Schedule, site.building.Rows())
	for slot, powerKW := range signalKW {
		for row, setpoint := range setpointsFor(site.building, e, slot, powerKW) {
			plan[row] = append(plan[row], setpoint)
		}
	}
	return physics.Replay(site.building, site.startStates(), site.horizon, plan, site.horizon.End)
}

// setpointsFor returns the set-points that give a power in a slot.
func setpointsFor(building planner.Building, e *envelope, slot int, powerKW float64) []float64 {
	setpoints := e.baseline.Column(slot)
	baselineKW := building.Net(e.baseline)[slot]

	edge := e.upper
	if powerKW < baselineKW {
		edge = e.lower
	}
	roomKW := building.Net(edge)[slot] - baselineKW
	if roomKW == 0 {
		return setpoints
	}

	share := min(max((powerKW-baselineKW)/roomKW, 0), 1)
	for i, edgeKW := range edge.Column(slot) {
		setpoints[i] += share * (edgeKW - setpoints[i])
	}
	return setpoints
}
