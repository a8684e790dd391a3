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
func WriteMPS(w io.Writer, problems []*Problem, o Objective, whole bool) error {
	var joint Problem
	var labels []string
	integers := map[qp.Var]bool{}
	totals := make([][]qp.Term, len(problems[0].net))
	for i, p := range problems {
		p.Reopen()
		p.setObjective(Objective{ExportFee: o.ExportFee})
		offset := joint.qp.Append(&p.qp)
		if whole {
			for _, v := range p.addSwitches(&joint.qp, offset) {
				integers[v] = true
			}
		}
		for v := len(labels); v < joint.qp.Len(); v++ {
			labels = append(labels, fmt.Sprintf("b%d_%d", i+1, v-int(offset)))
		}
		for slot, v := range p.net {
			labels[v+offset] = fmt.Sprintf("b%d_net%d", i+1, slot)
			totals[slot] = append(totals[slot], qp.Term{Var: v + offset, Coef: 1})
		}
	}
	for slot, terms := range totals {
		joint.net, labels = append(joint.net, joint.qp.Define(slot, 0, terms...)), append(labels, fmt.Sprint("total", slot))
	}
	joint.model.Horizon, joint.standing, o.ExportFee = problems[0].model.Horizon, len(joint.qp.Penalties), 0
	joint.setObjective(o)
	joint.qp.Penalties = slices.DeleteFunc(joint.qp.Penalties, func(q qp.Penalty) bool { return q.Linear == 0 && q.Quadratic == 0 })
	return joint.qp.WriteMPS(w, func(v qp.Var) string { return labels[v] }, func(v qp.Var) bool { return integers[v] })
}

// addSwitches gives p's copy in joint a 0/1 variable for each on/off decision,
// and lists all of its integers.
func (p *Problem) addSwitches(joint *qp.Problem, offset qp.Var) (integers []qp.Var) {
	newSwitch := func() qp.Var {
		integers = append(integers, joint.Decide(0, 0, 1))
		return integers[len(integers)-1]
	}
	bind := func(v, on qp.Var, coef, lo, hi float64) {
		row := joint.Define(0, 0, qp.Term{Var: v + offset, Coef: 1}, qp.Term{Var: on, Coef: coef})
		joint.Lo[row], joint.Hi[row] = lo, hi
	}
	for _, pair := range p.model.pairs {
		on := newSwitch()
		bind(pair.a, on, -pair.aMax, math.Inf(-1), 0)
		bind(pair.b, on, pair.bMax, math.Inf(-1), pair.bMax)
	}
	for _, f := range p.model.floors {
		on := newSwitch()
		bind(f.v, on, -f.most, math.Inf(-1), 0)
		bind(f.v, on, -f.least, 0, math.Inf(1))
	}
	for _, c := range p.model.choices {
		for _, v := range c.shares {
			integers = append(integers, qp.Var(v)+offset)
		}
	}
	return integers
}
