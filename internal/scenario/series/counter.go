package series

import "slices"

// resetShare is Home Assistant's rule: a counter that falls under this share of its last
// reading has restarted from 0, and a smaller dip is noise.
const resetShare = 0.9

// differences turns a counter's sorted readings into the energy between them.
func differences(readings []Interval) []Interval {
	readings = slices.DeleteFunc(readings, Interval.isMissing)
	if len(readings) == 0 {
		return nil
	}

	var energies []Interval
	last := readings[0]
	for i := 1; i < len(readings); i++ {
		reading := readings[i]
		if !reading.Start.After(last.Start) || isDropout(readings[i:], last.Value) {
			continue
		}

		var energy float64
		switch {
		case reading.Value >= last.Value:
			energy = reading.Value - last.Value
		case reading.Value < resetShare*last.Value:
			energy = reading.Value
		default:
			// The counter keeps its height through noise, or the recovery would count as energy.
			reading.Value = last.Value
		}
		energies = append(energies, Interval{Start: last.Start, End: reading.Start, Value: energy, Line: reading.Line})
		last = reading
	}
	return energies
}

// isDropout tells whether the first of the readings is a sensor's 0 while it restarts,
// after which the count goes on from where it was.
func isDropout(readings []Interval, lastValue float64) bool {
	fallsToZero := readings[0].Value == 0 && lastValue > 0
	return fallsToZero && len(readings) > 1 && readings[1].Value >= lastValue
}
