package device

import "github.com/gridmoot/gridmoot/planner"

// Battery is stationary storage. Its state is the stored kWh.
type Battery struct {
	Label
	Storage
	InitialKWh, FinalKWh float64
}

// Start implements planner.Device.
func (b *Battery) Start(*planner.Calendar) planner.State { return planner.State{b.InitialKWh} }

// Plan implements planner.Device.
func (b *Battery) Plan(m *planner.Model, state planner.State) {
	target := b.FinalKWh
	if m.Live {
		target = 0
	}
	b.plan(m, m.First, m.End, state[0], target)
}

// Step implements planner.Device.
func (b *Battery) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	power := b.step(&state[0], at.Length.Hours(), setpointKW)
	out := planner.Outcome{PowerKW: power, Level: state[0], HasLevel: true}
	if at.EndsSlot() {
		b.check(&out, "min_kwh", b.MinKWh-state[0])
	}
	if at.EndsRun() {
		b.check(&out, "final_kwh", b.FinalKWh-state[0])
	}
	return out
}
