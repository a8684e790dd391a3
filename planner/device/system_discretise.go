package device

import (
	"errors"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// maxEigenvalue is the largest size of a stable system's eigenvalues. A lossless
	// store has one of 1, and the rest allows for rounding.
	maxEigenvalue = 1 + 1e-6
	// maxMatrixNorm is about where float64 stops telling whole numbers apart.
	maxMatrixNorm = 1e15
)

// Discretise turns the system's matrices into those of one slot of the given hours.
// They describe dx/dt per hour if steps is 0, and otherwise one of so many steps in
// a slot. It fails if the system is unstable.
func (s *System) Discretise(hours float64, steps int) error {
	// The drive is constant in a slot, so it joins x as states that do not change.
	// The system is then one square matrix, with A and B as its top rows.
	states, drives := s.B.Dims()
	size := states + drives
	blockA := func(m *mat.Dense) *mat.Dense { return m.Slice(0, states, 0, states).(*mat.Dense) }
	blockB := func(m *mat.Dense) *mat.Dense { return m.Slice(0, states, states, size).(*mat.Dense) }

	joint := mat.NewDense(size, size, nil)
	blockA(joint).Copy(s.A)
	blockB(joint).Copy(s.B)

	var perSlot mat.Dense
	if steps == 0 {
		joint.Scale(hours, joint)
		perSlot.Exp(joint)
	} else {
		for i := states; i < size; i++ {
			joint.Set(i, i, 1)
		}
		perSlot.Pow(joint, steps)
	}
	s.A = mat.DenseCopyOf(blockA(&perSlot))
	s.B = mat.DenseCopyOf(blockB(&perSlot))

	bounded := floats.Norm(perSlot.RawMatrix().Data, 1) < maxMatrixNorm // false for NaN too
	if !bounded || !isStable(s.A) {
		return errors.New("the system is unstable: its states would grow without end")
	}
	return nil
}

// isStable tells whether no mode of x′ = a·x grows.
func isStable(a *mat.Dense) bool {
	var eigen mat.Eigen
	if !eigen.Factorize(a, mat.EigenNone) {
		return false
	}

	grows := func(value complex128) bool { return cmplx.Abs(value) > maxEigenvalue }
	return !slices.ContainsFunc(eigen.Values(nil), grows)
}
