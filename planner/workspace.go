package planner

import (
	"slices"
	"sync"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// workspace is the memory in which a problem is built. Lending it out spares each problem the garbage of growing.
type workspace struct {
	qp       qp.Problem
	draws    [][]cellTerm
	aims     []aim
	solution qp.Solution
	// bounds serves only leastMiss.
	bounds []varBounds
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// borrowMemory gives an empty problem a workspace.
func (p *Problem) borrowMemory() {
	w := workspaces.Get().(*workspace)
	w.qp.Reset()
	w.solution.Forget()

	slots := p.model.End - p.model.First
	w.draws = slices.Grow(w.draws[:0], slots)[:slots]
	for slot, draws := range w.draws {
		w.draws[slot] = draws[:0]
	}

	p.workspace = w
	p.qp = w.qp
	p.model.qp = &p.qp
	p.model.draws = w.draws
	p.model.aims = w.aims[:0]
	p.solution = w.solution
}

// returnMemory hands the workspace back, and leaves the problem empty.
func (p *Problem) returnMemory() {
	w := p.workspace
	if w == nil {
		return
	}
	w.qp = p.qp
	w.draws = p.model.draws
	w.aims = p.model.aims
	w.solution = p.solution
	workspaces.Put(w)

	p.workspace = nil
	p.qp = qp.Problem{}
	p.model.draws = nil
	p.model.aims = nil
	p.solution = qp.Solution{}
}

// ownMemory moves a problem that has not been solved out of its workspace, into just as much memory as it needs.
func (p *Problem) ownMemory() {
	problem := p.qp.Clone()
	aims := slices.Clone(p.model.aims)

	rest := slices.Concat(p.model.draws...)
	draws := make([][]cellTerm, len(p.model.draws))
	for slot, own := range p.model.draws {
		draws[slot] = rest[:len(own):len(own)]
		rest = rest[len(own):]
	}

	p.returnMemory()
	p.qp = problem
	p.model.draws = draws
	p.model.aims = aims
}
