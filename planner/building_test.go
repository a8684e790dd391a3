package planner_test

import (
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// probe is a Steered device that draws its set-point. Its plan fixes each control
// at the number of its controls.
type probe struct {
	device.Label
	controls []string
}

func (p probe) Controls() []string                  { return p.controls }
func (probe) Start(*planner.Calendar) planner.State { return nil }

func (p probe) Plan(m *planner.Model, _ planner.State) {
	value := float64(len(p.controls))
	for control := range p.controls {
		m.Control(m.First, control, m.Decide(m.First, value, value))
	}
}

func (probe) Step(_ planner.State, _ planner.Moment, setpointKW float64) planner.Outcome {
	return planner.Outcome{PowerKW: setpointKW}
}

func twoProbes() planner.Building {
	return house(probe{Label: "one", controls: []string{"a"}}, probe{Label: "two", controls: []string{"b", "c"}})
}

func TestStepGivesEachDeviceItsControlsAndThePowerBeforeIt(t *testing.T) {
	h := firstHours(1)
	b := twoProbes()

	var seen []planner.Moment
	observe := func(_ int, at planner.Moment, _ planner.Outcome) { seen = append(seen, at) }
	b.Step(b.Start(h.Calendar), h.Moment(0), []float64{5, 7, 10, 20, 30}, observe)

	allNear(t, "the first device's controls", seen[0].Controls, 10)
	allNear(t, "the second device's controls", seen[1].Controls, 20, 30)
	near(t, "the building's power after the second device", seen[1].OthersKW, 12)

	seen = nil
	b.Step(b.Start(h.Calendar), h.Moment(0), []float64{5, 7}, observe)
	if seen[0].Controls != nil || seen[1].Controls != nil {
		t.Errorf("set-points with no controls gave the controls %v and %v", seen[0].Controls, seen[1].Controls)
	}
}

func TestScheduleHasPowersAndThenControls(t *testing.T) {
	p := newProblem(t, twoProbes(), firstHours(1))

	allNear(t, "the net power, which leaves the controls out", settle(t, p, prices(1), 0), 0)
	allNear(t, "the set-points", p.Schedule().Column(0), 0, 0, 1, 2, 2)
}

// quarterHour is a Controller that charges the first device at 4 kW, for the first
// 15 minutes of each hour.
type quarterHour struct {
	probe
}

func (quarterHour) Control(_ []planner.State, at planner.Moment) []float64 {
	if at.From%time.Hour < 15*time.Minute {
		return []float64{4, 0}
	}
	return []float64{0, 0}
}

func TestPlanOfARuledBuildingForecastsItsRule(t *testing.T) {
	b := battery(1.5, 4)
	b.ChargeWear = 0.1
	p := newProblem(t, house(b, quarterHour{}), firstHours(3))

	// The prices would have it charge last.
	allNear(t, "the net power", settle(t, p, prices(3, 2, -1), 0), 1, 0.5, 0)
	near(t, "the wear", p.OwnCost(), 0.15)
	near(t, "the flexibility", p.FlexibilityKW(), 0)
}

func TestCopiedStatesShareNoMemory(t *testing.T) {
	states := []planner.State{{1, 2}}
	planner.CopyStates(states)[0][0] = 9
	if !slices.Equal(states[0], planner.State{1, 2}) {
		t.Errorf("a change of the copy made the original %v", states[0])
	}
}
