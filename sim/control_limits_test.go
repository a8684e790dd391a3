package sim

import (
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
	"github.com/gridmoot/gridmoot/sim/control"
)

// These tests try the ways in which a controller could seem to get something for nothing.

const batteryAsMatrices = `{name: d, type: state_space, step: 1h, initial: [2], a: [[1]], b: [[1, -1]],
	inputs: [{name: in, max: 8}, {name: out, max: 8, kw: -1}],
	outputs: [{name: charge, c: [1], unit: kWh, min: 0, max: 5}]}`

func TestABatteryThatIsWrittenAsMatricesRunsEmptyAndFull(t *testing.T) {
	s := parse(hourly + dearEvening + home(batteryAsMatrices))
	for wantKWh, set := range map[float64]map[string]float64{
		-2: {"d.in": 0, "d.out": 8},
		3:  {"d.in": 8},
	} {
		e := controlled(t, s, Options{}, func(*control.Observation) (control.Setpoints, error) {
			return control.Setpoints{"m": set}, nil
		})
		testkit.Near(t, "the day's energy", e.Lived[results.Controller].EnergyKWh, wantKWh, 0.01)
		if e.seen[1].States["m"]["d.in"].Level != nil {
			t.Error("an input shows a level")
		}
	}
}

func TestACarThatLeavesShortIsMissedAndMarked(t *testing.T) {
	// The connection keeps the car from making up for its wait.
	fuse := withTerm("{name: fuse, type: connection_limit, import_kw: 6}")
	s := parse(hourly + dearEvening + home(overnightCar) + fuse)
	options := Options{Strategies: []results.Strategy{results.Individual}}
	e := controlled(t, s, options, always("m", "car", 0))

	missed := e.lastOf(6).Missed
	if len(missed) != 1 || missed[0].Limit != "departure_kwh" || missed[0].By < 1 || len(e.lastOf(7).Missed) > 0 {
		t.Fatalf("the slots around the departure miss %v and %v", missed, e.lastOf(7).Missed)
	}
	verdict := report.ControllerVerdict(e.Summary, " ")
	if e.Controlled.Saving.Amount <= 0 || !strings.Contains(verdict, "misses targets that have no price") {
		t.Errorf("the verdict is: %s", verdict)
	}
	if controlled(t, s, options, always("m", "car", 6)).Controlled.MissesMore {
		t.Error("a car that charges at once is marked too")
	}
}

// steeredLoad keeps the controls of its last step.
type steeredLoad struct {
	*device.Load
	controls *[]float64
}

func (steeredLoad) Controls() []string { return []string{"mode"} }

func (l steeredLoad) Step(state planner.State, at planner.Moment, kW float64) planner.Outcome {
	*l.controls = slices.Clone(at.Controls)
	return l.Load.Step(state, at, kW)
}

func TestSettingAHubLeavesAnotherDevicesControlsAlone(t *testing.T) {
	s := parse(hourly + dearEvening + home(baseLoad(1), batteryAsMatrices))
	controls := []float64{1}
	devices := s.Members[0].Devices
	devices[0] = steeredLoad{Load: devices[0].(*device.Load), controls: &controls}

	e := controlled(t, s, Options{}, always("m", "d.in", 1))
	testkit.Near(t, "the hub's power", e.lastOf(0).AppliedKW["m"]["d"], 1, 1e-6)
	if controls != nil {
		t.Errorf("the other device has the controls %v", controls)
	}
}
