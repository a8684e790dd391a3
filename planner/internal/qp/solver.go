package qp

import (
	"errors"
	"math"
	"slices"
)

var (
	// ErrInfeasible means that no point satisfies the bounds. It is only
	// returned with proof: the least total breach is bounded away from zero.
	ErrInfeasible = errors.New("the problem is infeasible")
	// ErrUnbounded means that the objective fell without limit.
	ErrUnbounded = errors.New("the problem is unbounded")
	// ErrNumerical means that the method did not converge on a problem that it
	// could not prove infeasible.
	ErrNumerical = errors.New("the solver failed numerically")
)

const (
	// Precise is the tolerance for a final answer.
	Precise = 1e-9
	// feasible is the breach of a bound that a solution may keep, in spans,
	// whatever the tolerance on the objective.
	feasible = 1e-7
	// A warm start that needs more iterations than a cold one is given up.
	warmIterations, coldIterations = 30, 120
	// runaway is the growth, of the gap or of a variable, that ends an attempt.
	runaway = 1e9
)

// Solution is the result of a solve. Passing it to the next solve of a similar
// problem makes that a warm start; the zero value makes a cold one.
type Solution struct {
	X          []float64 // indexed by Var
	Iterations int

	boundDual   []float64
	penaltyDual []float64
}

// CopyFrom makes s equal to other, reusing its memory.
func (s *Solution) CopyFrom(other *Solution) {
	s.X = append(s.X[:0], other.X...)
	s.boundDual = append(s.boundDual[:0], other.boundDual...)
	s.penaltyDual = append(s.penaltyDual[:0], other.penaltyDual...)
}

// Solver holds the memory for solving, and no result. Once it has grown to a
// problem's size it does not allocate. It is not safe for concurrent use.
type Solver struct {
	tape   tape
	factor factor

	x, cost, quad []float64 // per node
	weight, step  []float64
	limits        []limit // the first len(soft) of them are penalties
	soft          []softening
	equal         []limit
	size          float64
	cautious      bool // one step length for primal and dual
	point         []float64
}

// Solve minimises p until the duality gap is within tolerance of the
// objective's size. On an error the solution keeps its values.
func (s *Solver) Solve(p *Problem, tolerance float64, solution *Solution) error {
	solution.Iterations = 0
	warm := len(solution.X) == p.Len()
	if warm && s.attempt(p, tolerance, solution, true, false) == nil {
		return nil
	}
	err := s.attempt(p, tolerance, solution, false, false)
	if err == nil || errors.Is(err, ErrInfeasible) {
		return err
	}
	if s.provesInfeasible(p) {
		return ErrInfeasible
	}
	return s.attempt(p, tolerance, solution, false, true)
}

func (s *Solver) attempt(p *Problem, tolerance float64, solution *Solution, warm, cautious bool) error {
	s.cautious = cautious
	s.point = resize(s.point, p.Len())
	for v := range s.point {
		switch {
		case p.kind[v] == defined:
		case warm:
			s.point[v] = min(max(solution.X[v], p.Lo[v]), p.Hi[v])
		default:
			s.point[v] = startValue(p, v)
		}
	}
	if !s.load(p, s.point) {
		return ErrInfeasible
	}
	iterations := coldIterations
	if warm {
		iterations = warmIterations
		for len(solution.penaltyDual) < len(p.Penalties) {
			solution.penaltyDual = append(solution.penaltyDual, 0)
		}
		s.startWarm(solution)
	} else {
		s.startCold()
	}
	first, allowed := s.gapAfter(0, 0), tolerance*s.size
	for range iterations {
		gap := s.gapAfter(0, 0)
		if !(gap <= runaway*max(first, s.size)) {
			break
		}
		if gap <= allowed && s.primalResidual() <= feasible && s.slackCost() <= 2*allowed &&
			s.dualResidual() <= max(10*allowed, feasible*s.size) {
			return s.store(p, solution)
		}
		s.iterate(gap)
		solution.Iterations++
		if s.ranAway() {
			return ErrUnbounded
		}
	}
	return ErrNumerical
}

func (s *Solver) ranAway() bool {
	for i, x := range s.x {
		if math.Abs(x) > runaway*s.tape.span[i] && math.Abs(x) > runaway*math.Abs(s.point[s.tape.vars[i]]) {
			return true
		}
	}
	return false
}

func (s *Solver) store(p *Problem, solution *Solution) error {
	for i, v := range s.tape.vars {
		s.point[v] = s.x[i]
		if s.tape.nodes[i].decision {
			s.point[v] = min(max(s.x[i], p.Lo[v]), p.Hi[v])
		}
	}
	if objective := p.Objective(s.point); math.IsNaN(objective) || math.IsInf(objective, 0) {
		return ErrNumerical
	}
	solution.X = append(solution.X[:0], s.point...)
	solution.boundDual = resize(solution.boundDual, p.Len())
	solution.penaltyDual = resize(solution.penaltyDual, len(p.Penalties))
	clear(solution.boundDual)
	for k, q := range p.Penalties {
		// Right for a penalty on a constant; the others are overwritten below.
		solution.penaltyDual[k] = 0
		if v := q.excess(s.point[q.Var]); v > 0 {
			solution.penaltyDual[k] = q.Linear + q.Quadratic*v
		}
	}
	for k, l := range s.limits {
		if k < len(s.soft) {
			solution.penaltyDual[s.soft[k].penalty] = l.z
		} else {
			solution.boundDual[s.tape.vars[l.node]] += l.side * l.z
		}
	}
	for _, l := range s.equal {
		solution.boundDual[s.tape.vars[l.node]] = l.z
	}
	return nil
}

// provesInfeasible minimises the total breach of the defined variables' bounds.
func (s *Solver) provesInfeasible(p *Problem) bool {
	elastic := *p
	elastic.Lo, elastic.Hi = slices.Clone(p.Lo), slices.Clone(p.Hi)
	elastic.Cost, elastic.Quad = make([]float64, p.Len()), make([]float64, p.Len())
	elastic.Penalties = nil
	for i, v := range s.tape.vars {
		if p.kind[v] != defined {
			continue
		}
		for _, q := range []Penalty{{Side: AtLeast, At: p.Lo[v]}, {Side: AtMost, At: p.Hi[v]}} {
			if !math.IsInf(q.At, 0) {
				q.Var, q.Linear = v, 1/s.tape.span[i]
				elastic.Penalties = append(elastic.Penalties, q)
			}
		}
		elastic.Lo[v], elastic.Hi[v] = math.Inf(-1), math.Inf(1)
	}
	var least Solution
	if s.attempt(&elastic, Precise/10, &least, false, true) != nil {
		return false
	}
	return elastic.Objective(least.X)-s.slackCost()-s.dualResidual() > feasible
}
