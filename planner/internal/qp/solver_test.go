package qp

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	testkit.Near(t, what, got, want, 1e-5)
}

func solve(t *testing.T, p *Problem) *Solution {
	t.Helper()
	var solution Solution
	if err := new(Solver).Solve(p, Precise, &solution); err != nil {
		t.Fatal(err)
	}
	return &solution
}

func TestSquareIsLowestAtItsCentreOrAtABound(t *testing.T) {
	cases := []struct{ lo, hi, want float64 }{
		{lo: 0, hi: 10, want: 3},
		{lo: 0, hi: 2, want: 2},
		{lo: 5, hi: math.Inf(1), want: 5},
		{lo: math.Inf(-1), hi: math.Inf(1), want: 3},
		{lo: 7, hi: 7, want: 7},
	}
	for _, c := range cases {
		// This is (x − 3)², less its constant.
		var p Problem
		x := p.Decide(0, c.lo, c.hi)
		p.Cost[x] = -6
		p.Quad[x] = 2

		near(t, fmt.Sprintf("x in [%v, %v]", c.lo, c.hi), solve(t, &p).X[x], c.want)
	}
}

func TestEqualitySharesAtEqualSlopes(t *testing.T) {
	// x² + 3·y² with x + y = 4 is lowest where 2·x = 6·y = 6.
	var p Problem
	x := p.Decide(0, -10, 10)
	y := p.Decide(1, -10, 10)
	p.Quad[x] = 2
	p.Quad[y] = 6
	sum := p.Define(1, 0, Term{Var: x, Coef: 1}, Term{Var: y, Coef: 1})
	p.SetBounds(sum, 4, 4)

	solution := solve(t, &p)
	near(t, "x", solution.X[x], 3)
	near(t, "y", solution.X[y], 1)

	var solver Solver
	near(t, "the lower bound", solver.LowerBound(&p, solution), 12)
	near(t, "the marginal cost of the sum's constant", solver.Slopes(&p, solution)[sum], -6)
}

func TestPenaltyIsPassedUntilItsSlopeMatchesTheGain(t *testing.T) {
	// Each unit gains 3. Past 2 it costs 1 + 4·v, so v is ½.
	var p Problem
	x := p.Decide(0, 0, 10)
	p.Cost[x] = -3
	p.Penalise(x, math.Inf(-1), 2, 1, 4)

	solution := solve(t, &p)
	near(t, "x", solution.X[x], 2.5)
	near(t, "the objective", p.Objective(solution.X), -7.5+0.5+0.5)
}

func TestBoundAndSolutionEncloseTheOptimum(t *testing.T) {
	var solver Solver
	for seed := range uint64(300) {
		p := newRandomProblem(seed, seed%2 == 1)
		solution := solve(t, &p.Problem)

		for v, x := range solution.X {
			if x < p.Lo[v]-1e-5 || x > p.Hi[v]+1e-5 {
				t.Errorf("seed %d: variable %d is %v, outside [%v, %v]", seed, v, x, p.Lo[v], p.Hi[v])
			}
		}

		objective := p.Objective(solution.X)
		known := p.Objective(p.point)
		bound := solver.LowerBound(&p.Problem, solution)
		if objective > known+1e-5 || math.Abs(objective-bound) > 1e-4 {
			t.Errorf("seed %d: the objective is %v, the bound %v and a known point's %v", seed, objective, bound, known)
		}
	}
}

func TestTellsFailuresApart(t *testing.T) {
	infeasible := newRandomProblem(1, true)
	infeasible.makeInfeasible()

	var constant Problem
	constant.SetBounds(constant.Define(0, 5), 0, 4)

	notANumber := newRandomProblem(1, true)
	notANumber.Cost[0] = math.NaN()

	cases := []struct {
		name    string
		problem *Problem
		want    error
	}{
		{name: "bounds that contradict each other", problem: &infeasible.Problem, want: ErrInfeasible},
		{name: "a constant outside its bounds", problem: &constant, want: ErrInfeasible},
		{name: "a cost that is not a number", problem: &notANumber.Problem, want: ErrNumerical},
	}
	var solver Solver
	for _, c := range cases {
		var solution Solution
		err := solver.Solve(c.problem, Precise, &solution)
		if !errors.Is(err, c.want) || solution.X != nil {
			t.Errorf("%s gave %v and the values %v, want %v and none", c.name, err, solution.X, c.want)
		}
	}
}

