package qp

import "math"

// Var names a variable of a Problem.
type Var int32

// Term is one summand of a defined variable.
type Term struct {
	Var  Var
	Coef float64
}

// Side tells on which side of a threshold a variable should stay.
type Side int8

// The sides of a threshold.
const (
	AtLeast Side = 1
	AtMost  Side = -1
)

// Penalty charges Linear·v + ½·Quadratic·v² for being v past a threshold.
// Neither rate may be negative.
type Penalty struct {
	Var               Var
	Side              Side
	At                float64
	Linear, Quadratic float64
}

func (q Penalty) excess(x float64) float64 { return max(0, float64(q.Side)*(q.At-x)) }

type kind uint8

const (
	defined kind = iota
	decision
	// A share is a decision whose upper bound follows from other constraints.
	share
)

// Problem is a convex programme. Its exported fields may change between
// solves; the slices are indexed by Var.
type Problem struct {
	Lo, Hi     []float64
	Cost, Quad []float64
	Penalties  []Penalty

	kind   []kind
	stage  []int32
	offset []float64 // a defined variable's constant, a share's start value
	end    []int32   // where each variable's terms end
	parent []Var
	coef   []float64
	order  []Var
}

// Len is the number of variables.
func (p *Problem) Len() int { return len(p.kind) }

// Decide adds a decision. The stage is its place in time.
func (p *Problem) Decide(stage int, lo, hi float64) Var {
	return p.add(decision, stage, 0, lo, hi)
}

// Share adds one of n decisions that other constraints make sum to at most 1.
func (p *Problem) Share(stage, n int) Var {
	return p.add(share, stage, 1/float64(n), 0, 1)
}

// Define adds the unbounded variable constant + Σ terms. It belongs to the
// given stage, or to the latest stage among its terms if that is later.
func (p *Problem) Define(stage int, constant float64, terms ...Term) Var {
	first := len(p.parent)
terms:
	for _, t := range terms {
		for k := first; k < len(p.parent); k++ {
			if p.parent[k] == t.Var {
				p.coef[k] += t.Coef
				continue terms
			}
		}
		if t.Coef != 0 {
			stage = max(stage, int(p.stage[t.Var]))
			p.parent, p.coef = append(p.parent, t.Var), append(p.coef, t.Coef)
		}
	}
	return p.add(defined, stage, constant, math.Inf(-1), math.Inf(1))
}

func (p *Problem) add(k kind, stage int, offset, lo, hi float64) Var {
	p.kind, p.stage = append(p.kind, k), append(p.stage, int32(max(stage, 0)))
	p.offset, p.end = append(p.offset, offset), append(p.end, int32(len(p.parent)))
	p.Lo, p.Hi = append(p.Lo, lo), append(p.Hi, hi)
	p.Cost, p.Quad = append(p.Cost, 0), append(p.Quad, 0)
	return Var(len(p.kind) - 1)
}

// Penalise adds a Penalty under lo and one over hi, unless they are infinite.
func (p *Problem) Penalise(v Var, lo, hi, linear, quadratic float64) {
	if !math.IsInf(lo, 0) {
		p.Penalties = append(p.Penalties, Penalty{Var: v, Side: AtLeast, At: lo, Linear: linear, Quadratic: quadratic})
	}
	if !math.IsInf(hi, 0) {
		p.Penalties = append(p.Penalties, Penalty{Var: v, Side: AtMost, At: hi, Linear: linear, Quadratic: quadratic})
	}
}

// Stage is a variable's place in time.
func (p *Problem) Stage(v Var) int { return int(p.stage[v]) }

// IsDecision tells a decision from a defined variable.
func (p *Problem) IsDecision(v Var) bool { return p.kind[v] != defined }

func (p *Problem) terms(v Var) ([]Var, []float64) {
	var first int32
	if v > 0 {
		first = p.end[v-1]
	}
	return p.parent[first:p.end[v]], p.coef[first:p.end[v]]
}

// sorted lists the variables by stage, and within a stage as they were added.
func (p *Problem) sorted() []Var {
	if len(p.order) == p.Len() {
		return p.order
	}
	var last int32
	for _, s := range p.stage {
		last = max(last, s)
	}
	next := make([]int32, last+2)
	for _, s := range p.stage {
		next[s+1]++
	}
	for s := range last {
		next[s+1] += next[s]
	}
	p.order = make([]Var, p.Len())
	for v, s := range p.stage {
		p.order[next[s]] = Var(v)
		next[s]++
	}
	return p.order
}

// Objective is the cost of the point x, penalties included.
func (p *Problem) Objective(x []float64) float64 {
	total := 0.0
	for v, value := range x {
		total += (p.Cost[v] + p.Quad[v]*value/2) * value
	}
	for _, q := range p.Penalties {
		v := q.excess(x[q.Var])
		total += (q.Linear + q.Quadratic*v/2) * v
	}
	return total
}

// Append copies another problem into p, and tells by how much its variables moved.
func (p *Problem) Append(other *Problem) Var {
	offset, terms := Var(p.Len()), int32(len(p.parent))
	p.Lo, p.Hi = append(p.Lo, other.Lo...), append(p.Hi, other.Hi...)
	p.Cost, p.Quad = append(p.Cost, other.Cost...), append(p.Quad, other.Quad...)
	p.kind, p.stage = append(p.kind, other.kind...), append(p.stage, other.stage...)
	p.offset, p.coef = append(p.offset, other.offset...), append(p.coef, other.coef...)
	for _, end := range other.end {
		p.end = append(p.end, end+terms)
	}
	for _, v := range other.parent {
		p.parent = append(p.parent, v+offset)
	}
	for _, q := range other.Penalties {
		q.Var += offset
		p.Penalties = append(p.Penalties, q)
	}
	return offset
}
