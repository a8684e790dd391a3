package series

import (
	"math"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// resetShare is Home Assistant's rule: a counter that falls under this share of
// its last reading has restarted from 0, and a smaller dip is noise.
const resetShare = 0.9

// isCounter tells a meter's running total from energy per interval.
func (r *reader) isCounter(readings []Interval, header string) (bool, error) {
	if r.onChange {
		return true, nil
	}
	steps, rises, falls, gradual, last := 0, 0, 0, 0, math.NaN()
	for _, v := range readings {
		if math.IsNaN(v.Value) {
			continue
		}
		switch {
		case v.Value > last:
			rises++
		case v.Value < last:
			if falls++; v.Value > last/2 && v.Value < 0.999*last {
				gradual++
			}
		}
		steps, last = steps+1, v.Value
	}
	named := slices.ContainsFunc([]string{"counter", "cumul", "reading", "zählerstand", "register", "index"}, func(word string) bool {
		return strings.Contains(header, word)
	})
	const enough = 12
	switch {
	case named && 4*falls <= rises:
		return true, nil
	case rises < 2 || 4*falls > rises || 100*gradual > steps || len(readings) > 0 && !readings[0].End.IsZero():
		return false, nil
	case rises >= enough && falls == 0, rises >= enough && 10*falls < rises && 1000*gradual <= steps:
		return true, nil
	}
	return false, input.Errorf(r.Path, r.data[0].Line, "the energy mostly rises, so it may be a meter's running total or energy per interval; set kind to counter or interval")
}

// differences turns a counter's readings into the energy between them.
func differences(readings []Interval) []Interval {
	var used []Interval
	last := Interval{Value: math.NaN()}
	readings = slices.DeleteFunc(readings, func(v Interval) bool { return math.IsNaN(v.Value) })
	for i, v := range readings {
		energy := v.Value - last.Value
		switch {
		case energy >= 0 || i == 0:
		case i+1 < len(readings) && v.Value == 0 && readings[i+1].Value >= last.Value:
			continue // a sensor that reads 0 while it restarts
		case v.Value < resetShare*last.Value:
			energy = v.Value
		default:
			energy, v.Value = 0, last.Value
		}
		if i > 0 && !v.Start.After(last.Start) {
			continue
		}
		if i > 0 {
			used = append(used, Interval{Start: last.Start, End: v.Start, Value: energy, Line: v.Line})
		}
		last = v
	}
	return used
}
