package planner

import (
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

const (
	// minGain is the least gain, relative to the objective, that counts as one. A
	// smaller one is within the solver's tolerance.
	minGain = 1e-6
	// likeliestSharpness is so high that FixChoices in effect takes the option
	// with the largest share. Among equal shares, medianDraw takes the middle one.
	likeliestSharpness = 50
	medianDraw         = 0.5
	// searchEffortFactor gives a search enough for a few dives.
	searchEffortFactor = 5
)

// Settle finds a plan that the devices can carry out. It keeps the whole-number
// decisions fixed so far and fixes the rest. With effort above 0 it then looks
// for better ones, solving about that many times more for each decision.
func (p *Problem) Settle(o Objective, effort int) error {
	err := p.relaxForRounding(o, relaxedTolerance)
	if err == nil {
		err = p.round(effort)
	}
	if err == nil && effort > 0 {
		err = p.improveBySearch(o, searchEffortFactor*effort)
	}
	if err == nil {
		p.followTangents(planTolerance, len(p.net))
	}
	return p.wrap(err)
}

// relaxForRounding is Relax for a solution that is about to be rounded. If that only picks choices, and the
// plan comes from another solve, it need only be within the given tolerance.
func (p *Problem) relaxForRounding(o Objective, choosingTolerance float64) error {
	p.setObjective(o)
	p.settled = true
	if p.HasOpenChoices() && choosingTolerance > planTolerance {
		return p.solveWithChoices((*qp.Solver).Estimate, choosingTolerance)
	}
	return p.solveWithChoices((*qp.Solver).Solve, planTolerance)
}

// round makes a plan of the relaxed solution.
func (p *Problem) round(effort int) error {
	err := p.fixAll()
	if err == nil && effort > 0 {
		err = p.improve(effort)
	}
	return err
}

// fixAll rounds the relaxed plan: first its choices, and then its switches.
func (p *Problem) fixAll() error {
	if p.HasOpenChoices() {
		p.FixChoices(likeliestSharpness, func(int) float64 { return medianDraw })
		if err := p.solveWithChoices((*qp.Solver).Solve, planTolerance); err != nil {
			return err
		}
	}

	if err := p.roundSwitches(roundToNearest, len(p.net)); err != nil {
		return err
	}
	return p.meetAims()
}

// improve searches near a settled plan for a cheaper one.
func (p *Problem) improve(effort int) error {
	p.improveChoices(effort)

	// The new choices can leave switches at fractions again.
	if err := p.roundSwitches(roundToNearest, len(p.net)); err != nil {
		return err
	}

	return p.meetAims()
}

// Reopen frees all whole-number decisions again.
func (p *Problem) Reopen() {
	p.reopenSwitches()
	for i := range p.model.choices {
		p.take(&p.model.choices[i], noOption)
	}
}

// fixings is a snapshot of what has been fixed. Decisions are fixed by narrowing
// bounds, so it holds all bounds, and the option that each choice has taken.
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
	for i, option := range f.taken {
		p.model.choices[i].taken = option
	}
}

// hasBoundsOf tells whether the present bounds are those of a snapshot.
func (p *Problem) hasBoundsOf(f fixings) bool {
	return slices.Equal(f.lo, p.qp.Lo) && slices.Equal(f.hi, p.qp.Hi)
}
