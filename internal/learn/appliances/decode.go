package appliances

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// The likeliest joint states (3.1) are found by Viterbi's algorithm with a beam. The number of joint states is the
// product of all chains' sizes, but few of them are plausible at any step, and only those are kept. Within a step the
// chains move one after the other, so the work grows with their sum.
//
// A cost is minus the logarithm of a probability.

const (
	// The beam keeps at most maxPaths, which cost at most margin more than the best. Ten times as many paths
	// hardly changed the estimates in synthetic homes with 12 and 24 appliances.
	maxPaths = 200
	margin   = 10

	// freedom is that of Student's t, which the mains follow around the sum of the levels. With the thesis's normal
	// distribution, one load that the training part lacks would outweigh all else.
	freedom = 4
	// openMisfit is the most that a misfit counts while some chains have yet to move, since one of them may explain it.
	// It is about what it costs to switch an appliance on.
	openMisfit = 6.0

	noiseVariance = noiseW * noiseW
)

// spell is a stretch of a path in which no chain changes its state. Paths share their past.
type spell struct {
	first  int
	states []int
	before *spell
}

// path is one explanation of the mains so far.
type path struct {
	cost float64
	// rank adds the misfit of the present step.
	rank float64
	// meanW and variance are the sums over the chains' states. key tells one joint state from another.
	meanW, variance float64
	key             uint64
	// past ends with the step before.
	past *spell
	// change is the last of this step's changes, or noChange.
	change int
}

// change is a chain's move to another state.
type change struct {
	chain, state int
	// before is the path's change before it in the same step.
	before int
}

const noChange = -1

type decoder struct {
	model
	// keys has a random number for each state of each chain. A joint state's key is the XOR of its states'.
	keys [][]uint64

	paths   []path
	changes []change
	// spare and placeOf are scratch for moveChain.
	spare   []path
	placeOf map[uint64]int
}

// decode gives the last spell of the likeliest path. Time stands still in a gap.
func decode(m model, mainsW []float64) *spell {
	d := newDecoder(m)
	for step, w := range mainsW {
		m.decoded.Add(1)
		if math.IsNaN(w) {
			continue
		}
		for i := range m.chains {
			d.moveChain(i, w)
		}
		d.endStep(step)
	}
	return slices.MinFunc(d.paths, byRank).past
}

func newDecoder(m model) *decoder {
	d := &decoder{model: m, placeOf: map[uint64]int{}}
	start := path{variance: noiseVariance, past: &spell{states: make([]int, len(m.chains))}, change: noChange}
	rng := random.New(1, "joint states")
	for _, c := range m.chains {
		keys := make([]uint64, len(c.levels))
		for state := range keys {
			keys[state] = rng.Uint64()
		}
		d.keys = append(d.keys, keys)
		start.meanW += c.levels[0].MeanW
		start.variance += c.variances[0]
	}
	d.paths = []path{start}
	return d
}

func byRank(a, b path) int {
	return cmp.Compare(a.rank, b.rank)
}

// misfit is the cost of a reading, less that of a perfect one with the least variance. So it is never negative.
func misfit(offW, variance float64) float64 {
	variance = max(variance, noiseVariance) // a running sum can fall below it by rounding
	width := math.Log(variance / noiseVariance)
	distance := (freedom + 1) * math.Log(1+offW*offW/(freedom*variance))
	return (width + distance) / 2
}

// moveChain extends each path by each move of one chain, and keeps the best way into each joint state.
func (d *decoder) moveChain(i int, mainsW float64) {
	c := d.chains[i]
	maxMisfit := openMisfit
	if i == len(d.chains)-1 {
		maxMisfit = math.Inf(1)
	}

	moved := d.spare[:0]
	clear(d.placeOf)
	limit := math.Inf(1)
	for _, from := range d.paths {
		state := from.past.states[i]
		for _, m := range c.moves[state] {
			next := from
			next.cost += m.cost
			if next.cost > limit {
				break
			}
			next.meanW += c.levels[m.to].MeanW - c.levels[state].MeanW
			next.variance += c.variances[m.to] - c.variances[state]
			next.rank = next.cost + min(d.readingWeight*misfit(mainsW-next.meanW, next.variance), maxMisfit)
			if next.rank > limit {
				continue
			}
			limit = min(limit, next.rank+margin)

			if m.to != state {
				next.key ^= d.keys[i][state] ^ d.keys[i][m.to]
				next.change = len(d.changes)
				d.changes = append(d.changes, change{chain: i, state: m.to, before: from.change})
			}
			moved = d.keepBetter(moved, next)
		}
	}

	moved = slices.DeleteFunc(moved, func(p path) bool { return p.rank > limit })
	slices.SortFunc(moved, byRank)
	d.spare = d.paths
	d.paths = moved[:min(len(moved), maxPaths)]
}

// keepBetter adds a path, unless a cheaper one leads to the same joint state.
func (d *decoder) keepBetter(paths []path, p path) []path {
	place, isKnown := d.placeOf[p.key]
	if !isKnown {
		d.placeOf[p.key] = len(paths)
		return append(paths, p)
	}
	if p.cost < paths[place].cost {
		paths[place] = p
	}
	return paths
}

// endStep makes the step's misfit and changes part of each path's past.
func (d *decoder) endStep(step int) {
	for i := range d.paths {
		p := &d.paths[i]
		p.cost = p.rank
		if p.change == noChange {
			continue
		}
		states := slices.Clone(p.past.states)
		for at := p.change; at != noChange; at = d.changes[at].before {
			states[d.changes[at].chain] = d.changes[at].state
		}
		p.past = &spell{first: step, states: states, before: p.past}
		p.change = noChange
	}
	d.changes = d.changes[:0]
}
