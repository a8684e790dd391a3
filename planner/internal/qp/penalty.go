package qp

import "math"

// Side tells on which side of a threshold a variable should stay.
type Side int8

// The sides of a threshold. Their values are the sign σ of the package comment.
const (
	AtLeast Side = 1
	AtMost  Side = -1
)

// Penalty charges Linear·v + ½·Quadratic·v² when a variable is v past the
// threshold At. Neither rate may be negative.
type Penalty struct {
	Var               Var
	Side              Side
	At                float64
	Linear, Quadratic float64
}

// excess is how far the value x is on the wrong side of the threshold.
func (p Penalty) excess(x float64) float64 {
	return max(0, float64(p.Side)*(p.At-x))
}

// Penalise adds a Penalty for being under lo, and one for being over hi. An
// infinite threshold gets none.
func (p *Problem) Penalise(v Var, lo, hi, linear, quadratic float64) {
	if !math.IsInf(lo, 0) {
		p.Penalties = append(p.Penalties, Penalty{Var: v, Side: AtLeast, At: lo, Linear: linear, Quadratic: quadratic})
	}
	if !math.IsInf(hi, 0) {
		p.Penalties = append(p.Penalties, Penalty{Var: v, Side: AtMost, At: hi, Linear: linear, Quadratic: quadratic})
	}
}
