package device

import "github.com/gridmoot/gridmoot/planner"

// COP is a coefficient of performance: the heat that a heat pump moves for each
// unit of electricity.
type COP func(slot int, c planner.Conditions) float64

// LinearCOP is thesis equation (1.18) at a fixed supply temperature:
//
//	COP = Intercept + PerSupplyK·SupplyC + PerOutsideK·the outdoor temperature
type LinearCOP struct {
	Intercept, PerSupplyK, PerOutsideK, SupplyC float64
}

// At is a COP. It is never under 1, which is plain resistive heating.
func (l LinearCOP) At(_ int, c planner.Conditions) float64 {
	return max(1, l.Intercept+l.PerSupplyK*l.SupplyC+l.PerOutsideK*c.TemperatureC)
}
