package device

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

const (
	// learnerMemory is how far back a Learner looks. It holds some changes of weather, and lets the model follow the
	// season's habits.
	learnerMemory = 14 * 24 * time.Hour
	// wildJumpK is more than a room moves in a slot. Such a reading is a sensor's fault, and counts as a gap.
	wildJumpK = 10
)

// Learner corrects the model of a [HeatPump] by what its building measures. It sees the weather, the pump's power and a
// temperature for each of the pump's [HeatPump.Sensors], and estimates the other nodes' temperatures.
//
// Its methods take the pump as it was written, which must always have the same nodes and links. The zero value has
// learnt nothing. It can be stored as JSON, and its fields are exported only for that.
type Learner struct {
	// Corrections are the parameters of corrected, or nil.
	Corrections []float64 `json:"corrections"`
	// Samples are the latest slots that were measured. StartC has the nodes' temperatures before the first of them,
	// and NowC those after the last.
	Samples []sample  `json:"samples"`
	StartC  []float64 `json:"start_c"`
	NowC    []float64 `json:"now_c"`
}

// sample is one measured slot. It holds all inputs, because a scenario's series need not reach back.
type sample struct {
	Slot int `json:"slot"`
	// AfterGap is set if the slot before was not measured.
	AfterGap bool      `json:"after_gap,omitempty"`
	HeatKW   float64   `json:"heat_kw"`
	OutdoorC float64   `json:"outdoor_c"`
	SunWM2   float64   `json:"sun_w_m2"`
	GainsW   []float64 `json:"gains_w,omitempty"`
	// SensedC are at the slot's end, for the first of the sensors or more.
	SensedC []float64 `json:"sensed_c"`
}

// Sensors lists the places of the nodes that a thermostat would read: the room, and then any other with a limit.
func (h *HeatPump) Sensors() []int {
	sensors := []int{max(h.room, 0)}
	for i, node := range h.nodes {
		if i != sensors[0] && (node.MinC > -inf || node.MaxC < inf) {
			sensors = append(sensors, i)
		}
	}
	return sensors
}

// HeatLossWPerK is the pump's heat that keeps the room a kelvin above the outside for good.
func (h *HeatPump) HeatLossWPerK() float64 {
	// Less is rounding, in a room that the pump does not reach.
	const leastKPerW = 1e-9
	roomKPerW := h.steadyPerWattK()[h.Sensors()[0]]
	if roomKPerW < leastKPerW {
		return 0
	}
	return 1 / roomKPerW
}

// Fits tells whether a stored Learner can be of a pump.
func (l *Learner) Fits(written *HeatPump) bool {
	nodes := len(written.nodes)
	isMisfit := func(s sample) bool {
		hasGains := s.GainsW == nil || len(s.GainsW) == nodes
		return !hasGains || len(s.SensedC) == 0 || len(s.SensedC) > len(written.Sensors())
	}
	hasCorrections := l.Corrections == nil || len(l.Corrections) == written.correctionCount()
	hasTemperatures := len(l.Samples) == 0 || len(l.StartC) == nodes && len(l.NowC) == nodes
	return hasCorrections && hasTemperatures && !slices.ContainsFunc(l.Samples, isMisfit)
}

// Record adds a whole slot that has ended. sensedC has a reading for the first of the sensors, or more.
func (l *Learner) Record(written *HeatPump, at planner.Moment, powerKW float64, sensedC []float64) {
	s := written.sampleOf(at, powerKW, sensedC)
	if len(l.Samples) == 0 {
		l.StartC = written.temperatures(written.Start(at.Calendar))
		l.NowC = slices.Clone(l.StartC)
		s.AfterGap = at.Slot != at.Calendar.FirstSlot()
	} else {
		s.AfterGap = at.Slot != l.Samples[len(l.Samples)-1].Slot+1
	}
	if !s.AfterGap && math.Abs(s.SensedC[0]-l.NowC[written.Sensors()[0]]) > wildJumpK {
		return
	}
	l.Samples = append(l.Samples, s)

	past := newReplay(l.Model(written), l.Samples, at.Length)
	past.observe(l.NowC, len(l.Samples)-1)
	if len(l.Samples) > int(learnerMemory/at.Length) {
		past.observe(l.StartC, 0)
		l.Samples = l.Samples[1:]
	}
}

func (h *HeatPump) sampleOf(at planner.Moment, powerKW float64, sensedC []float64) sample {
	s := sample{
		Slot:     at.Slot,
		HeatKW:   powerKW * h.cop(at.Slot, at.Conditions),
		OutdoorC: at.TemperatureC,
		SunWM2:   at.IrradianceWM2,
	}
	for _, readingC := range sensedC {
		s.SensedC = append(s.SensedC, clamp(readingC, minSensedRoomC, maxSensedRoomC))
	}

	gainsW := make([]float64, len(h.nodes))
	for i := range h.nodes {
		gainsW[i] = h.nodes[i].gainW(at.Slot, &at.Conditions)
	}
	if floats.Norm(gainsW, 1) > 0 {
		s.GainsW = gainsW
	}
	return s
}

// Estimate puts the nodes' temperatures at the start of a slot into a pump's state. It changes nothing unless the slot
// before was the last to be recorded.
func (l *Learner) Estimate(state planner.State, slot int) {
	if len(l.Samples) > 0 && l.Samples[len(l.Samples)-1].Slot == slot-1 {
		copy(state, l.NowC)
	}
}

// Model is the pump with all that has been learnt.
func (l *Learner) Model(written *HeatPump) *HeatPump {
	if l.Corrections == nil {
		return written
	}
	model, err := written.corrected(l.Corrections)
	if err != nil {
		return written
	}
	return model
}

// ErrorK is the RMS error of a model over the last day of samples, which it predicts from their start.
func (l *Learner) ErrorK(model *HeatPump, step time.Duration) float64 {
	past := newReplay(model, l.Samples, step)
	errorsK := past.errorsK(l.StartC, max(0, len(l.Samples)-past.window))
	return floats.Norm(errorsK, 2) / math.Sqrt(float64(max(1, len(errorsK))))
}
