package qp

import (
	"math"
	"testing"
)

func TestDefinedVariableComesNoEarlierThanItsTerms(t *testing.T) {
	var p Problem
	x := p.Decide(5, 0, 1)

	early := p.Define(2, 0, Term{Var: x, Coef: 1})
	late := p.Define(8, 0, Term{Var: x, Coef: 1})
	if p.Stage(early) != 5 || p.Stage(late) != 8 {
		t.Errorf("the stages are %d and %d, want 5 and 8", p.Stage(early), p.Stage(late))
	}
}

func TestRangesFollowTermsAndBounds(t *testing.T) {
	var p Problem
	x := p.Decide(0, 1, 2)
	y := p.Decide(0, -1, 3)
	free := p.Decide(0, math.Inf(-1), math.Inf(1))

	mixed := p.Define(0, 10, Term{Var: x, Coef: 2}, Term{Var: y, Coef: -1})
	capped := p.Define(0, 0, Term{Var: mixed, Coef: 1})
	p.Hi[capped] = 12
	cancelled := p.Define(0, 4, Term{Var: free, Coef: 1}, Term{Var: free, Coef: -1})

	cases := []struct {
		name   string
		v      Var
		lo, hi float64
	}{
		{name: "10 + 2·x − y", v: mixed, lo: 9, hi: 15},
		{name: "the same under 12", v: capped, lo: 9, hi: 12},
		{name: "4 + free − free", v: cancelled, lo: 4, hi: 4},
	}
	var ranges Ranges
	for _, c := range cases {
		lo, hi := ranges.Of(&p, c.v)
		if lo != c.lo || hi != c.hi {
			t.Errorf("%s lies in [%v, %v], want [%v, %v]", c.name, lo, hi, c.lo, c.hi)
		}
	}
}

func TestAppendedProblemsStayApart(t *testing.T) {
	first := &newRandomProblem(1, true).Problem
	second := &newRandomProblem(2, true).Problem

	var joint Problem
	joint.Append(first)
	offset := joint.Append(second)
	if int(offset) != first.Len() {
		t.Errorf("the offset is %d, want %d", offset, first.Len())
	}

	want := first.Objective(solve(t, first).X) + second.Objective(solve(t, second).X)
	near(t, "the joint optimum", joint.Objective(solve(t, &joint).X), want)
}

func TestMPSHasARowForEachDefinitionAndPenalty(t *testing.T) {
	var p Problem
	x := p.Decide(0, 0, 4)
	y := p.Define(0, 1, Term{Var: x, Coef: 2})
	p.Cost[x] = -3
	p.Quad[y] = 0.5
	p.Penalise(y, math.Inf(-1), 6, 7, 0)

	const want = `NAME gridmoot
ROWS
 N cost
 E is_x1
 G threshold0
COLUMNS
    x0 cost -3
    x0 is_x1 -2
    x1 cost 0
    x1 is_x1 1
    x1 threshold0 -1
    excess0 cost 7 threshold0 1
RHS
    rhs is_x1 1
    rhs threshold0 -6
BOUNDS
 LO bound x0 0
 UP bound x0 4
 FR bound x1
QUADOBJ
    x1 x1 0.5
ENDATA
`
	got := mpsText(t, &p)
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
