package device

import (
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// waterJPerLK is the heat capacity of a litre of water.
	waterJPerLK = 4184
	// maxSensedWaterC caps a measurement, so that a broken sensor cannot put an
	// absurd state into a plan.
	maxSensedWaterC = 150
	// guardToleranceK leaves alone a plan that meets the band within the solver's tolerance.
	guardToleranceK = noticeableK / 2
)

// WaterHeater is a well-mixed tank, thesis equation (1.20). With t in seconds, the
// water's temperature T follows
//
//	4184·V·dT/dt = 1000·η·P − U·(T − AmbientC) − 4184·w/3600·(T − InletC)
//
// with V = VolumeL, η = Efficiency, U = LossWPerK and w = DrawLPerH·(1 + DrawError).
// The limit 0 ≤ P ≤ PowerKW and those of [OnOff] are hard, and the [Comfort] targets on
// T are aims.
type WaterHeater struct {
	Label
	Comfort
	OnOff
	VolumeL, PowerKW, Efficiency float64
	LossWPerK, AmbientC, InletC  float64
	DrawLPerH                    planner.Series
	InitialC                     float64
	// SightedLPerH, if not nil, is the use by the conditions' Sight. It stands for w.
	SightedLPerH Source
}

var _ interface {
	Sensed
	HasFallbackRule
	HasSafetyLimits
	hasThermostat
	hasLevelUnit
	hasModelError
	hasUpperTwin
	hasSwitch
} = (*WaterHeater)(nil)

// tankTemperature is the place of T in a tank's state.
const tankTemperature = 0

// tankEquation is the exact step T′ = decay·T + perKW·P + drift.
type tankEquation struct {
	decay, perKW, drift float64
}

func (w *WaterHeater) capacityJPerK() float64 {
	return waterJPerLK * w.VolumeL
}

// kWhPerK is the electricity that warms the tank by a kelvin.
func (w *WaterHeater) kWhPerK() float64 {
	return w.capacityJPerK() / joulesPerKWh / w.Efficiency
}

func (w *WaterHeater) equation(at *planner.Moment) tankEquation {
	capacity := w.capacityJPerK()
	drawWPerK := w.drawWPerK(at)
	decay, gain := lag((w.LossWPerK+drawWPerK)/capacity, at.Length.Seconds())

	return tankEquation{
		decay: decay,
		perKW: gain * units.WattsPerKW * w.Efficiency / capacity,
		drift: gain * (w.LossWPerK*w.AmbientC + drawWPerK*w.InletC) / capacity,
	}
}

// equationsAhead are those of some whole slots, from a moment's own on.
func (w *WaterHeater) equationsAhead(at planner.Moment, slots int) []tankEquation {
	equations := make([]tankEquation, slots)
	slot := wholeSlot(at)
	for i := range equations {
		equations[i] = w.equation(&slot)
		moveToNextSlot(&slot)
	}
	return equations
}

// Start implements planner.Device.
func (w *WaterHeater) Start(*planner.Calendar) planner.State {
	return w.withSwitchOff(planner.State{tankTemperature: w.InitialC})
}

// Plan implements planner.Device.
func (w *WaterHeater) Plan(m *planner.Model, state planner.State) {
	temperature := m.Define(m.First, state[tankTemperature])

	powers := make([]planner.Var, 0, m.End-m.First)
	for slot := m.First; slot < m.End; slot++ {
		power := m.Decide(slot, 0, w.PowerKW)
		powers = append(powers, power)
		m.Draw(slot, 0, power.Times(1))

		at := m.Moment(slot)
		eq := w.equation(&at)
		temperature = m.Define(slot, eq.drift, temperature.Times(eq.decay), power.Times(eq.perKW))

		lo, hi := w.plannedRange(m, slot)
		m.Aim(temperature, lo, hi, comfortUnitK)
		w.chargeReserve(m, slot, temperature, w.kWhPerK())
	}
	w.planSwitch(m, state, powers)

	lo, hi := w.finalRange()
	m.ChargeRefill(temperature, lo, hi, w.kWhPerK())
}

