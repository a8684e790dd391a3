package consensus

import "math"

// The limits' part of the lower bound is like the total's: see bound.go. Members take their shares at
// their own prices, and each group of limits takes off the convex conjugate of its fine.

// conjugates sums those, for prices in the order of the limits.
func (w *watch) conjugates(prices []pricedLimit) float64 {
	if len(prices) == 0 {
		return 0
	}

	perHour := 0.0
	for _, group := range w.groups() {
		allPrices := 0.0
		for _, i := range group {
			price := float64(prices[i].price)
			perHour += mul(price, w.limits[i].edgeKW(price))
			allPrices += math.Abs(price)
		}
		overFine := max(0, allPrices-w.terms.Fine)
		perHour += mul(overFine, overFine) / mul(4, w.terms.Fine/w.limits[group[0]].sizeKW)
	}
	return mul(perHour, w.terms.Hours)
}

// boundTerm is what the limits take off the best bound.
func (w *watch) boundTerm() float64 {
	return w.conjugates(w.priced(func(l *limit) float32 { return l.boundPrice }))
}

// holds tells whether the bands are for as many members as are in a sum. A bound from others would be false.
func (w *watch) holds(sum Report) bool {
	return w == nil || len(w.limits) == 0 || sum.Count == w.surveyed
}

// edgeKW is the side of its band against which a price holds a limit's sum.
func (l *limit) edgeKW(price float64) float64 {
	if price < 0 {
		return l.band.floor
	}
	return l.band.ceiling
}

// The further inside its limits the rounds aim, the sooner a plan meets them all, and the more it costs.
const (
	// widestMarginShare is 0.001 pu where a limit lets the voltage fall by a tenth.
	widestMarginShare = 0.01
	// narrowestMarginShare still covers what is left of the swings when the rounds end.
	narrowestMarginShare = 0.0005
	// marginsPerGap is the part of the gap that ends the rounds which the margins may use up.
	marginsPerGap = 0.3
)

// widenMargins makes them as wide as some money pays for, at the limits' present prices.
func (w *watch) widenMargins(money float64) {
	if w == nil {
		return
	}
	perHour := 0.0
	for _, l := range w.limits {
		perHour += math.Abs(mul(float64(l.price), l.edgeKW(float64(l.price))))
	}

	w.aimInside = widestMarginShare
	if perHour > 0 {
		affordable := money / mul(perHour, w.terms.Hours)
		w.aimInside = min(max(affordable, narrowestMarginShare), widestMarginShare)
	}
}
