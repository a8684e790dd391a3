package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Request is the grid operator's limit on the community's power.
type Request struct {
	Name string
	// First is the slot of the horizon at which Floor and Ceiling begin.
	First int
	// Relative limits count from the baseline, which is the plan that the
	// community agrees on without them.
	Relative bool
	// Floor and Ceiling are in kW, and of the same length. An open side is infinite.
	Floor, Ceiling []float64
}

// Shortfall is how far the power in a slot is under and over the request. A
// relative request has none, because its baseline is not known yet.
func (r Request) Shortfall(slot int, kW float64) (under, over float64) {
	k := slot - r.First
	if r.Relative || k < 0 || k >= len(r.Floor) {
		return 0, 0
	}
	under = max(0, r.Floor[k]-kW)
	over = max(0, kW-r.Ceiling[k])
	return under, over
}

func (t *Terms) needsBaseline() bool {
	return slices.ContainsFunc(t.Requests, func(r Request) bool { return r.Relative })
}

// withBaseline is a copy of the terms in which every request is absolute.
func (t *Terms) withBaseline(baselineW []int64) *Terms {
	resolved := *t
	resolved.Requests = slices.Clone(t.Requests)
	for i, request := range t.Requests {
		if request.Relative {
			resolved.Requests[i] = request.withBaseline(baselineW)
		}
	}
	return &resolved
}

func (r Request) withBaseline(baselineW []int64) Request {
	r.Relative = false
	r.Floor = slices.Clone(r.Floor)
	r.Ceiling = slices.Clone(r.Ceiling)
	for k := range r.Floor {
		baselineKW := units.KW(baselineW[r.First+k])
		r.Floor[k] += baselineKW
		r.Ceiling[k] += baselineKW
	}
	return r
}

// joinRequests gives the limits that all absolute requests set in each slot.
// Where two requests clash, the earlier one holds.
func (t *Terms) joinRequests() (floorKW, ceilingKW []float64) {
	floorKW = slices.Repeat([]float64{math.Inf(-1)}, t.Slots())
	ceilingKW = slices.Repeat([]float64{math.Inf(1)}, t.Slots())
	for _, request := range t.Requests {
		if request.Relative {
			continue
		}
		for k := range request.Floor {
			slot := request.First + k
			earlier := band{floor: floorKW[slot], ceiling: ceilingKW[slot]}
			floorKW[slot] = earlier.clamp(request.Floor[k])
			ceilingKW[slot] = earlier.clamp(request.Ceiling[k])
		}
	}
	return floorKW, ceilingKW
}

// band is the range, in kW, in which the community's power should lie in one slot.
type band struct {
	floor, ceiling float64
}

func (b band) clamp(kW float64) float64 {
	return min(max(kW, b.floor), b.ceiling)
}

// within moves some powers into the band, and adds its two ends.
func (b band) within(kW []float64) []float64 {
	moved := []float64{b.floor, b.ceiling}
	for _, power := range kW {
		moved = append(moved, b.clamp(power))
	}
	return moved
}

// excess is how far a power lies outside the band, on either side.
func (b band) excess(kW float64) float64 {
	return max(0, b.floor-kW, kW-b.ceiling)
}

// The rounds end a little off their target, and profiles are rounded to whole
// watts. So plans aim inside each limit by a share of it plus a few watts.
const (
	marginShare = 1e-3
	marginKW    = 0.005
)

// narrowed is the band less its margins. The two sides never cross.
func (b band) narrowed() band {
	return b.narrowedBy(marginShare)
}

func (b band) narrowedBy(share float64) band {
	halfWidth := (b.ceiling - b.floor) / 2
	margin := func(limitKW float64) float64 {
		if math.IsInf(limitKW, 0) {
			return 0
		}
		return min(halfWidth, mul(share, math.Abs(limitKW))+marginKW)
	}
	return band{
		floor:   b.floor + margin(b.floor),
		ceiling: b.ceiling - margin(b.ceiling),
	}
}
