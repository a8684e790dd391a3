package device

import "github.com/gridmoot/gridmoot/planner"

const waterJPerLK = 4184

// WaterHeater is a well-mixed tank, thesis equation (1.20). Its state is the
// water's temperature.
type WaterHeater struct {
	Label
	Comfort
	VolumeL, PowerKW, Efficiency float64
	LossWPerK, AmbientC, InletC  float64
	DrawLPerH                    planner.Series
	InitialC                     float64
}

// equation gives T′ = decay·T + perKW·P + drift over a moment.
func (w *WaterHeater) equation(at planner.Moment) (decay, perKW, drift float64) {
	capacity := waterJPerLK * w.VolumeL
	flow := waterJPerLK * w.DrawLPerH(at.Slot) * (1 + at.DrawError) / 3600
	decay, gain := lag((w.LossWPerK+flow)/capacity, at.Length.Seconds())
	return decay, gain * 1000 * w.Efficiency / capacity, gain * (w.LossWPerK*w.AmbientC + flow*w.InletC) / capacity
}

// Start implements planner.Device.
func (w *WaterHeater) Start(*planner.Calendar) planner.State { return planner.State{w.InitialC} }

// Plan implements planner.Device.
func (w *WaterHeater) Plan(m *planner.Model, state planner.State) {
	temperature := m.Define(m.First, state[0])
	for slot := m.First; slot < m.End; slot++ {
		decay, perKW, drift := w.equation(m.Moment(slot))
		power := m.Decide(slot, 0, w.PowerKW)
		m.Draw(slot, 0, power.Times(1))
		temperature = m.Define(slot, drift, temperature.Times(decay), power.Times(perKW))
		lo, hi := w.aimed(m, slot)
		m.Aim(temperature, lo, hi, 1)
	}
}

// Step implements planner.Device.
func (w *WaterHeater) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	decay, perKW, drift := w.equation(at)
	power := clamp(setpointKW, 0, w.PowerKW)
	state[0] = decay*state[0] + perKW*power + drift
	out := planner.Outcome{PowerKW: power, Level: state[0], HasLevel: true}
	w.check(&out, at, state[0])
	return out
}
