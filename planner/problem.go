package planner

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

const (
	// roundTolerance is the solver's tolerance while a plan is being negotiated.
	roundTolerance = 1e-6
	// relaxedTolerance is enough for a plan that will not be carried out.
	relaxedTolerance = 3e-5

	// aimRoom widens every aim, in its units, so that a plan on the edge of the
	// possible stays solvable.
	aimRoom = 1e-5
)

// solvers lends out working memory, so that a fleet needs one set per core.
var solvers = sync.Pool{New: func() any { return new(qp.Solver) }}

// Objective prices a building's net power e. A slot costs, per hour,
//
//	Price·e + ½·Pull·(e − Toward)² + ExportFee·max(0, −e) + Surcharge·v + Quadratic·v²
//
// with v = max(0, e − Threshold). Each slice has one value per slot of the
// horizon, or is nil for zeros. Only Price, Toward and Threshold may be negative.
type Objective struct {
	Price, Toward                   []float64
	Pull                            []float64
	ExportFee                       float64
	Threshold, Surcharge, Quadratic []float64
	// Being v under Floor or over Ceiling costs Fine·v + SquareFine·v² more. Those
	// two may be negative or infinite.
	Floor, Ceiling   []float64
	Fine, SquareFine float64
}

// Problem is a building's planning problem over one horizon. It remembers its
// last solution, and which whole-number decisions have been fixed. It is not
// safe for concurrent use.
type Problem struct {
	building    Building
	model       Model
	qp          qp.Problem
	net         []qp.Var
	solution    qp.Solution
	coarseness  float64 // multiplies the tolerances of Relax and LowerBound
	standing    int     // penalties that belong to the model, not to the objective
	settled     bool    // the last plan can be carried out
	leastMissed float64 // with no whole-number decision fixed
	widened     []aim
	hard        []aim // the bounds that aimed variables have without their aims
}

// NewProblem models a building from the given device states. Where its comfort
// and charge targets cannot all be met, it finds the least miss and holds every
// later plan to that, so that objectives stay money.
func NewProblem(b Building, states []State, h Horizon) (*Problem, error) {
	p, err := newModel(b, states, h, false)
	if err != nil {
		return nil, err
	}
	if len(p.model.aims) == 0 {
		return p, nil
	}
	if err := p.holdLeastMiss(); err != nil {
		return nil, p.wrap(err)
	}
	p.widened = p.aimBounds()
	return p, nil
}

func newModel(b Building, states []State, h Horizon, live bool) (*Problem, error) {
	if len(b.Devices) == 0 || len(states) != len(b.Devices) || h.End <= h.First {
		return nil, fmt.Errorf("%s: a problem needs a device, a state for each device and a slot", b.Name)
	}
	p := &Problem{building: b, coarseness: 1}
	p.model = Model{Horizon: h, Live: live, qp: &p.qp}
	p.net = p.model.build(b, states)
	p.standing = len(p.qp.Penalties)
	p.hard = p.aimBounds()
	return p, nil
}

func (p *Problem) wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("planning %s: %w", p.building.Name, err)
}

func (p *Problem) aimBounds() []aim {
	bounds := make([]aim, len(p.model.aims))
	for i, a := range p.model.aims {
		bounds[i] = aim{v: a.v, lo: p.qp.Lo[a.v], hi: p.qp.Hi[a.v]}
	}
	return bounds
}

func (p *Problem) setBounds(bounds []aim) {
	for _, a := range bounds {
		p.qp.Lo[a.v], p.qp.Hi[a.v] = a.lo, a.hi
	}
}

// penaliseAims makes each miss cost rate per unit.
func (p *Problem) penaliseAims(rate float64) {
	for _, a := range p.model.aims {
		p.qp.Penalise(a.v, a.lo, a.hi, rate/a.unit, 0)
	}
}

// leastMiss finds the plan that misses the aims least, whatever it costs.
func (p *Problem) leastMiss() (x []float64, missed float64, err error) {
	cost, quad, penalties := p.qp.Cost, p.qp.Quad, p.qp.Penalties
	held := p.aimBounds()
	defer func() {
		p.qp.Cost, p.qp.Quad, p.qp.Penalties = cost, quad, penalties
		p.setBounds(held)
	}()
	free := make([]float64, p.qp.Len())
	p.qp.Cost, p.qp.Quad, p.qp.Penalties = free, free, nil
	p.setBounds(p.hard)
	p.penaliseAims(1)
	var least qp.Solution
	// Most buildings can meet every aim, and a rough solve shows it.
	const rough = 1e-3
	if p.solveInto(&least, rough) == nil && p.qp.Objective(least.X) == 0 {
		return least.X, 0, nil
	}
	least = qp.Solution{}
	if err := p.solveInto(&least, qp.Precise/100); err != nil {
		return nil, 0, err
	}
	return least.X, p.qp.Objective(least.X), nil
}

