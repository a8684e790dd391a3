package series

import (
	"math"
	"slices"
)

// A counter is a meter's running total. It rises, but for a rare reset or a dip of noise.
// Energy per interval rises and falls about as often, and mostly falls gradually.

// resetShare is Home Assistant's rule: a counter that falls under this share of its last
// reading has restarted from 0, and a smaller dip is noise.
const resetShare = 0.9

// A fall is gradual if what is left of the last value lies between these shares. A deeper
// fall looks like a reset, and a shallower one like rounding.
const (
	minGradualShare = 0.5
	maxGradualShare = 0.999
)

// A column that does not reach the "possible" figures is no counter, and one that reaches
// the "sure" figures is one. Between them the user must say.
const (
	possibleRises = 2
	sureRises     = 12

	possibleRisesPerFall = 4
	sureRisesPerFall     = 10

	possibleValuesPerGradualFall = 100
	sureValuesPerGradualFall     = 1000
)

// counterWords in a header speak for a counter.
var counterWords = []string{"counter", "cumul", "reading", "zählerstand", "register", "index"}

// isCounter tells a running total from energy per interval. header is in lower case.
func (r *reader) isCounter(readings []Interval, header string, u unit) (bool, error) {
	if r.options.Kind == kindCounter && !u.isAmount {
		return false, r.errorf(r.headerLine(), "a counter needs a unit of energy, such as kWh, not %s", u.name)
	}
	if r.options.Kind != "" || !u.isAmount {
		return r.options.Kind == kindCounter, nil
	}
	if r.layout.rowPerChange {
		return true, nil
	}

	moves := countMoves(readings)
	switch {
	case containsAnyOf(header, counterWords...) && moves.mostlyRise():
		return true, nil
	case haveEnds(readings) || !moves.couldBeCounter():
		return false, nil
	case moves.mustBeCounter():
		return true, nil
	default:
		return false, r.errorf(r.firstDataLine(),
			"the energy mostly rises, so it may be a meter's running total or energy per interval; "+
				"set kind to counter or interval")
	}
}

// moves counts how a column's values change from each to the next.
type moves struct {
	values       int
	rises        int
	falls        int
	gradualFalls int
}

func countMoves(readings []Interval) moves {
	var m moves
	last := math.NaN() // the first value neither rises nor falls
	for _, reading := range readings {
		if reading.isMissing() {
			continue
		}
		value := reading.Value
		m.values++
		if value > last {
			m.rises++
		}
		if value < last {
			m.falls++
			if value > minGradualShare*last && value < maxGradualShare*last {
				m.gradualFalls++
			}
		}
		last = value
	}
	return m
}

func (m moves) mostlyRise() bool {
	return m.rises >= possibleRisesPerFall*m.falls
}

func (m moves) couldBeCounter() bool {
	return m.rises >= possibleRises && m.mostlyRise() && m.values >= possibleValuesPerGradualFall*m.gradualFalls
}

func (m moves) mustBeCounter() bool {
	return m.rises >= sureRises &&
		m.rises > sureRisesPerFall*m.falls &&
		m.values >= sureValuesPerGradualFall*m.gradualFalls
}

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
