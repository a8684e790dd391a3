package device

import (
	"slices"
	"sync/atomic"
)

// transition is a network's exact step of one length:
//
//	T′ = A·T + B·Q        A = S·diag(decay)·Sᵀ·C        B = S·diag(gain)·Sᵀ
type transition struct {
	seconds float64
	// shares holds A and B row by row.
	shares []transitionShare
}

// transitionShare is what one node's temperature and heat add to another's temperature.
type transitionShare struct {
	perK, perW float64
}

// transitions remembers the steps that a network has taken. Strategies share a network, and run side by side.
type transitions struct {
	known atomic.Pointer[[]transition]
}

// maxTransitions is enough for a minute, a slot, the middle of a slot, and the steady state.
const maxTransitions = 4

// advance moves the temperatures on by some seconds, with heatW as each node's Q.
func (n *network) advance(temperatures []float64, seconds float64, heatW []float64) {
	var stack [usualNodes]float64
	before := append(stack[:0], temperatures...)
	heatW = heatW[:len(before)]

	shares := n.transition(seconds)
	for i := range before {
		fromHeld, fromHeat := 0.0, 0.0
		for j, share := range shares[i*len(before):][:len(before)] {
			fromHeld += share.perK * before[j]
			fromHeat += share.perW * heatW[j]
		}
		temperatures[i] = fromHeld + fromHeat
	}
}

// usualNodes is the size up to which a network steps with no allocation. It does so for every simulated minute.
const usualNodes = 12

func (n *network) transition(seconds float64) []transitionShare {
	var known []transition
	stored := n.transitions.known.Load()
	if stored != nil {
		known = *stored
	}
	for _, t := range known {
		if t.seconds == seconds {
			return t.shares
		}
	}

	shares := n.newShares(seconds)
	kept := known[:min(len(known), maxTransitions-1)]
	latestFirst := slices.Concat([]transition{{seconds: seconds, shares: shares}}, kept)
	n.transitions.known.Store(&latestFirst)
	return shares
}

func (n *network) newShares(seconds float64) []transitionShare {
	size := len(n.nodes)
	shares := make([]transitionShare, size*size)
	for k, rate := range n.rates {
		decay, gain := lag(rate, seconds)
		for i := range size {
			for j := range size {
				throughMode := n.shapes[i][k] * n.shapes[j][k]
				shares[i*size+j].perK += throughMode * decay * n.nodes[j].CapacityJPerK
				shares[i*size+j].perW += throughMode * gain
			}
		}
	}
	return shares
}
