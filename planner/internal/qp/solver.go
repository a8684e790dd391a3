package qp

import (
	"errors"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

var (
	// ErrInfeasible means that no point satisfies the bounds. It is only
	// returned with proof: the least total breach is bounded away from zero.
	ErrInfeasible = errors.New("the problem is infeasible")
	// ErrUnbounded means that the objective fell without limit. An unbounded
	// problem can also end in ErrNumerical, if the iterations run out first.
	ErrUnbounded = errors.New("the problem is unbounded")
	// ErrNumerical means that the method did not converge on a problem that it
	// could not prove infeasible.
	ErrNumerical = errors.New("the solver failed numerically")
)

// Precise is the tolerance for a final answer.
const Precise = 1e-9

const (
	// feasibilityTolerance is the breach of a bound that a solution may keep, in
	// spans. It does not depend on the tolerance of the objective, so that a rough
	// solution can still be carried out.
	feasibilityTolerance = 1e-7
	// trueGapAllowance and dualAllowance are the multiples of the allowed gap that
	// the true gap and the dual residual may reach. Both are estimates in the
	// objective's units, and only have to confirm that a small gap is real.
	trueGapAllowance = 2
	dualAllowance    = 10
	// breachPerTolerance is the breach that an estimate may keep, in spans for each unit of its tolerance.
	// With less, it is the breach and not the gap that takes the last iterations.
	breachPerTolerance = 3
	// approachKeptShare is what Approach leaves of the gap. A large community's plan costs under 0.01% more for it.
	approachKeptShare = 0.1
	// proofTolerance is that of the solve which proves infeasibility. The solve's
	// own error is taken off the breach that it finds, so it must be small.
	proofTolerance = Precise / 10

	// maxColdIterations ends an attempt that does not converge.
	maxColdIterations = 120
	// maxWarmIterations gives up a warm start that is no quicker than a cold one.
	maxWarmIterations = 30
	// divergentGrowth is the growth, of the gap or of a variable, that ends an attempt.
	divergentGrowth = 1e9
)

// mode is how one attempt at a solve starts and steps.
type mode int

const (
	// A warm attempt starts from an earlier solution.
	warm mode = iota
	// A cold attempt starts from the middle of the decisions' bounds.
	cold
	// A cautious attempt starts cold, and is slower and surer. It takes one step
	// length for primal and dual, damps its steps more, and treats an equality as
	// two inequalities.
	cautious
)

// leeway is what a solve may leave undone, beside its tolerance.
type leeway struct {
	// allowedBreach is how far the solution may be outside a bound, in spans.
	allowedBreach float64
	// keptShare is the share of a warm start's gap that may be left.
	keptShare float64
}

// Solver holds the memory for solving, and no result. The zero value is ready
// for use. Once it has grown to a problem's size it does not allocate. It is not
// safe for concurrent use.
type Solver struct {
	mode mode
	leeway
	tape tape

	// These have one entry for each node of the tape.
	x          []float64 // the iterate
	cost, quad []float64
	curvature  []float64 // the part of weight that does not come from constraints
	weight     []float64 // the diagonal of the Newton system
	rhs        []float64 // its right-hand side
	step       []float64 // the Newton step; between iterations, working space

	kernel.Constraints
	// penaltyOf is the place in Problem.Penalties of each lane of Penalties, but for the spare ones.
	penaltyOf  []int32
	equalities []equality

	// gap is that of the iterate: see residual.go.
	gap float64
	// size is about how much the decisions can change the objective.
	size float64
	// hasOnlyPenalties tells that nothing else costs, as when a plan looks for its least miss.
	hasOnlyPenalties bool
	// point has a value for each variable of the problem, constants included.
	point []float64
}

// Solve minimises p until the duality gap is within tolerance of the
// objective's size. On an error the solution keeps its values.
func (s *Solver) Solve(p *Problem, tolerance float64, solution *Solution) error {
	s.leeway = leeway{allowedBreach: feasibilityTolerance}
	return s.solve(p, tolerance, solution)
}

// Estimate is Solve for a solution that will not be carried out, but only guides the next step or gives
// a bound. It may break the bounds of defined variables a little, which saves iterations. So it can also
// succeed on a problem that is just infeasible.
func (s *Solver) Estimate(p *Problem, tolerance float64, solution *Solution) error {
	s.leeway = leeway{allowedBreach: estimatesBreach(tolerance)}
	return s.solve(p, tolerance, solution)
}

// Approach is Estimate for a problem that changes from solve to solve. A warm start only has to close most of
// the gap that the change has opened, so the solutions get exact as the changes die down.
func (s *Solver) Approach(p *Problem, tolerance float64, solution *Solution) error {
	s.leeway = leeway{allowedBreach: estimatesBreach(tolerance), keptShare: approachKeptShare}
	return s.solve(p, tolerance, solution)
}

func estimatesBreach(tolerance float64) float64 {
	return max(feasibilityTolerance, breachPerTolerance*tolerance)
}

func (s *Solver) solve(p *Problem, tolerance float64, solution *Solution) error {
	solution.Iterations = 0

	canStartWarm := len(solution.X) == p.Len()
	if canStartWarm {
		if err := s.attempt(p, tolerance, solution, warm); err == nil {
			return nil
		}
	}

	err := s.attempt(p, tolerance, solution, cold)
	if err == nil || errors.Is(err, ErrInfeasible) {
		return err
	}

	if s.provesInfeasible(p) {
		return ErrInfeasible
	}
	return s.attempt(p, tolerance, solution, cautious)
}

// attempt runs the interior-point method once.
func (s *Solver) attempt(p *Problem, tolerance float64, solution *Solution, m mode) error {
	s.mode = m
	s.chooseStartPoint(p, solution)
	if err := s.load(p); err != nil {
		return err
	}

	maxIterations := maxColdIterations
	if m == warm {
		maxIterations = maxWarmIterations
		s.startWarm(solution)
	} else {
		s.startCold(p)
	}

	s.gap = s.Advance(0, 0)
	if m == warm {
		tolerance = max(tolerance, s.keptShare*s.gap/s.size)
	}
	maxGap := divergentGrowth * max(s.gap, s.size)
	for range maxIterations {
		stable := s.gap <= maxGap // false for NaN too
		if !stable {
			break
		}
		if s.converged(tolerance) {
			return s.store(p, solution)
		}
		if s.hasOnlyPenalties && s.passesNoPenalty() && s.isFeasible() {
			// Nothing can cost less, and no constraint has to push.
			s.clearDuals()
			return s.store(p, solution)
		}

		s.iterate()
		solution.Iterations++
	}

	if s.diverged() {
		return ErrUnbounded
	}
	return ErrNumerical
}

// converged tells whether the iterate is optimal within the tolerance. The gap
// is known already, so the residuals are only worked out once it is small.
func (s *Solver) converged(tolerance float64) bool {
	allowedGap := tolerance * s.size
	allowedDual := max(dualAllowance*allowedGap, feasibilityTolerance*s.size)

	return s.gap <= allowedGap &&
		s.isFeasible() &&
		s.trueGap() <= trueGapAllowance*allowedGap &&
		s.dualResidual() <= allowedDual
}

// diverged tells whether a variable has grown far beyond both its span and its
// start value.
func (s *Solver) diverged() bool {
	for node, v := range s.tape.vars {
		if math.Abs(s.x[node]) > divergentGrowth*max(s.tape.span[node], math.Abs(s.point[v])) {
			return true
		}
	}
	return false
}

// provesInfeasible minimises the total breach of the defined variables' bounds,
// in spans. The problem is infeasible if that total stays above the tolerance
// even when the error of this solve is taken off. The tape must be that of p.
func (s *Solver) provesInfeasible(p *Problem) bool {
	// In the elastic problem, those bounds are penalties and nothing else costs.
	elastic := *p
	elastic.Lo = slices.Clone(p.Lo)
	elastic.Hi = slices.Clone(p.Hi)
	elastic.Cost = make([]float64, p.Len())
	elastic.Quad = make([]float64, p.Len())
	elastic.Penalties = nil
	for i, v := range s.tape.vars {
		if !p.IsDecision(v) {
			elastic.Penalise(v, p.Lo[v], p.Hi[v], 1/s.tape.span[i], 0)
			elastic.SetBounds(v, math.Inf(-1), math.Inf(1))
		}
	}

	var leastBreach Solution
	if err := s.attempt(&elastic, proofTolerance, &leastBreach, cautious); err != nil {
		return false
	}
	provenBreach := elastic.Objective(leastBreach.X) - s.trueGap() - s.dualResidual()
	return provenBreach > feasibilityTolerance
}
