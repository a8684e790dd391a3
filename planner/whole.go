package planner

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// trace is the share of its rating under which a power counts as off.
const trace = 2e-4

// exclusivePair is two decisions that may not both be positive.
type exclusivePair struct {
	a, b       qp.Var
	aMax, bMax float64
	device     int
}

// powerFloor is a decision that is 0 or at least least.
type powerFloor struct {
	v           qp.Var
	least, most float64
	device      int
}

// fixings is a snapshot of all bounds and choices.
type fixings struct {
	lo, hi []float64
	taken  []int
}

func (p *Problem) saveFixings() fixings {
	f := fixings{lo: slices.Clone(p.qp.Lo), hi: slices.Clone(p.qp.Hi)}
	for _, c := range p.model.choices {
		f.taken = append(f.taken, c.taken)
	}
	return f
}

func (p *Problem) restoreFixings(f fixings) {
	copy(p.qp.Lo, f.lo)
	copy(p.qp.Hi, f.hi)
	for i, taken := range f.taken {
		p.model.choices[i].taken = taken
	}
}

func (p *Problem) reopenSwitches() {
	for _, pair := range p.model.pairs {
		p.qp.Hi[pair.a], p.qp.Hi[pair.b] = pair.aMax, pair.bMax
	}
	for _, f := range p.model.floors {
		p.qp.Lo[f.v], p.qp.Hi[f.v] = 0, f.most
	}
	p.setBounds(p.widened)
}

// Reopen frees all whole-number decisions again.
func (p *Problem) Reopen() {
	p.reopenSwitches()
	for i := range p.model.choices {
		p.take(&p.model.choices[i], open)
	}
}

// Settle finds a plan that the devices can carry out. It keeps the whole-number
// decisions fixed so far and fixes the rest. With effort above 0 it then looks
// for better ones, solving about that many times more for each decision.
func (p *Problem) Settle(o Objective, effort int) error {
	p.setObjective(o)
	p.settled = true
	if err := p.solveFixed(roundTolerance); err != nil {
		return p.wrap(err)
	}
	if p.HasOpenChoices() {
		const likeliest = 50
		p.FixChoices(likeliest, func(int) float64 { return 0.5 })
		if err := p.solveFixed(roundTolerance); err != nil {
			return p.wrap(err)
		}
	}
	if err := p.roundSwitches(0.5, len(p.net)); err != nil {
		return p.wrap(err)
	}
	if effort > 0 {
		p.moveChoices(effort)
		if err := p.roundSwitches(0.5, len(p.net)); err != nil {
			return p.wrap(err)
		}
		p.redoSwitches(effort)
	}
	return nil
}

// redoSwitches rounds the on/off decisions afresh in several ways, and keeps
// the best plan.
func (p *Problem) redoSwitches(tries int) {
	best := p.saveFixings()
	p.reopenSwitches()
	if slices.Equal(best.lo, p.qp.Lo) && slices.Equal(best.hi, p.qp.Hi) {
		return
	}
	var kept, relaxed qp.Solution
	kept.CopyFrom(&p.solution)
	lowest := p.value()
	if p.solve() == nil {
		relaxed.CopyFrom(&p.solution)
		floor := p.value()
		for try := 0; try < tries && lowest-floor > worthwhile*math.Abs(lowest); try++ {
			_, threshold := math.Modf(0.5 + float64(try)*math.Phi)
			p.reopenSwitches()
			p.solution.CopyFrom(&relaxed)
			if p.roundSwitches(threshold, len(p.net)) == nil && p.value() < lowest && p.missesNoMoreThan(kept.X) {
				best, lowest = p.saveFixings(), p.value()
				kept.CopyFrom(&p.solution)
			}
		}
	}
	p.restoreFixings(best)
	p.solution = kept
}

func (p *Problem) missesNoMoreThan(other []float64) bool {
	extra := 0.0
	for _, a := range p.model.aims {
		x, y := p.solution.X[a.v], other[a.v]
		extra += (max(0, a.lo-x, x-a.hi) - max(0, a.lo-y, y-a.hi)) / a.unit
	}
	return extra <= 2*aimRoom*float64(len(p.model.aims))
}

