package results

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

// Course is how a strategy's flows went, for the report to draw.
type Course struct {
	// MinPU, MaxPU and LoadingPercent are the extremes of each slot so far, or NaN where the flow did not converge.
	MinPU, MaxPU, LoadingPercent []float64
	// Worst is the slot that comes nearest to a limit, or goes furthest beyond one. Lowest and Highest have the
	// extreme voltages. Their flows are nil if none converged.
	Worst, Lowest, Highest Snapshot
}

// Snapshot is the whole network in one slot.
type Snapshot struct {
	Slot int
	Flow *network.Flow

	// score is highest for the slot that is kept.
	score float64
}

func (s *Snapshot) keepIfHigher(flow slotFlow, score float64) {
	if s.Flow == nil || score > s.score {
		*s = Snapshot{Slot: flow.slot, Flow: flow.whole, score: score}
	}
}

func (c *Course) add(area *network.Area, flow slotFlow) {
	if !flow.converged {
		c.MinPU = append(c.MinPU, math.NaN())
		c.MaxPU = append(c.MaxPU, math.NaN())
		c.LoadingPercent = append(c.LoadingPercent, math.NaN())
		return
	}

	c.MinPU = append(c.MinPU, flow.MinPU)
	c.MaxPU = append(c.MaxPU, flow.MaxPU)
	c.LoadingPercent = append(c.LoadingPercent, flow.loading())

	c.Worst.keepIfHigher(flow, flow.strain(area))

	// The external grid's voltage can be the extreme of every slot. The other extreme then decides.
	const tieBreak = 1e-6
	c.Lowest.keepIfHigher(flow, -flow.MinPU-tieBreak*flow.MaxPU)
	c.Highest.keepIfHigher(flow, flow.MaxPU+tieBreak*flow.MinPU)
}
