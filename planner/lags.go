package planner

import "github.com/gridmoot/gridmoot/planner/internal/qp"

// Lags is a bank of first-order lags, such as the modes of a thermal network. One decision drives them all:
//
//	zₖ ← decayₖ·zₖ + gain·x
//
// The states z start at 0. [Model.Define] could state the same, but lags take far less time and memory.
type Lags struct {
	qp   *qp.Problem
	bank qp.Lags
}

// NewLags adds lags that start with the horizon. Each output has a weight for each lag.
// The slices must not change afterwards.
func (m *Model) NewLags(decays []float64, outputs [][]float64) Lags {
	return Lags{qp: m.qp, bank: m.qp.NewLags(0, decays, outputs)}
}

// Decide takes the lags through their next slot, and gives that slot's decision x.
func (l Lags) Decide(lo, hi, gain float64) Var {
	return Var(l.qp.Drive(l.bank, lo, hi, gain))
}

// Read adds the variable constant + Σ weightₖ·zₖ for one of the outputs, at the end of the last slot that was decided.
func (l Lags) Read(output int, constant float64) Var {
	return Var(l.qp.Read(l.bank, output, constant))
}