// Step implements planner.Device.
func (w *WaterHeater) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	powerKW := w.stepSwitch(state, at, setpointKW, w.PowerKW)

	eq := w.equation(&at)
	temperatureC := eq.decay*state[tankTemperature] + eq.perKW*powerKW + eq.drift
	state[tankTemperature] = temperatureC

	out := planner.Outcome{PowerKW: powerKW, Level: temperatureC, HasLevel: true, Misses: w.misses(at, temperatureC)}
	if at.EndsRun() {
		out.RefillKWh = w.finalMissK(temperatureC) * w.kWhPerK()
	}
	return out
}

// Sense implements Sensed.
func (w *WaterHeater) Sense(state planner.State, level float64) {
	state[tankTemperature] = clamp(level, 0, maxSensedWaterC)
}

// Rule heats while the water is under the middle of its band.
func (w *WaterHeater) Rule(state planner.State, _ planner.Moment, _, _ float64) float64 {
	if state[tankTemperature] < (w.MinC+w.MaxC)/2 {
		return w.PowerKW
	}
	return 0
}

// Guard holds the water within its band, as far as a switch allows.
func (w *WaterHeater) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	eq := w.equation(&at)
	unheatedC := eq.decay*state[tankTemperature] + eq.drift
	lowestKW := (w.MinC - guardToleranceK - unheatedC) / eq.perKW
	highestKW := (w.MaxC + guardToleranceK - unheatedC) / eq.perKW
	safeKW := clamp(setpointKW, lowestKW, highestKW)

	if w.canSwitch(state, at) {
		safeKW = w.guardSwitch(state, at, safeKW)
	}
	return w.afterSwitch(state, at, safeKW)
}

// guardSwitch looks ahead for as long as the switch will stay. If the water would get too
// cold with it off and too hot with it on, it takes the smaller miss.
func (w *WaterHeater) guardSwitch(state planner.State, at planner.Moment, setpointKW float64) float64 {
	runSlots := 1
	if w.ranSlots(state) == 0 {
		runSlots = w.minSlots(at.Calendar)
	}
	run := w.equationsAhead(at, min(runSlots, at.Calendar.Slots()-at.Slot))

	eq := run[0]
	tooColdK := w.MinC - guardToleranceK - (eq.decay*state[tankTemperature] + eq.drift)

	tooHotK := 0.0
	temperatureC := state[tankTemperature]
	for _, eq := range run {
		temperatureC = eq.decay*temperatureC + eq.perKW*w.MinKW + eq.drift
		tooHotK = max(tooHotK, temperatureC-w.MaxC-guardToleranceK)
	}

	switch {
	case tooColdK > tooHotK:
		return max(setpointKW, w.MinKW)
	case tooHotK > 0:
		return 0
	default:
		return setpointKW
	}
}

func (w *WaterHeater) afterSwitch(state planner.State, at planner.Moment, setpointKW float64) float64 {
	if !w.switches() {
		return setpointKW
	}
	return w.switchedKW(state, at, setpointKW, w.PowerKW)
}

func (w *WaterHeater) levelUnit() string {
	return "water °C"
}

func (w *WaterHeater) mismatched(factor func() float64) (planner.Device, error) {
	actual := *w
	actual.LossWPerK *= factor()
	return &actual, nil
}

func (w *WaterHeater) upper(planner.Series) (planner.Device, bool) {
	return w, !w.switches()
}

// drawWPerK is the heat that drawn water takes away, for each kelvin above the inlet.
func (w *WaterHeater) drawWPerK(at *planner.Moment) float64 {
	if w.SightedLPerH != nil {
		return waterJPerLK * w.SightedLPerH(at.Slot, at.Conditions) / secondsPerHour
	}
	return waterJPerLK * w.DrawLPerH(at.Slot) * (1 + at.DrawError) / secondsPerHour
}
