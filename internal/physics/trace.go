package physics

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// Trace is what a building's devices did over the slots from First on.
type Trace struct {
	First   int
	PowerKW [][]float64
	Level   [][]float64 // NaN where a device has none
	Misses  []Miss
	// DiscomfortKH sums, over devices, the worst miss of a temperature limit.
	DiscomfortKH float64
	// Cost is each device's own.
	Cost []float64

	details map[int][][]detail // by device, place and slot
}

type detail struct{ mean, last float64 }

// Miss is a target's first and worst miss.
type Miss struct {
	planner.Miss
	Device, Slot int
}

// NewTrace starts an empty trace.
func NewTrace(devices, first, slots int) *Trace {
	t := &Trace{First: first, PowerKW: make([][]float64, devices), Cost: make([]float64, devices), Level: make([][]float64, devices)}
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
	if t.Cost[device] += out.Cost; out.Details != nil {
		t.addDetails(device, at, out.Details)
	}
	worstK := 0.0
	for _, miss := range out.Misses {
		if miss.Unit == "K" && !strings.HasSuffix(strings.TrimSuffix(miss.Limit, "_c"), "final") {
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

func (t *Trace) addDetails(device int, at planner.Moment, values []float64) {
	if t.details == nil {
		t.details = map[int][][]detail{}
	}
	rows := t.details[device]
	for len(rows) < len(values) {
		rows = append(rows, make([]detail, len(t.PowerKW[device])))
	}
	t.details[device] = rows
	for k, value := range values {
		d := &rows[k][at.Slot-t.First]
		d.mean, d.last = d.mean+value*(float64(at.Length)/float64(at.Calendar.Step())), value
	}
}

// Detail is one of a Detailed device's values in each slot, given its place and name.
func (t *Trace) Detail(device, place int, name string) []float64 {
	values := make([]float64, len(t.PowerKW[device]))
	for slot, d := range t.details[device][place] {
		if values[slot] = d.last; strings.HasSuffix(name, "_kw") {
			values[slot] = d.mean
		}
	}
	return values
}

// Net is the building's power in each slot.
func (t *Trace) Net() []float64 {
	net := make([]float64, len(t.PowerKW[0]))
	for _, powers := range t.PowerKW {
		floats.Add(net, powers)
	}
	return net
}

// Replay moves states through a plan up to the slot end, as the model has it.
func Replay(b planner.Building, states []planner.State, h planner.Horizon, plan planner.Schedule, end int) *Trace {
	t := NewTrace(len(b.Devices), h.First, end-h.First)
	for slot := h.First; slot < end; slot++ {
		b.Step(states, h.Moment(slot), plan.Column(slot-h.First), t.add)
	}
	return t
}
