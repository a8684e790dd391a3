package results

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
)

// KeptTrace is what the report draws of one member's day, at the precision that a chart needs. It takes under a
// quarter of a trace's memory.
type KeptTrace struct {
	slots int
	// These are indexed by device. A series with no value is nil.
	powerKW, level [][]float32
	// details has a series for each quantity of a planner.Detailed device.
	details map[int][][]float32
}

// keepLevels keeps only the levels of a trace.
func keepLevels(trace *physics.Trace) KeptTrace {
	kept := KeptTrace{slots: len(trace.PowerKW[0])}
	for _, level := range trace.Level {
		kept.level = append(kept.level, narrowed(level))
	}
	return kept
}

// keepAll also keeps the powers and the details.
func keepAll(trace *physics.Trace, member planner.Building) KeptTrace {
	kept := keepLevels(trace)
	for i, d := range member.Devices {
		kept.powerKW = append(kept.powerKW, narrowed(trace.PowerKW[i]))

		detailed, ok := d.(planner.Detailed)
		if !ok {
			continue
		}
		if kept.details == nil {
			kept.details = map[int][][]float32{}
		}
		for place, quantity := range detailed.Details() {
			kept.details[i] = append(kept.details[i], narrowed(trace.Detail(i, place, quantity)))
		}
	}
	return kept
}

// PowerKW is a device's power in each slot.
func (k KeptTrace) PowerKW(device int) []float64 {
	return k.widened(k.powerKW[device])
}

// Level is a device's level at the end of each slot, or NaN where it has none.
func (k KeptTrace) Level(device int) []float64 {
	return k.widened(k.level[device])
}

// Detail is the quantity at a place in a device's Details.
func (k KeptTrace) Detail(device, place int) []float64 {
	return k.widened(k.details[device][place])
}

func narrowed(values []float64) []float32 {
	isNumber := func(value float64) bool { return !math.IsNaN(value) }
	if !slices.ContainsFunc(values, isNumber) {
		return nil
	}
	narrow := make([]float32, len(values))
	for i, value := range values {
		narrow[i] = float32(value)
	}
	return narrow
}

func (k KeptTrace) widened(narrow []float32) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, k.slots)
	for i, value := range narrow {
		values[i] = float64(value)
	}
	return values
}