// holdLeastMiss turns the aims into hard bounds, widened where they must be.
func (p *Problem) holdLeastMiss() error {
	x, missed, err := p.leastMiss()
	if err != nil {
		return err
	}
	if p.widened == nil {
		p.leastMissed = missed
	}
	p.setBounds(p.hard)
	for _, a := range p.model.aims {
		room := aimRoom * a.unit
		p.model.Limit(Var(a.v), min(a.lo, x[a.v])-room, max(a.hi, x[a.v])+room)
	}
	return nil
}

func (p *Problem) solveInto(solution *qp.Solution, tolerance float64) error {
	solver := solvers.Get().(*qp.Solver)
	defer solvers.Put(solver)
	err := solver.Solve(&p.qp, tolerance, solution)
	// Many decisions on one tight balance can use up the precision just short of the end.
	for ; errors.Is(err, qp.ErrNumerical) && tolerance < relaxedTolerance; tolerance *= 30 {
		err = solver.Solve(&p.qp, 30*tolerance, solution)
	}
	return err
}

func (p *Problem) solve() error { return p.solveInto(&p.solution, roundTolerance) }

func (p *Problem) value() float64 { return p.qp.Objective(p.solution.X) }

func at(values []float64, slot int) float64 {
	if values == nil {
		return 0
	}
	return values[slot]
}

func (p *Problem) setObjective(o Objective) {
	hours := p.model.Hours()
	p.qp.Penalties = p.qp.Penalties[:p.standing]
	for slot, v := range p.net {
		pull := at(o.Pull, slot)
		p.qp.Cost[v], p.qp.Quad[v] = hours*(at(o.Price, slot)-pull*at(o.Toward, slot)), hours*pull
		if o.ExportFee > 0 {
			p.qp.Penalties = append(p.qp.Penalties, qp.Penalty{Var: v, Side: qp.AtLeast, Linear: hours * o.ExportFee})
		}
	}
	for slot, floor := range o.Floor {
		p.qp.Penalise(p.net[slot], floor, o.Ceiling[slot], hours*o.Fine, 2*hours*o.SquareFine)
	}
	if o.Surcharge == nil && o.Quadratic == nil {
		return
	}
	for slot, v := range p.net {
		p.qp.Penalties = append(p.qp.Penalties, qp.Penalty{
			Var: v, Side: qp.AtMost, At: at(o.Threshold, slot),
			Linear: hours * at(o.Surcharge, slot), Quadratic: 2 * hours * at(o.Quadratic, slot),
		})
	}
}

// Coarsen makes Relax and LowerBound quicker and less exact. That suits one of
// many buildings, whose errors even out.
func (p *Problem) Coarsen() { p.coarseness = 10 }

// Relax finds the best plan in which the whole-number decisions that are still
// open may take fractions. It does not allocate once it has run.
func (p *Problem) Relax(o Objective) error {
	p.setObjective(o)
	p.settled = false
	return p.wrap(p.solveFixed(p.coarseness * relaxedTolerance))
}

// LowerBound is a cost that no plan of the building beats when it pays price
// for its net energy and exportFee on top for its exports.
func (p *Problem) LowerBound(price []float64, exportFee float64) (float64, error) {
	fixed := p.saveFixings()
	defer p.restoreFixings(fixed)
	p.Reopen()
	p.setObjective(Objective{Price: price, ExportFee: exportFee})
	var cheapest qp.Solution
	cheapest.CopyFrom(&p.solution)
	solver := solvers.Get().(*qp.Solver)
	defer solvers.Put(solver)
	// The bound holds at any tolerance.
	if solver.Solve(&p.qp, p.coarseness*roundTolerance, &cheapest) != nil {
		if err := solver.Solve(&p.qp, 100*roundTolerance, &cheapest); err != nil {
			return 0, p.wrap(err)
		}
	}
	return solver.LowerBound(&p.qp, &cheapest), nil
}

// Net writes the last plan's net power into kW, which has one value per slot.
func (p *Problem) Net(kW []float64) {
	for slot, v := range p.net {
		kW[slot] = p.solution.X[v]
	}
}

// Schedule is the last plan.
func (p *Problem) Schedule() Schedule {
	s := p.solved()
	if p.model.roughFrom != nil {
		p.building.rehearse(p.model.roughFrom, p.model.Horizon, s)
	}
	return s
}

func (p *Problem) solved() Schedule {
	s := newSchedule(len(p.model.fixedKW), len(p.net))
	for i, fixed := range p.model.fixedKW {
		copy(s[i], fixed)
	}
	for _, draws := range append(slices.Clip(p.model.draws), p.model.controls) {
		for _, d := range draws {
			s[d.row][d.slot] += d.Coef * p.solution.X[d.Var]
		}
	}
	return s
}

// Building is what the problem plans.
func (p *Problem) Building() Building { return p.building }

// FlexibilityKW is the range of the building's power, averaged over the slots.
func (p *Problem) FlexibilityKW() float64 {
	total := 0.0
	for _, draws := range p.model.draws {
		for _, d := range draws {
			if v := qp.Var(d.Var); p.qp.IsDecision(v) {
				total += math.Abs(d.Coef) * (p.qp.Hi[v] - p.qp.Lo[v])
			}
		}
	}
	return total / float64(len(p.net))
}