// roundSwitches fixes on/off decisions, device by device, until the solution
// breaks none in the first slots. Each pass fixes at least one, so it ends.
func (p *Problem) roundSwitches(threshold float64, slots int) error {
	for {
		if i := slices.IndexFunc(p.model.floors, func(f powerFloor) bool {
			x := p.solution.X[f.v]
			return p.qp.Stage(f.v) < slots && x > trace*f.most && x < f.least-trace*f.most
		}); i >= 0 {
			round := func(t float64) { p.roundFloors(p.model.floors[i].device, t, slots) }
			if err := p.firstFeasible(round, threshold, 1, trace); err != nil {
				return err
			}
			continue
		}
		if !slices.ContainsFunc(p.model.pairs, func(pair exclusivePair) bool { return p.overlaps(pair, slots) }) {
			return nil
		}
		if err := p.firstFeasible(func(t float64) { p.roundPairs(t, slots) }, threshold, byLarger); err != nil {
			return err
		}
	}
}

// firstFeasible rounds with each threshold in turn. If none lets the aims be
// met, it takes the one that misses them least.
func (p *Problem) firstFeasible(round func(threshold float64), thresholds ...float64) error {
	before := p.saveFixings()
	var err error
	for _, t := range thresholds {
		round(t)
		if err = p.solve(); err == nil {
			return nil
		}
		p.restoreFixings(before)
	}
	best, lowest := thresholds[0], math.Inf(1)
	for _, t := range thresholds {
		round(t)
		if _, missed, err := p.leastMiss(); err == nil && missed < lowest {
			best, lowest = t, missed
		}
		p.restoreFixings(before)
	}
	round(best)
	if err = p.holdLeastMiss(); err != nil {
		err = p.retreat()
	}
	if err != nil {
		return err
	}
	return p.solve()
}

// retreat switches minimum powers off, the latest first, until they overfill no store.
func (p *Problem) retreat() error {
	err, dropped := qp.ErrInfeasible, 0
	for _, f := range slices.Backward(p.model.floors) {
		if p.qp.Lo[f.v] == 0 {
			continue
		}
		p.qp.Lo[f.v], p.qp.Hi[f.v] = 0, 0
		if dropped++; dropped&(dropped-1) == 0 {
			if err = p.holdLeastMiss(); err == nil {
				return nil
			}
		}
	}
	if dropped > 0 {
		err = p.holdLeastMiss()
	}
	if err == nil {
		return nil
	}
	// A pair can also hold down a sum, which other devices may need.
	for _, pair := range p.model.pairs {
		if !p.qp.IsDecision(pair.b) && p.qp.Hi[pair.b] == 0 {
			p.qp.Lo[pair.a], p.qp.Hi[pair.a], p.qp.Hi[pair.b] = 0, 0, pair.bMax
		}
	}
	return p.holdLeastMiss()
}

// roundFloors switches all of a device's slots on or off, gathering small
// powers until they reach threshold of the least power, so that energy is kept.
func (p *Problem) roundFloors(device int, threshold float64, slots int) {
	gathered := 0.0
	for _, f := range p.model.floors {
		if f.device != device || p.qp.Stage(f.v) >= slots {
			continue
		}
		x := p.solution.X[f.v]
		share := min(1, x/f.least+trace/100)
		gathered += share
		if x > trace*f.most && (share == 1 || gathered >= threshold) {
			p.qp.Lo[f.v], p.qp.Hi[f.v] = f.least, f.most
			gathered--
		} else {
			p.qp.Lo[f.v], p.qp.Hi[f.v] = 0, 0
		}
	}
}

func (p *Problem) overlaps(pair exclusivePair, slots int) bool {
	return p.qp.Stage(pair.a) < slots && p.solution.X[pair.a] > trace*pair.aMax && p.solution.X[pair.b] > trace*pair.bMax
}

// byLarger makes roundPairs keep the larger side, which the net power can follow.
const byLarger = -1

// roundPairs gives each slot that uses both sides of a pair to one of them. A
// slot that is shared out in full is burning energy for money; those take
// turns, so that each side keeps its share of the time.
func (p *Problem) roundPairs(threshold float64, slots int) {
	gathered, device := 0.0, -1
	for _, pair := range p.model.pairs {
		if !p.overlaps(pair, slots) {
			continue
		}
		if pair.device != device {
			gathered, device = 0, pair.device
		}
		a, b := p.solution.X[pair.a], p.solution.X[pair.b]
		keepA := a >= b
		if threshold != byLarger && a/pair.aMax+b/pair.bMax > 1-10*trace {
			gathered += a / pair.aMax
			if keepA = gathered >= threshold; keepA {
				gathered--
			}
		}
		if keepA || p.qp.Lo[pair.a] > 0 {
			p.qp.Hi[pair.b] = 0
		} else {
			p.qp.Hi[pair.a] = 0
		}
	}
}