func TestUnboundedProblemIsNeitherSolvedNorCalledInfeasible(t *testing.T) {
	var p Problem
	x := p.Decide(0, 0, math.Inf(1))
	p.Cost[x] = -1

	err := new(Solver).Solve(&p, Precise, &Solution{})
	if err == nil || errors.Is(err, ErrInfeasible) {
		t.Errorf("a gain with no limit gave %v", err)
	}
}

func TestWarmStartSavesIterations(t *testing.T) {
	p := &newRandomProblem(7, true).Problem
	warm := solve(t, p)

	p.Cost[0] += 0.01
	cold := solve(t, p)
	if err := new(Solver).Solve(p, Precise, warm); err != nil {
		t.Fatal(err)
	}

	near(t, "the objective after a warm start", p.Objective(warm.X), p.Objective(cold.X))
	if warm.Iterations >= cold.Iterations {
		t.Errorf("a warm start took %d iterations, and a cold one %d", warm.Iterations, cold.Iterations)
	}
}

func TestWarmSolveDoesNotAllocate(t *testing.T) {
	var solver Solver
	var solution Solution
	p := &newRandomProblem(7, true).Problem

	allocations := testing.AllocsPerRun(10, func() {
		p.Cost[0] += 0.1
		if err := solver.Solve(p, 1e-6, &solution); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations for each solve", allocations)
	}
}

func TestApproachComesToRestAtTheOptimum(t *testing.T) {
	for seed := range uint64(50) {
		p := &newRandomProblem(seed, true).Problem
		solution := solve(t, p)
		for v := range p.Cost {
			p.Cost[v] = -p.Cost[v]
		}
		exact := &Solution{}
		exact.CopyFrom(solution)

		var solver Solver
		testkit.OK(solver.Estimate(p, 1e-7, exact))
		testkit.OK(solver.Approach(p, 1e-7, solution))
		if solution.Iterations > exact.Iterations {
			t.Errorf("seed %d: %d iterations, against an estimate's %d", seed, solution.Iterations, exact.Iterations)
		}

		for range 20 {
			testkit.OK(solver.Approach(p, 1e-7, solution))
		}
		testkit.Near(t, fmt.Sprint("seed ", seed), p.Objective(solution.X), p.Objective(exact.X), 1e-3)
	}
}

func TestOnlyPenaltiesEndTheSolveAtTheFirstPointThatPassesNone(t *testing.T) {
	var p Problem
	x := p.Decide(0, 0, 10)
	p.Penalise(x, 2, 9, 1, 0)

	solution := solve(t, &p)
	if solution.Iterations != 0 {
		t.Errorf("the start passes no penalty, and yet took %d iterations", solution.Iterations)
	}
	near(t, "the bound", new(Solver).LowerBound(&p, solution), 0)
}

// A hub's heat balance is such an equality: a store and several sources meet one demand.
func TestBalancesNeedNoSecondAttempt(t *testing.T) {
	const stages = 96
	var p Problem
	for stage, stored := range addStore(&p, stages) {
		terms := []Term{{Var: stored, Coef: -1}}
		for source := range 4 {
			power := p.Decide(stage, 0, float64(10+7*source))
			p.Cost[power] = 0.01 * math.Sin(float64(stage*source))
			terms = append(terms, Term{Var: power, Coef: 0.7 + float64(source)})
		}
		p.SetBounds(p.Define(stage, -20, terms...), 0, 0)
		p.Quad[p.Define(stage, -3, terms[1], terms[2])] = 1
	}

	solver := Solver{leeway: leeway{allowedBreach: feasibilityTolerance}}
	if err := solver.attempt(&p, 1e-8, &Solution{}, cold); err != nil {
		t.Error(err)
	}
}

func TestAnEstimateKeepsTheDefinitionsAndGivesATrueBound(t *testing.T) {
	var solver Solver
	for seed := range uint64(300) {
		p := &newRandomProblem(seed, seed%2 == 1).Problem
		solution := solve(t, p)
		for v := range p.Cost {
			p.Cost[v] += 0.3 * math.Sin(float64(v))
		}
		testkit.OK(solver.Estimate(p, 1e-2, solution))

		for _, d := range p.definitions() {
			value := d.constant
			for k, parent := range d.parents {
				value += d.coefs[k] * solution.X[parent]
			}
			near(t, fmt.Sprint("seed ", seed, ": a defined variable"), solution.X[d.v], value)
		}
		optimum := p.Objective(solve(t, p).X)
		if solver.LowerBound(p, solution) > optimum+1e-6 {
			t.Errorf("seed %d: the bound is above the optimum %v", seed, optimum)
		}
	}
}
