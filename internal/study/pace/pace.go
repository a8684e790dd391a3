// Package pace turns a simulation's progress, which is that of one task of one day, into a share of all its time.
package pace

import (
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/sim"
)

// Pace is how a day's time divides among its tasks, which follow each other in this order. The shares are those of
// houses, and add up to 1. They matter only within a day, since each day counts as much as any other.
type Pace struct {
	planning  float64
	living    float64
	settling  float64
	comparing float64
}

// The paces of plan, simulate and run. Other strategies are followed beside the community, so comparing is only what
// is left of them at its end.
var (
	Planned = Pace{planning: 0.97, comparing: 0.03}
	Lived   = Pace{planning: 0.15, living: 0.77, comparing: 0.08}
	OnChain = Pace{planning: 0.3, living: 0.66, settling: 0.03, comparing: 0.01}
)

// ComparedLast is the pace of plan where [sim.ComparesLast].
var ComparedLast = Pace{planning: 0.52, comparing: 0.48}

// Alone is the pace when no other strategy is followed.
func (p Pace) Alone() Pace {
	own := 1 - p.comparing
	return Pace{planning: p.planning / own, living: p.living / own, settling: p.settling / own}
}

// usualRounds is what a day's planning takes. The protocol's own total is an upper limit, which most days stay far
// below.
const usualRounds = 20

// Share is the part of a run of some days that is done, from 0 to 1.
func (p Pace) Share(step sim.Progress, days int, protocol consensus.Protocol) float64 {
	ofTask := float64(step.Done) / float64(max(step.Total, 1))
	ofDay := 0.0
	switch step.Task {
	case "planning":
		if protocol == consensus.Rounds {
			ofTask = shareOfRounds(step.Done)
		}
		ofDay = p.planning * ofTask
	case "living":
		ofDay = p.planning + p.living*shareOfLiving(ofTask)
	case "settling":
		ofDay = p.planning + p.living + p.settling*ofTask
	case "comparing":
		ofDay = 1 - p.comparing*(1-ofTask)
	}
	return (float64(step.Day) + ofDay) / float64(days)
}

// shareOfLiving takes the share of the day's slots. Early ones take longer, since more of the day is left to replan.
func shareOfLiving(ofSlots float64) float64 {
	// The first slot takes this much more than the mean one, and the last this much less.
	const slope = 0.75
	return ofSlots + slope*ofSlots*(1-ofSlots)
}

// shareOfRounds expects a day that takes long to need a few rounds more still.
func shareOfRounds(done int) float64 {
	const (
		fewMore = 4
		// Before the first round, the members build their problems.
		buildingRounds = 2
	)
	if done == 0 {
		return 0
	}
	spent := done + buildingRounds
	return float64(spent) / float64(max(usualRounds, spent+fewMore))
}
