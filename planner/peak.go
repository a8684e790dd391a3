package planner

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// Peak prices the most by which the net power e passes FreeKW in any one slot:
//
//	PerKW·z        z ≥ 0        z ≥ e − FreeKW
//
// FreeKW has a value for each slot from First on, counted from the horizon's start.
type Peak struct {
	First  int
	FreeKW []float64
	PerKW  float64
}

// riseHeadroom keeps the limit on z clear of the highest value that z can need. The
// solver takes the limit for z's scale, so it must be finite.
const riseHeadroom = 1.25

// peakRows are the variables for a Peak on some slots.
type peakRows struct {
	first int
	rise  qp.Var   // z
	rows  []qp.Var // e − z, in each slot
	// highestKW is the most that e can be in each slot.
	highestKW []float64
}

// ChargePeak adds perKW to the building's own costs, if Costs is set, for each kW by which the
// highest power in some slots passes paidKW. No later device may draw power.
func (m *Model) ChargePeak(slots []int, paidKW, perKW float64) {
	// The limit on the rise keeps a plan at full power well clear of it.
	const headroom = 2

	var nets []Var
	maxRiseKW := 0.0
	for _, slot := range slots {
		net := m.Net(slot)
		nets = append(nets, net)
		_, hi := m.Range(net)
		maxRiseKW = max(maxRiseKW, hi-paidKW)
	}

	rise := m.Decide(slots[0], 0, headroom*maxRiseKW)
	m.Charge(rise, perKW)
	limit := newCeiling(m.End - m.First)
	limit.rise = qp.Var(rise)
	limit.hasRise = true
	for i, slot := range slots {
		belowRise := m.Define(slot, 0, nets[i].Times(1), rise.Times(-1))
		m.Limit(belowRise, math.Inf(-1), paidKW)
		limit.freeKW[slot-m.First] = paidKW
	}
	m.ceilings = append(m.ceilings, limit)
}

// peakCeilings are the peaks of the last Objective.
func (p *Problem) peakCeilings() []ceiling {
	var ceilings []ceiling
	for _, vars := range p.peaks {
		limit := newCeiling(len(p.net))
		limit.rise = vars.rise
		limit.hasRise = true
		for i, row := range vars.rows {
			limit.freeKW[vars.first+i] = p.qp.Hi[row]
		}
		ceilings = append(ceilings, limit)
	}
	return ceilings
}

// setPeaks replaces the peaks' costs. The variables of earlier ones stay, with no effect.
func (p *Problem) setPeaks(peaks []Peak) {
	for _, unused := range p.peaks {
		p.qp.Cost[unused.rise] = 0
		p.qp.SetBounds(unused.rise, 0, 0)
		for _, row := range unused.rows {
			p.qp.Hi[row] = math.Inf(1)
		}
	}

	for _, peak := range peaks {
		vars := p.rowsFor(peak)
		maxRiseKW := 0.0
		for i, freeKW := range peak.FreeKW {
			// A slot that cannot pass its free power would only slow the solver.
			if vars.highestKW[i] > freeKW {
				p.qp.Hi[vars.rows[i]] = freeKW
				maxRiseKW = max(maxRiseKW, vars.highestKW[i]-freeKW)
			}
		}
		p.qp.Cost[vars.rise] = peak.PerKW
		p.qp.SetBounds(vars.rise, 0, riseHeadroom*maxRiseKW)
	}
}

// rowsFor finds the variables for a peak's slots. It adds them when they are first needed, so
// a problem with no peak has none.
func (p *Problem) rowsFor(peak Peak) peakRows {
	for _, vars := range p.peaks {
		if vars.first == peak.First && len(vars.rows) == len(peak.FreeKW) {
			return vars
		}
	}

	nets := p.net[peak.First:][:len(peak.FreeKW)]
	vars := peakRows{first: peak.First, highestKW: p.highestValues(nets)}
	vars.rise = p.qp.Decide(peak.First, 0, 0)
	for i, net := range nets {
		row := p.qp.Define(peak.First+i, 0, qp.Term{Var: net, Coef: 1}, qp.Term{Var: vars.rise, Coef: -1})
		vars.rows = append(vars.rows, row)
	}
	p.peaks = append(p.peaks, vars)
	return vars
}

// highestValues are limits on some variables that hold whichever decisions are fixed.
func (p *Problem) highestValues(vars []qp.Var) []float64 {
	fixed := p.saveFixings()
	defer p.restoreFixings(fixed)
	p.Reopen()
	p.releaseAims()

	var ranges qp.Ranges
	highest := make([]float64, len(vars))
	for i, v := range vars {
		_, highest[i] = ranges.Of(&p.qp, v)
	}
	return highest
}
