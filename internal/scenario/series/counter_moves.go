package series

import "math"

// A counter is a meter's running total. It rises, but for a rare reset or a dip of noise.
// Energy per interval rises and falls about as often, and mostly falls gradually.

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

// manyRises is how many of its largest rises a counter has behind it before a file starts. Energy
// per interval that happens to rise all through a file does not start so high.
const manyRises = 50

// moves counts how a column's values change from each to the next.
type moves struct {
	values       int
	rises        int
	falls        int
	gradualFalls int

	first       float64
	highest     float64
	largestRise float64
}

func countMoves(readings []Interval) moves {
	var m moves
	last := math.NaN() // the first value neither rises nor falls
	for i := range readings {
		value := readings[i].Value
		if math.IsNaN(value) {
			continue
		}
		if m.values == 0 {
			m.first = value
		}
		m.values++
		m.highest = max(m.highest, value)
		if value > last {
			m.rises++
			m.largestRise = max(m.largestRise, value-last)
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

// creeps tells values that rise from a height by little, and never fall.
func (m moves) creeps() bool {
	return m.rises >= possibleRises && m.falls == 0 && m.first > manyRises*m.largestRise
}
