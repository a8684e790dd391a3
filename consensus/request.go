package consensus

import (
	"math"
	"slices"
)

// Request is the grid operator's limit on the community's power, in the slots
// of the horizon from First on. An open side is infinite.
type Request struct {
	Name  string
	First int
	// Relative limits count from the baseline: the plan without such requests.
	Relative       bool
	Floor, Ceiling []float64
}

// Shortfall is how far the power in a slot is under and over an absolute request.
func (r Request) Shortfall(slot int, kW float64) (under, over float64) {
	if slot -= r.First; r.Relative || slot < 0 || slot >= len(r.Floor) {
		return 0, 0
	}
	return max(0, r.Floor[slot]-kW), max(0, kW-r.Ceiling[slot])
}

// Prepare joins the absolute requests. Where they clash, the earlier one holds.
// It must follow any change to them.
func (t *Terms) Prepare() *Terms {
	if len(t.Requests) == 0 {
		return t
	}
	t.floor, t.ceiling = slices.Repeat([]float64{math.Inf(-1)}, t.Slots()), slices.Repeat([]float64{math.Inf(1)}, t.Slots())
	for _, r := range t.Requests {
		for k := 0; k < len(r.Floor) && !r.Relative; k++ {
			floor, ceiling := &t.floor[r.First+k], &t.ceiling[r.First+k]
			*floor, *ceiling = min(max(r.Floor[k], *floor), *ceiling), min(max(r.Ceiling[k], *floor), *ceiling)
		}
	}
	// The square spreads what cannot be avoided over the slots, and does not heap it up.
	sizeKW := float64(max(1, t.Members))
	for _, limit := range slices.Concat(t.floor, t.ceiling) {
		if !math.IsInf(limit, 0) {
			sizeKW = max(sizeKW, math.Abs(limit))
		}
	}
	t.squareFine = t.Fine / (sizeKW / 4)
	return t
}

func (t *Terms) needsBaseline() bool {
	return slices.ContainsFunc(t.Requests, func(r Request) bool { return r.Relative })
}

// against is the terms with every request made absolute.
func (t *Terms) against(baseline []int64) *Terms {
	resolved := *t
	resolved.Requests = slices.Clone(t.Requests)
	for i, r := range t.Requests {
		if !r.Relative {
			continue
		}
		r.Relative, r.Floor, r.Ceiling = false, slices.Clone(r.Floor), slices.Clone(r.Ceiling)
		for k := range r.Floor {
			r.Floor[k] += kilo(baseline[r.First+k])
			r.Ceiling[k] += kilo(baseline[r.First+k])
		}
		resolved.Requests[i] = r
	}
	return resolved.Prepare()
}

func (t *Terms) limits(slot int) (floor, ceiling float64) {
	if t.floor == nil {
		return math.Inf(-1), math.Inf(1)
	}
	return t.floor[slot], t.ceiling[slot]
}

// aimed lies a little inside the limits, so that what the rounds and whole watts
// leave over still holds them.
func (t *Terms) aimed(slot int) (floor, ceiling float64) {
	const share, leastKW = 1e-3, 0.005
	floor, ceiling = t.limits(slot)
	room := (ceiling - floor) / 2
	margin := func(limit float64) float64 {
		if math.IsInf(limit, 0) {
			return 0
		}
		return min(room, mul(share, math.Abs(limit))+leastKW)
	}
	return floor + margin(floor), ceiling - margin(ceiling)
}

func (t *Terms) beyond(slot int, kW float64) float64 {
	floor, ceiling := t.limits(slot)
	return max(0, floor-kW, kW-ceiling)
}

// fine is what a power weighs per hour.
func (t *Terms) fine(slot int, kW float64) float64 {
	v := t.beyond(slot, kW)
	return mul(t.Fine+mul(t.squareFine, v), v)
}

func (t *Terms) fines(watts []int64) float64 {
	total := 0.0
	for slot, w := range watts {
		total += t.fine(slot, kilo(w))
	}
	return mul(total, t.Hours)
}
