package plant

import (
	"math"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/planner"
)

// Trace is what a building's devices did over the slots from First on.
type Trace struct {
	First   int
	PowerKW planner.Schedule
	Level   [][]float64 // NaN where a device has none
	Misses  []Miss
	// DiscomfortKH sums, over devices, the worst miss of a temperature limit.
	DiscomfortKH float64
}

// Miss is a target's first and worst miss.
type Miss struct {
	planner.Miss
	Device, Slot int
}

// NewTrace starts an empty trace.
func NewTrace(devices, first, slots int) *Trace {
	t := &Trace{First: first, PowerKW: make(planner.Schedule, devices), Level: make([][]float64, devices)}
	for i := range devices {
		t.PowerKW[i], t.Level[i] = make([]float64, slots), make([]float64, slots)
	}
	return t
}

func (t *Trace) add(device int, at planner.Moment, out planner.Outcome) {
	slot, step := at.Slot-t.First, at.Calendar.Step()
	t.PowerKW[device][slot] += out.PowerKW * (float64(at.Length) / float64(step))
	if t.Level[device][slot] = out.Level; !out.HasLevel {
		t.Level[device][slot] = math.NaN()
	}
	worstK := 0.0
	for _, miss := range out.Misses {
		if miss.Unit == "K" && !strings.HasSuffix(miss.Limit, "final_c") {
			worstK = max(worstK, miss.By)
		}
		if i := slices.IndexFunc(t.Misses, func(m Miss) bool { return m.Device == device && m.Limit == miss.Limit }); i >= 0 {
			t.Misses[i].By = max(t.Misses[i].By, miss.By)
		} else {
			t.Misses = append(t.Misses, Miss{miss, device, at.Slot})
		}
	}
	t.DiscomfortKH += worstK * step.Hours()
}

// Replay moves states through a plan up to the slot end, as the model has it.
func Replay(b planner.Building, states []planner.State, h planner.Horizon, plan planner.Schedule, end int) *Trace {
	t := NewTrace(len(b.Devices), h.First, end-h.First)
	for slot := h.First; slot < end; slot++ {
		at := h.Moment(slot)
		for i, d := range b.Devices {
			t.add(i, at, d.Step(states[i], at, plan[i][slot-h.First]))
		}
	}
	return t
}

// Copy clones states.
func Copy(states []planner.State) []planner.State {
	copied := make([]planner.State, len(states))
	for i, s := range states {
		copied[i] = slices.Clone(s)
	}
	return copied
}
