package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

// Misses under these sizes are rounding, and are not reported.
const (
	noticeableK     = 0.01
	noticeableShare = 1e-4 // of a store's capacity
)

var inf = math.Inf(1)

// Label names a device.
type Label string

// Name implements planner.Device.
func (l Label) Name() string { return string(l) }

type stateless struct{}

func (stateless) Start(*planner.Calendar) planner.State { return nil }

func clamp(x, lo, hi float64) float64 { return min(max(x, lo), hi) }

// Comfort is a temperature's targets. An absent one is infinite.
type Comfort struct {
	MinC, MaxC, FinalC float64
	// ReserveK is what a plan keeps above MinC, for tracking to draw on.
	ReserveK float64
	// Cooled puts the reserve under MaxC, and makes FinalC the highest at the end.
	Cooled bool
}

// aimed is the allowed range at the end of a slot.
func (c Comfort) aimed(m *planner.Model, slot int) (lo, hi float64) {
	reserve, final := c.ReserveK, slot == m.End-1 && !m.Live && !math.IsInf(c.FinalC, 0)
	if m.Live {
		reserve /= 5 // for what changes within the slot
	}
	switch {
	case c.Cooled && final:
		return c.MinC, min(c.MaxC-reserve, c.FinalC)
	case c.Cooled:
		return c.MinC, c.MaxC - reserve
	case final:
		return max(c.MinC+reserve, c.FinalC), c.MaxC
	}
	return c.MinC + reserve, c.MaxC
}

func (c Comfort) check(out *planner.Outcome, at planner.Moment, temperature float64) {
	if !at.EndsSlot() {
		return
	}
	miss := func(key string, by float64) {
		if by > noticeableK {
			out.Misses = append(out.Misses, planner.Miss{Limit: key, By: by, Unit: "K"})
		}
	}
	miss("min_c", c.MinC-temperature)
	miss("max_c", temperature-c.MaxC)
	switch {
	case !at.EndsRun() || math.IsInf(c.FinalC, 0):
	case c.Cooled:
		miss("final_c", temperature-c.FinalC)
	default:
		miss("final_c", c.FinalC-temperature)
	}
}

// within adds the misses of one part of a device, under that part's name.
func within(out *planner.Outcome, part string, misses []planner.Miss) {
	for _, miss := range misses {
		miss.Limit = part + "." + miss.Limit
		out.Misses = append(out.Misses, miss)
	}
}

// lag is the exact solution of dx/dt = −rate·x + input over a time t:
// x(t) = decay·x(0) + gain·input.
func lag(rate, t float64) (decay, gain float64) {
	if math.Abs(rate*t) < 1e-12 {
		return 1, t
	}
	lost := -math.Expm1(-rate * t)
	return 1 - lost, lost / rate
}
