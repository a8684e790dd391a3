package qp

import (
	"math"
	"slices"
	"testing"
)

// widest is the most registers that a problem's sweep has room for at once.
func widest(t *testing.T, p *Problem) int {
	t.Helper()
	var solver Solver
	if err := solver.Solve(p, 1e-6, &Solution{}); err != nil {
		t.Fatal(err)
	}
	return int(slices.Max(solver.tape.widths))
}

// addStore gives the power of each stage.
func addStore(p *Problem, stages int) (powers []Var) {
	level := p.Define(0, 1)
	for stage := range stages {
		power := p.Decide(stage, -1, 1)
		p.Cost[power] = math.Sin(float64(stage))
		level = p.Define(stage, 0, Term{Var: level, Coef: 0.99}, Term{Var: power, Coef: 1})
		p.SetBounds(level, 0, 3)
		powers = append(powers, power)
	}
	return powers
}

func TestEachStoreTakesOneRegisterForAllItsLevels(t *testing.T) {
	var p Problem
	for range 4 {
		addStore(&p, 50)
	}
	if widest(t, &p) != 4 {
		t.Errorf("four stores take %d registers", widest(t, &p))
	}
}

func TestAPeakIsHeldAndNotPushedToEveryStage(t *testing.T) {
	var p Problem
	peak := p.Decide(0, 0, 2)
	p.Cost[peak] = 1
	for stage, power := range addStore(&p, 50) {
		row := p.Define(stage, 0, Term{Var: power, Coef: 1}, Term{Var: peak, Coef: -1})
		p.SetBounds(row, math.Inf(-1), 0)
	}
	if widest(t, &p) != 4 {
		t.Errorf("a store under a peak takes %d registers", widest(t, &p))
	}
}

func TestJobsShareTheRegistersOfTheStagesAhead(t *testing.T) {
	const stages, jobs, length = 30, 5, 4
	var p Problem
	terms := make([][]Term, stages+length)
	for range jobs {
		for stage := range stages {
			start := p.Decide(stage, 0, 1)
			for ahead := range length {
				terms[stage+ahead] = append(terms[stage+ahead], Term{Var: start, Coef: 1})
			}
		}
	}
	for stage, own := range terms {
		p.Quad[p.Define(stage, -1, own...)] = 1
	}
	if widest(t, &p) != length {
		t.Errorf("%d jobs of %d stages take %d registers", jobs, length, widest(t, &p))
	}
}
