package qp

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// random makes a problem that a known point satisfies, unless it is to be infeasible.
func random(seed uint64, quadratic, infeasible bool) *Problem {
	r, p := rand.New(rand.NewPCG(seed, 1)), &Problem{}
	var point []float64
	for stage := range 2 + r.IntN(8) {
		for range 1 + r.IntN(3) {
			lo := r.NormFloat64()
			hi := lo + 3*r.Float64()
			p.Decide(stage, lo, hi)
			point = append(point, lo+(hi-lo)*r.Float64())
		}
		for range r.IntN(4) {
			value, terms := r.NormFloat64(), []Term{}
			constant := value
			for range 1 + r.IntN(3) {
				term := Term{Var(r.IntN(p.Len())), r.NormFloat64()}
				terms, value = append(terms, term), value+term.Coef*point[term.Var]
			}
			v := p.Define(stage, constant, terms...)
			point = append(point, value)
			switch r.IntN(8) {
			case 0:
				p.Lo[v], p.Hi[v] = value, value
			case 1, 2, 3:
				p.Lo[v] = value - r.Float64()
			case 4, 5:
				p.Lo[v], p.Hi[v] = value-r.Float64(), value+r.Float64()
			}
		}
	}
	for v := range Var(p.Len()) {
		p.Cost[v] = r.NormFloat64()
		penalty := Penalty{Var: v, Side: Side(2*r.IntN(2) - 1), At: point[v], Linear: r.Float64()}
		if quadratic && r.IntN(2) == 0 {
			p.Quad[v], penalty.Quadratic = r.Float64(), r.Float64()
		}
		if r.IntN(4) == 0 {
			p.Penalties = append(p.Penalties, penalty)
		}
	}
	if infeasible {
		last := Var(p.Len() - 1)
		p.Lo[p.Define(0, 0, Term{0, 1}, Term{last, 1})] = point[0] + point[last] + 0.01
		p.Hi[p.Define(0, 0, Term{0, 2}, Term{last, 2})] = 2 * (point[0] + point[last])
	}
	return p
}

func mps(t *testing.T, p *Problem) string {
	var text strings.Builder
	if err := p.WriteMPS(&text, func(v Var) string { return fmt.Sprint("x", v) }, func(Var) bool { return false }); err != nil {
		t.Fatal(err)
	}
	return testkit.Write(t, "problem.mps", text.String())
}

func agree(t *testing.T, name string, p *Problem, want testkit.Optimum) {
	t.Helper()
	var solver Solver
	var solution Solution
	err := solver.Solve(p, Precise, &solution)
	if want.Status == "infeasible" {
		if !errors.Is(err, ErrInfeasible) {
			t.Errorf("%s: got %v for an infeasible problem", name, err)
		}
		return
	}
	if err != nil || want.Status != "optimal" {
		t.Errorf("%s: got %v, and the peer %s", name, err, want.Status)
		return
	}
	tolerance := 1e-5 * (1 + math.Abs(want.Objective))
	if got := p.Objective(solution.X); math.Abs(got-want.Objective) > tolerance {
		t.Errorf("%s: got %v, want %v", name, got, want.Objective)
	}
	for _, loose := range []float64{1e-1, 1e-3, Precise} {
		var rough Solution
		if solver.Solve(p, loose, &rough) == nil && solver.LowerBound(p, &rough) > want.Objective+tolerance {
			t.Errorf("%s: at tolerance %v the bound %v is above the optimum %v", name, loose, solver.LowerBound(p, &rough), want.Objective)
		}
	}
}

func TestAgreesWithHiGHS(t *testing.T) {
	var problems []*Problem
	var paths []string
	for seed := range uint64(200) {
		p := random(seed, seed%2 == 1, seed%10 == 0)
		problems, paths = append(problems, p), append(paths, mps(t, p))
	}
	for seed, want := range testkit.HiGHS(t, paths...) {
		agree(t, fmt.Sprint("seed ", seed), problems[seed], want)
	}
}

func TestAgreesWithLPSolve(t *testing.T) {
	program, objective := testkit.Tool(t, "lp_solve"), regexp.MustCompile(`objective function: (\S+)`)
	for seed := range uint64(60) {
		p := random(1000+seed, false, false)
		value, err := strconv.ParseFloat(objective.FindStringSubmatch(testkit.Output(t, program, "-S3", "-fmps", mps(t, p)))[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		agree(t, fmt.Sprint("seed ", seed), p, testkit.Optimum{Status: "optimal", Objective: value})
	}
}

func TestTellsFailuresApart(t *testing.T) {
	var solver Solver
	if err := solver.Solve(random(1, true, true), Precise, &Solution{}); !errors.Is(err, ErrInfeasible) {
		t.Errorf("an infeasible problem gave %v", err)
	}
	broken, solution := random(1, true, false), &Solution{}
	broken.Cost[0] = math.NaN()
	if err := solver.Solve(broken, Precise, solution); !errors.Is(err, ErrNumerical) || solution.X != nil {
		t.Errorf("a cost that is not a number gave %v and %v", err, solution.X)
	}
}

func TestWarmSolveDoesNotAllocate(t *testing.T) {
	var solver Solver
	p, solution := random(7, true, false), &Solution{}
	allocations := testing.AllocsPerRun(10, func() {
		p.Cost[0] += 0.1
		if err := solver.Solve(p, 1e-6, solution); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations for each solve", allocations)
	}
}
