package planner

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// WriteMPS writes the joint problem of buildings on one horizon in free MPS
// format. o prices their total power, except that ExportFee is paid on each
// building's own exports. With whole, job starts and on/off decisions are
// integers; otherwise they are relaxed. Column b2_17 belongs to the second
// building, b2_net5 is its power in slot 5 (from 0), and total5 is the sum.
// Those that start with peak belong to o's Peaks.
//
// There must be at least one problem. Each is reopened, as by [Problem.Reopen].
func WriteMPS(w io.Writer, problems []*Problem, o Objective, whole bool) error {
	joint := jointProblem{
		isInteger: map[qp.Var]bool{},
		netTerms:  make([][]qp.Term, len(problems[0].net)),
	}

	for i, p := range problems {
		p.Reopen()
		p.setObjective(Objective{ExportFee: o.ExportFee})

		offset := joint.qp.Append(&p.qp)
		if whole {
			joint.addIntegers(&p.model, offset)
		}
		joint.addBuilding(p, i+1, offset)
	}

	o.ExportFee = 0 // each building has paid it on its own exports
	joint.priceTotal(problems[0].model.Horizon, o)

	label := func(v qp.Var) string { return joint.labels[v] }
	isInteger := func(v qp.Var) bool { return joint.isInteger[v] }
	return joint.qp.WriteMPS(w, label, isInteger)
}

// jointProblem holds copies of several problems side by side. Its own net power
// is their total.
type jointProblem struct {
	Problem
	labels    []string // indexed by variable
	isInteger map[qp.Var]bool
	netTerms  [][]qp.Term // for each slot, the buildings' net powers
}

// addIntegers marks the choices of a model as integers, and gives each of its
// switches a 0/1 variable. The model's variables were moved by offset.
func (j *jointProblem) addIntegers(m *Model, offset qp.Var) {
	inf := math.Inf(1)

	for _, pair := range m.pairs {
		on := j.addBinary()
		j.addRow(pair.a+offset, on, -pair.aMax, -inf, 0)        // a ≤ aMax·on
		j.addRow(pair.b+offset, on, pair.bMax, -inf, pair.bMax) // b ≤ bMax·(1 − on)
	}

	for _, minimum := range m.minimums {
		on := j.addBinary()
		j.addRow(minimum.v+offset, on, -minimum.hi, -inf, 0) // v ≤ hi·on
		j.addRow(minimum.v+offset, on, -minimum.lo, 0, inf)  // v ≥ lo·on
	}

	for _, c := range m.choices {
		for _, share := range c.shares {
			j.isInteger[qp.Var(share)+offset] = true
		}
	}
}

func (j *jointProblem) addBinary() qp.Var {
	v := j.qp.Decide(0, 0, 1)
	j.isInteger[v] = true
	return v
}

// addRow adds the constraint lo ≤ v + coef·on ≤ hi.
func (j *jointProblem) addRow(v, on qp.Var, coef, lo, hi float64) {
	row := j.qp.Define(0, 0, qp.Term{Var: v, Coef: 1}, qp.Term{Var: on, Coef: coef})
	j.qp.SetBounds(row, lo, hi)
}

// addBuilding labels the variables from offset on as those of the building with
// the given number, and counts its net power toward the total.
func (j *jointProblem) addBuilding(p *Problem, number int, offset qp.Var) {
	for v := range j.qp.Len() - int(offset) {
		j.labels = append(j.labels, fmt.Sprintf("b%d_%d", number, v))
	}
	for slot, net := range p.net {
		j.labels[net+offset] = fmt.Sprintf("b%d_net%d", number, slot)
		j.netTerms[slot] = append(j.netTerms[slot], qp.Term{Var: net + offset, Coef: 1})
	}
}

// priceTotal defines the total power of each slot, and puts the objective on it.
func (j *jointProblem) priceTotal(h Horizon, o Objective) {
	for slot, terms := range j.netTerms {
		j.net = append(j.net, j.qp.Define(slot, 0, terms...))
		j.labels = append(j.labels, fmt.Sprint("total", slot))
	}

	j.model.Horizon = h
	j.modelPenalties = len(j.qp.Penalties)
	j.setObjective(o)
	for v := range j.qp.Len() - len(j.labels) {
		j.labels = append(j.labels, fmt.Sprint("peak", v))
	}

	isFree := func(penalty qp.Penalty) bool { return penalty.Linear == 0 && penalty.Quadratic == 0 }
	j.qp.Penalties = slices.DeleteFunc(j.qp.Penalties, isFree)
}
