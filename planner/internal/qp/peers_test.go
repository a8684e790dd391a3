package qp

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// mpsText writes a problem with no integers, and with the columns x0, x1 and so on.
func mpsText(t *testing.T, p *Problem) string {
	t.Helper()
	label := func(v Var) string { return fmt.Sprint("x", v) }
	isInteger := func(Var) bool { return false }

	var text strings.Builder
	if err := p.WriteMPS(&text, label, isInteger); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func mpsFile(t *testing.T, p *Problem) string {
	t.Helper()
	return testkit.Write(t, "problem.mps", mpsText(t, p))
}

// checkAgainstPeer holds the solver's result and its lower bounds against another solver's optimum.
func checkAgainstPeer(t *testing.T, name string, p *Problem, want testkit.Optimum) {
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

	allowed := 1e-5 * (1 + math.Abs(want.Objective))
	got := p.Objective(solution.X)
	if math.Abs(got-want.Objective) > allowed {
		t.Errorf("%s: got %v, want %v", name, got, want.Objective)
	}

	for _, tolerance := range []float64{1e-1, 1e-3, Precise} {
		var rough Solution
		if err := solver.Solve(p, tolerance, &rough); err != nil {
			continue
		}
		bound := solver.LowerBound(p, &rough)
		if bound > want.Objective+allowed {
			t.Errorf("%s: at tolerance %v the bound %v is above the optimum %v", name, tolerance, bound, want.Objective)
		}
	}
}

func TestAgreesWithHiGHS(t *testing.T) {
	var problems []*Problem
	var paths []string
	for seed := range uint64(200) {
		p := newRandomProblem(seed, seed%2 == 1)
		if seed%10 == 0 {
			p.makeInfeasible()
		}
		problems = append(problems, &p.Problem)
		paths = append(paths, mpsFile(t, &p.Problem))
	}

	for seed, want := range testkit.HiGHS(t, paths...) {
		checkAgainstPeer(t, fmt.Sprint("seed ", seed), problems[seed], want)
	}
}

func TestAgreesWithLPSolve(t *testing.T) {
	program := testkit.Tool(t, "lp_solve")
	objectiveLine := regexp.MustCompile(`objective function: (\S+)`)

	for seed := uint64(1000); seed < 1060; seed++ {
		p := &newRandomProblem(seed, false).Problem
		output := testkit.Output(t, program, "-S3", "-fmps", mpsFile(t, p))

		match := objectiveLine.FindStringSubmatch(output)
		if match == nil {
			t.Fatalf("seed %d: lp_solve gave no objective:\n%s", seed, output)
		}
		objective, err := strconv.ParseFloat(match[1], 64)
		if err != nil {
			t.Fatal(err)
		}
		checkAgainstPeer(t, fmt.Sprint("seed ", seed), p, testkit.Optimum{Status: "optimal", Objective: objective})
	}
}
