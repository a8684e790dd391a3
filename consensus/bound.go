package consensus

import "math"

// The lower bound is Lagrangian duality. At any price λ, no plan costs less than
//
//	Σᵢ min [fᵢ(eᵢ) + λ·eᵢ]  −  g*(λ),      g*(λ) = max [λ·y − g(y)]
//
// Each member reports its own minimum, with its whole-number decisions relaxed, and
// the coordinator subtracts g*, the convex conjugate of g. The bound holds whatever
// the price is, and the better the price, the tighter it is.

// lowerBound joins the members' shares of the bound, in moneyUnit, with the grid's.
func (g *costFunction) lowerBound(price []float32, memberShares int64) float64 {
	gridPerHour := 0.0
	for slot, p := range g.admissible(price) {
		gridPerHour += g.conjugate(slot, p)
	}
	return mul(float64(memberShares), moneyUnit) - mul(gridPerHour, g.terms.Hours)
}

// admissible clips a price to where g* is finite. Under the export price or over
// a linear import price, trading without end would pay, unless a limit stops it.
func (g *costFunction) admissible(price []float32) []float64 {
	clipped := make([]float64, len(price))
	for slot := range price {
		limits := g.limits(slot)
		p := float64(price[slot])
		if math.IsInf(limits.floor, 0) {
			p = max(p, g.terms.Export[slot])
		}
		if math.IsInf(limits.ceiling, 0) && g.terms.Quadratic[slot] == 0 {
			p = min(p, g.terms.Import[slot])
		}
		clipped[slot] = p
	}
	return clipped
}

// tariffSide is the tariff on one side of 0: linear·y + square·y².
type tariffSide struct {
	linear, square float64
}

// conjugate is g* for one slot and an admissible price. λ·y − g(y) is concave, so
// its maximum lies on a kink, or where one of its pieces has a slope of 0.
func (g *costFunction) conjugate(slot int, price float64) float64 {
	limits := g.limits(slot)
	candidates := []float64{0, limits.floor, limits.ceiling}

	importing := tariffSide{linear: g.terms.Import[slot], square: g.terms.Quadratic[slot]}
	exporting := tariffSide{linear: g.terms.Export[slot]}
	for _, side := range []tariffSide{importing, exporting} {
		slope := price - side.linear
		finedCurvature := mul(2, side.square+g.squareFine)
		inside := slope / mul(2, side.square)
		underFloor := (slope + g.terms.Fine + mul(2*g.squareFine, limits.floor)) / finedCurvature
		overCeiling := (slope - g.terms.Fine + mul(2*g.squareFine, limits.ceiling)) / finedCurvature
		candidates = append(candidates, inside, underFloor, overCeiling)
	}

	best := math.Inf(-1)
	for _, kW := range candidates {
		// An open limit, or a piece that is a straight line, gives no candidate.
		if math.IsInf(kW, 0) || math.IsNaN(kW) {
			continue
		}
		best = max(best, mul(price, kW)-g.tariff(slot, kW)-g.fine(slot, kW))
	}
	return best
}
