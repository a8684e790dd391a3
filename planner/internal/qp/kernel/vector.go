package kernel

import "math"

// Lanes is how many numbers a vector instruction works on.
const Lanes = 4

// Vector is the numbers of one vector instruction.
type Vector [Lanes]float64

// Sum adds the lanes, in the order in which the processor does.
func (v Vector) Sum() float64 {
	return (v[0] + v[2]) + (v[1] + v[3])
}

// The slices of the functions below have the same length, which is a multiple of Lanes.

// AddScaled adds factor·from to a slice.
func AddScaled(to, from []float64, factor float64) {
	if useAVX {
		addScaledAVX(to, from[:len(to)], factor)
		return
	}
	for i, value := range from[:len(to)] {
		to[i] = math.FMA(value, factor, to[i])
	}
}

// AddProducts adds a·b to a slice, number by number.
func AddProducts(to, a, b []float64) {
	if useAVX {
		addProductsAVX(to, a[:len(to)], b[:len(to)])
		return
	}
	for i := range to {
		to[i] = math.FMA(a[i], b[i], to[i])
	}
}

// addDot is start + aᵀ·b. It keeps two vectors of sums, so that one need not wait for the other.
func addDot(start float64, a, b []float64) float64 {
	if useAVX {
		return addDotAVX(start, a, b[:len(a)])
	}

	var sums [2 * Lanes]float64
	sums[0] = start
	for i, value := range b[:len(a)] {
		lane := uint(i) % (2 * Lanes)
		sums[lane] = math.FMA(a[i], value, sums[lane])
	}

	var both Vector
	for lane := range both {
		both[lane] = sums[lane] + sums[Lanes+lane]
	}
	return both.Sum()
}

// addOuter adds column·rowᵀ to the top left corner of the front.
func addOuter(front []float64, stride int, column, row []float64) {
	if useAVX {
		addOuterAVX(front, stride, column, row)
		return
	}
	for i, factor := range column {
		if factor != 0 {
			AddScaled(front[i*stride:][:len(row)], row, factor)
		}
	}
}

// decayFront multiplies the rows and the columns of the front's top left corner by their factors.
func decayFront(front []float64, stride int, factors []float64) {
	if useAVX {
		decayFrontAVX(front, stride, factors)
		return
	}
	for i, factor := range factors {
		row := front[i*stride:][:len(factors)]
		multiply(row, factors)
		scale(row, row, factor)
	}
}

func scale(to, from []float64, factor float64) {
	for i, value := range from[:len(to)] {
		to[i] = value * factor
	}
}

func multiply(values, factors []float64) {
	for i, factor := range factors[:len(values)] {
		values[i] *= factor
	}
}
