package planner

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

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
	// Being v under Floor or over Ceiling costs Fine·v + SquareFine·v² more. Floor
	// and Ceiling may be negative or infinite. Give both, or neither for no fines.
	Floor, Ceiling   []float64
	Fine, SquareFine float64
	// Each kW by which e is further than Band from Toward costs Penalty more. Band
	// may cover only the first slots.
	Band    []float64
	Penalty float64
	// Peaks cost on top of the slots. No two may cover the same slot.
	Peaks []Peak
}

// valueAt reads one of an Objective's slices.
func valueAt(values []float64, slot int) float64 {
	if values == nil {
		return 0
	}
	return values[slot]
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
	}

	for slot, bandKW := range o.Band {
		towardKW := valueAt(o.Toward, slot)
		p.qp.Penalise(p.net[slot], towardKW-bandKW, towardKW+bandKW, hours*o.Penalty, 0)
	}

	if o.Surcharge == nil && o.Quadratic == nil {
		return
	}
	for slot, net := range p.net {
		p.qp.Penalties = append(p.qp.Penalties, qp.Penalty{
			Var:       net,
			Side:      qp.AtMost,
			At:        valueAt(o.Threshold, slot),
			Linear:    hours * valueAt(o.Surcharge, slot),
			Quadratic: 2 * hours * valueAt(o.Quadratic, slot),
		})
	}
}
