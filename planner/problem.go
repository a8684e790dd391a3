package planner

import (
	"fmt"
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// Problem is a building's planning problem over one horizon. It remembers its
// last solution, and which whole-number decisions have been fixed. It is not
// safe for concurrent use.
type Problem struct {
	building Building
	// states are those at the horizon's start. A Tracker does not keep them.
	states []State
	model  Model
	qp     qp.Problem
	net    []qp.Var // the building's power in each slot
	// workspace is nil unless the problem's memory is borrowed.
	workspace *workspace
	// peaks are the variables that Objectives have added, after the net powers.
	peaks []peakRows

	// modelPenalties counts the first penalties of qp, which belong to the model.
	// The rest belong to the last Objective.
	modelPenalties int
	// coarseness multiplies the tolerances of Relax and LowerBound.
	coarseness float64
	// hastyEffort is 0 unless Hurry has set it.
	hastyEffort int

	solution qp.Solution
	settled  bool // the solution comes from Settle, so it can be carried out

	// hardBounds are the bounds that aimed variables have without their aims, for those that have any.
	hardBounds []varBounds
	// openHold holds the aims to their least miss while no whole-number decision is fixed. It starts
	// as firstHold. A Tracker has neither.
	firstHold, openHold *hold
	// leastMissPoint is nil until rounding has missed an aim. It is then the whole plan that
	// misses them least, and openHold is its own.
	leastMissPoint []float64

	// envelopeBounds is nil until canBound has worked it out.
	envelopeBounds *bool
}

// NewProblem models a building from the given device states. Where its comfort
// and charge targets cannot all be met, it finds the least miss and holds every
// later plan to that, so that objectives stay money.
func NewProblem(b Building, states []State, h Horizon) (*Problem, error) {
	return newHeldProblem(b, states, Model{Horizon: h})
}

// Fresh is the problem as NewProblem gave it, with no trace of any solve.
func (p *Problem) Fresh() (*Problem, error) {
	fresh, err := buildProblem(p.building, p.states, Model{Horizon: p.model.Horizon})
	if err != nil {
		return nil, err
	}
	fresh.states = p.states
	fresh.holdFirst(p.firstHold)
	fresh.ownMemory()
	return fresh, nil
}

// holdFirst holds the aims as they are before any rounding.
func (p *Problem) holdFirst(h *hold) {
	p.firstHold = h
	p.openHold = h
	p.applyHold(h)
}

// newHeldProblem is buildProblem with every later plan held to the least miss.
func newHeldProblem(b Building, states []State, empty Model) (*Problem, error) {
	p, err := buildProblem(b, states, empty)
	if err != nil {
		return nil, err
	}
	defer p.ownMemory()
	p.states = CopyStates(states)
	if len(p.model.aims) == 0 {
		p.holdFirst(&hold{})
		return p, nil
	}

	x, _, err := p.leastMiss()
	if err != nil {
		return nil, p.wrap(err)
	}
	p.holdFirst(p.holdFor(x))
	return p, nil
}

// buildProblem fills an empty model with a building's equations, in borrowed memory. The
// aims are listed in the model, but nothing holds a plan to them yet.
func buildProblem(b Building, states []State, empty Model) (*Problem, error) {
	if len(b.Devices) == 0 || len(states) != len(b.Devices) || empty.End <= empty.First {
		return nil, fmt.Errorf("%s: a problem needs a device, a state for each device and a slot", b.Name)
	}

	p := &Problem{building: b, model: empty, coarseness: 1}
	p.borrowMemory()
	p.net = p.model.build(b, states)
	p.modelPenalties = len(p.qp.Penalties)
	p.rememberHardBounds()
	return p, nil
}

// wrap adds the building's name to an error. It passes nil on.
func (p *Problem) wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("planning %s: %w", p.building.Name, err)
}

// Building is what the problem plans.
func (p *Problem) Building() Building {
	return p.building
}

// Net writes the last plan's net power into kW, which has one value per slot.
func (p *Problem) Net(kW []float64) {
	for slot, net := range p.net {
		kW[slot] = p.solution.X[net]
	}
}

// Schedule is the last plan.
func (p *Problem) Schedule() Schedule {
	s := p.solvedSchedule()
	if p.model.relaxes {
		p.building.simulate(p.model.startStates, p.model.Horizon, s)
	}
	return s
}

// solvedSchedule is the last plan as the equations have it, whether or not the
// devices can follow it.
func (p *Problem) solvedSchedule() Schedule {
	s := newSchedule(len(p.model.fixedKW), len(p.net))
	for row, fixedKW := range p.model.fixedKW {
		copy(s[row], fixedKW)
	}

	add := func(terms []cellTerm) {
		for _, term := range terms {
			s[term.row][term.column] += term.Coef * p.solution.X[term.Var]
		}
	}
	for _, draws := range p.model.draws {
		add(draws)
	}
	add(p.model.controls)
	return s
}

// Reach gives two powers for each slot, between which the building's lies in every plan.
func (p *Problem) Reach() (lowestKW, highestKW []float64) {
	fixed := p.saveFixings()
	defer p.restoreFixings(fixed)
	p.Reopen()
	p.setObjective(Objective{})

	lo, hi := p.qp.Implied()
	fuse := p.fuse()
	for slot, net := range p.net {
		lowestKW = append(lowestKW, lo[net])
		highestKW = append(highestKW, min(hi[net], fuse.freeKW[slot]))
	}
	return lowestKW, highestKW
}

// FlexibilityKW is the range of the building's power, averaged over the slots.
func (p *Problem) FlexibilityKW() float64 {
	totalKW := 0.0
	for _, draws := range p.model.draws {
		for _, draw := range draws {
			v := qp.Var(draw.Var)
			if p.qp.IsDecision(v) {
				totalKW += math.Abs(draw.Coef) * (p.qp.Hi[v] - p.qp.Lo[v])
			}
		}
	}
	return totalKW / float64(len(p.net))
}
