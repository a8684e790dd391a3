package planner

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// Objective prices a building's net power e. A slot costs, per hour,
//
//	Price·e + ½·Pull·(e − Toward)² + ExportFee·max(0, −e) + Surcharge·v + Quadratic·v²
//
// with v = max(0, e − Threshold). Each slice has one value per slot of the
// horizon, or is nil for zeros. Only Price, Toward, Threshold and Surcharge may be negative.
//
// A negative Surcharge, as when export pays more than import costs, is not convex. Only
// [Problem.Search] weighs both sides of its Threshold. Other solves price the whole slot as on
// one side: that of Toward if there is a Pull, and otherwise that of the last plan.
type Objective struct {
	Price, Toward                   []float64
	Pull                            []float64
	ExportFee                       float64
	Threshold, Surcharge, Quadratic []float64
	// Being v under Floor or over Ceiling costs Fine·v + SquareFine·v² more. Floor
	// and Ceiling may be negative or infinite. Give both, or neither for no fines.
	Floor, Ceiling   []float64
	Fine, SquareFine float64
	// Each kW that is nearer to Floor or Ceiling than Margin, or beyond them, costs MarginFine more.
	Margin, MarginFine float64
	// Each kW by which e is further than Band from Toward costs Penalty more. Band
	// may cover only the first slots.
	Band    []float64
	Penalty float64
	// Peaks cost on top of the slots. No two may cover the same slot.
	Peaks []Peak
	// Fences cost on top too. A slot may have any number.
	Fences []Fence
}

// valueAt reads one of an Objective's slices.
func valueAt(values []float64, slot int) float64 {
	if values == nil {
		return 0
	}
	return values[slot]
}

func (o Objective) isConvex() bool {
	return !slices.ContainsFunc(o.Surcharge, func(surcharge float64) bool { return surcharge < 0 })
}

// setObjective replaces the costs on the net powers. The solver halves its
// squares, so those that the Objective does not halve are doubled here.
func (p *Problem) setObjective(o Objective) {
	hours := p.model.Hours()
	p.qp.Penalties = p.qp.Penalties[:p.modelPenalties]
	p.setPeaks(o.Peaks)

	for slot, net := range p.net {
		// The pull's square is multiplied out, and its constant part is dropped.
		pull := valueAt(o.Pull, slot)
		p.qp.Cost[net] = hours * (valueAt(o.Price, slot) - pull*valueAt(o.Toward, slot))
		p.qp.Quad[net] = hours * pull

		if o.ExportFee > 0 {
			p.qp.Penalise(net, 0, math.Inf(1), hours*o.ExportFee, 0)
		}
	}

	for slot, floor := range o.Floor {
		p.qp.Penalise(p.net[slot], floor, o.Ceiling[slot], hours*o.Fine, 2*hours*o.SquareFine)
		if o.Margin > 0 {
			p.qp.Penalise(p.net[slot], floor+o.Margin, o.Ceiling[slot]-o.Margin, hours*o.MarginFine, 0)
		}
	}

	for _, fence := range o.Fences {
		p.qp.Penalise(p.net[fence.Slot], fence.Floor, fence.Ceiling, hours*fence.Fine, 2*hours*fence.SquareFine)
	}

	for slot, bandKW := range o.Band {
		towardKW := valueAt(o.Toward, slot)
		p.qp.Penalise(p.net[slot], towardKW-bandKW, towardKW+bandKW, hours*o.Penalty, 0)
	}

	if o.Surcharge == nil && o.Quadratic == nil {
		return
	}
	for slot, net := range p.net {
		surcharge := valueAt(o.Surcharge, slot)
		if surcharge < 0 && p.expectsOverThreshold(o, slot) {
			p.qp.Cost[net] += hours * surcharge
		}
		p.qp.Penalties = append(p.qp.Penalties, qp.Penalty{
			Var:       net,
			Side:      qp.AtMost,
			At:        valueAt(o.Threshold, slot),
			Linear:    hours * max(0, surcharge),
			Quadratic: 2 * hours * valueAt(o.Quadratic, slot),
		})
	}
}

// expectsOverThreshold picks the side of a slot that has a negative surcharge. The price of either
// side is never under the true cost, so a plan that crosses over is only cheaper than it seems.
func (p *Problem) expectsOverThreshold(o Objective, slot int) bool {
	switch {
	case o.Pull != nil:
		return valueAt(o.Toward, slot) > valueAt(o.Threshold, slot)
	case len(p.solution.X) > 0:
		return p.solution.X[p.net[slot]] > valueAt(o.Threshold, slot)
	default:
		return true
	}
}
