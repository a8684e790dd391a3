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

func (b *Battery) target(m *planner.Model) float64 {
	if m.Live {
		return 0
	}
	return b.FinalKWh
}

// Plan implements planner.Device.
func (b *Battery) Plan(m *planner.Model, state planner.State) {
	b.plan(m, m.First, m.End, state[0], b.target(m))
}

// Step implements planner.Device.
func (b *Battery) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	power := b.step(&state[0], at, setpointKW)
	return b.outcome(at, power, state[0])
}

func (b *Battery) outcome(at planner.Moment, powerKW, levelKWh float64) planner.Outcome {
	out := planner.Outcome{PowerKW: powerKW, Level: levelKWh, HasLevel: true, Cost: b.wear(at, powerKW)}
	if at.EndsSlot() {
		b.check(&out, "min_kwh", b.MinKWh-levelKWh)
	}
	if at.EndsRun() {
		b.check(&out, "final_kwh", b.FinalKWh-levelKWh)
	}
	return out
}
