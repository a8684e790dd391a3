package physics

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// Trace is what a building's devices did over a run of slots. Its tables are indexed by device, and then by the slot
// less First.
type Trace struct {
	First int
	// PowerKW is the mean over each slot.
	PowerKW [][]float64
	// TwoWayKW is the building's planner.Outcome.TwoWayKW in each slot. It is nil if there was none.
	TwoWayKW []float64
	// Level is the stored kWh or the temperature at each slot's end, or NaN for a device that has neither.
	Level [][]float64
	// Misses has one entry for each target that a device missed.
	Misses []Miss
	// Unpriced has the misses that are neither discomfort nor refill, such as a car that leaves short.
	Unpriced UnpricedMisses
	// DiscomfortKH is the kelvin-hours outside the comfort limits. It counts each device's worst miss in a slot.
	DiscomfortKH float64
	// Cost is each device's own cost, which is outside the community's bill.
	Cost []float64
	// RefillKWh is the electricity that would bring the stores up to their targets. It is 0 until the run ends.
	RefillKWh float64
	// Curtailment is summed over the building's generators.
	Curtailment Curtailment
	// Lessons has one for each heat pump that learns, once the day has been lived.
	Lessons []Lesson
	// Absent is set if the building was not in the community. It then has no power and no levels.
	Absent bool

	// details holds, for each planner.Detailed device, one series for each value that it reports.
	details map[int][]detailSeries
}

// detailSeries is one of a device's details in each slot.
type detailSeries []detail

type detail struct {
	mean, last float64
}

// Miss is a target that a device missed. Slot is when it first did, and By is the most that it missed by.
type Miss struct {
	planner.Miss
	Device, Slot int
}

func newTrace(devices, first, slots int) *Trace {
	t := &Trace{
		First:   first,
		PowerKW: make([][]float64, devices),
		Level:   make([][]float64, devices),
		Cost:    make([]float64, devices),
	}
	for i := range devices {
		t.PowerKW[i] = make([]float64, slots)
		t.Level[i] = make([]float64, slots)
	}
	return t
}

// AbsentTrace is that of a building that is not in the community for some slots.
func AbsentTrace(devices, first, slots int) *Trace {
	t := newTrace(devices, first, slots)
	t.Absent = true
	for _, levels := range t.Level {
		floats.AddConst(math.NaN(), levels)
	}
	return t
}

// add records what a device did in a moment, which is a slot or a part of one.
func (t *Trace) add(device int, at planner.Moment, outcome planner.Outcome) {
	slot := at.Slot - t.First
	step := at.Calendar.Step()
	shareOfSlot := float64(at.Length) / float64(step)

	t.PowerKW[device][slot] += outcome.PowerKW * shareOfSlot
	if outcome.TwoWayKW > 0 {
		t.addTwoWay(slot, outcome.TwoWayKW*shareOfSlot)
	}
	t.Cost[device] += outcome.Cost
	t.RefillKWh += outcome.RefillKWh
	if outcome.HasLevel {
		t.Level[device][slot] = outcome.Level
	} else {
		t.Level[device][slot] = math.NaN()
	}
	if outcome.Details != nil {
		t.addDetails(device, slot, shareOfSlot, outcome.Details)
	}

	// Devices report misses only at the end of a slot, so a miss counts for the whole slot.
	worstK := 0.0
	for _, miss := range outcome.Misses {
		t.addMiss(device, at.Slot, miss)
		if isDiscomfort(miss) {
			worstK = max(worstK, miss.By)
		} else if outcome.RefillKWh == 0 {
			t.Unpriced.add(Miss{Miss: miss, Device: device, Slot: at.Slot})
		}
	}
	t.DiscomfortKH += worstK * step.Hours()
}

func (t *Trace) addTwoWay(slot int, kW float64) {
	if t.TwoWayKW == nil {
		t.TwoWayKW = make([]float64, len(t.PowerKW[0]))
	}
	t.TwoWayKW[slot] += kW
}

// isDiscomfort tells whether a miss is of a comfort limit. The temperature at the end of a run is a target too, but
// nobody feels it.
func isDiscomfort(miss planner.Miss) bool {
	if miss.Unit != "K" {
		return false
	}
	isEndCondition := strings.HasSuffix(miss.Limit, "final") || strings.HasSuffix(miss.Limit, "final_c")
	return !isEndCondition
}

func (t *Trace) addMiss(device, slot int, miss planner.Miss) {
	for i := range t.Misses {
		known := &t.Misses[i]
		if known.Device == device && known.Limit == miss.Limit {
			known.By = max(known.By, miss.By)
			return
		}
	}
	t.Misses = append(t.Misses, Miss{Miss: miss, Device: device, Slot: slot})
}

func (t *Trace) addDetails(device, slot int, shareOfSlot float64, values []float64) {
	if t.details == nil {
		t.details = map[int][]detailSeries{}
	}
	series := t.details[device]
	for len(series) < len(values) {
		series = append(series, make(detailSeries, len(t.PowerKW[device])))
	}
	t.details[device] = series

	for i, value := range values {
		entry := &series[i][slot]
		entry.mean += value * shareOfSlot
		entry.last = value
	}
}

// Detail is one of a planner.Detailed device's values in each slot. index and name are those in the device's Details.
// A power, whose name ends in _kw, is the slot's mean. Any other value is the slot's last.
func (t *Trace) Detail(device, index int, name string) []float64 {
	isPower := strings.HasSuffix(name, "_kw")
	values := make([]float64, len(t.PowerKW[device]))
	if t.Absent {
		return values
	}
	for slot, entry := range t.details[device][index] {
		if isPower {
			values[slot] = entry.mean
		} else {
			values[slot] = entry.last
		}
	}
	return values
}

// Net is the building's power in each slot, in kW.
func (t *Trace) Net() []float64 {
	netKW := make([]float64, len(t.PowerKW[0]))
	for _, powerKW := range t.PowerKW {
		floats.Add(netKW, powerKW)
	}
	return netKW
}
