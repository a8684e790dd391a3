package qp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// laggedProblem is two banks of lags with limits and costs on their readings. With spelledOut, their states are
// ordinary variables. vars lists the decisions and the readings.
func laggedProblem(seed uint64, spelledOut bool) (p *Problem, vars []Var) {
	r := rand.New(rand.NewPCG(seed, 3))
	p = &Problem{}
	for firstStage := range 2 {
		size := 1 + r.IntN(9)
		decays := make([]float64, size)
		outputs := [][]float64{make([]float64, size), make([]float64, size)}
		for k := range size {
			decays[k] = r.Float64()
			outputs[0][k] = r.NormFloat64()
			outputs[1][k] = r.NormFloat64()
		}

		var bank driver = realLags{p: p, lags: p.NewLags(firstStage, decays, outputs)}
		if spelledOut {
			bank = &plainLags{p: p, stage: firstStage - 1, decays: decays, outputs: outputs}
		}
		for range 1 + r.IntN(12) {
			// Every fourth input is a constant. All at 0 meet the limits.
			input := bank.drive(float64(min(1, r.IntN(4))), 0.5+r.Float64())
			p.Cost[input] = r.NormFloat64()
			p.Quad[input] = 0.1
			vars = append(vars, input)

			for range r.IntN(3) {
				constant := r.NormFloat64()
				read := bank.read(r.IntN(2), constant)
				p.SetBounds(read, constant-0.1-r.Float64(), constant+0.1+r.Float64())
				p.Cost[read] = r.NormFloat64()
				vars = append(vars, read)
			}
		}
	}
	return p, vars
}

type driver interface {
	drive(hi, gain float64) Var
	read(output int, constant float64) Var
}

type realLags struct {
	p    *Problem
	lags Lags
}

func (l realLags) drive(hi, gain float64) Var            { return l.p.Drive(l.lags, 0, hi, gain) }
func (l realLags) read(output int, constant float64) Var { return l.p.Read(l.lags, output, constant) }

type plainLags struct {
	p       *Problem
	stage   int
	decays  []float64
	outputs [][]float64
	states  []Var
}

func (l *plainLags) drive(hi, gain float64) Var {
	l.stage++
	input := l.p.Decide(l.stage, 0, hi)
	var next []Var
	for k, decay := range l.decays {
		terms := []Term{{Var: input, Coef: gain}}
		if l.states != nil {
			terms = append(terms, Term{Var: l.states[k], Coef: decay})
		}
		next = append(next, l.p.Define(l.stage, 0, terms...))
	}
	l.states = next
	return input
}

func (l *plainLags) read(output int, constant float64) Var {
	var terms []Term
	for k, weight := range l.outputs[output] {
		terms = append(terms, Term{Var: l.states[k], Coef: weight})
	}
	return l.p.Define(l.stage, constant, terms...)
}

func TestLagsActAsTheirEquations(t *testing.T) {
	for seed := range uint64(100) {
		lagged, vars := laggedProblem(seed, false)
		plain, plainVars := laggedProblem(seed, true)
		got := solve(t, lagged)
		want := solve(t, plain)
		gotLo, gotHi := lagged.Implied()
		wantLo, wantHi := plain.Implied()

		what := fmt.Sprint("seed ", seed)
		near(t, what+": the bound", new(Solver).LowerBound(lagged, got), plain.Objective(want.X))
		for i, v := range vars {
			testkit.Near(t, what+": a value", got.X[v], want.X[plainVars[i]], 1e-3)
			near(t, what+": an implied lower bound", gotLo[v], wantLo[plainVars[i]])
			near(t, what+": an implied upper bound", gotHi[v], wantHi[plainVars[i]])
		}
	}
}

func TestLagsAgreeWithHiGHS(t *testing.T) {
	var problems []*Problem
	var paths []string
	for seed := range uint64(20) {
		p, _ := laggedProblem(seed, false)
		clear(p.Quad)
		problems = append(problems, p)
		paths = append(paths, mpsFile(t, p))
	}
	for seed, want := range testkit.HiGHS(t, paths...) {
		checkAgainstPeer(t, fmt.Sprint("seed ", seed), problems[seed], want)
	}
}

func TestCopiesOfLagsStandOnTheirOwn(t *testing.T) {
	p, _ := laggedProblem(1, false)
	want := p.Objective(solve(t, p).X)

	clone := p.Clone()
	var twice Problem
	twice.Append(p)
	twice.Append(p)

	// The first problem's memory now holds another.
	p.Reset()
	other := p.NewLags(0, []float64{0.5}, [][]float64{{1}})
	p.Drive(other, 0, 1, 2)
	p.Cost[p.Read(other, 0, 3)] = -1

	near(t, "the clone", clone.Objective(solve(t, &clone).X), want)
	near(t, "two copies", twice.Objective(solve(t, &twice).X), 2*want)
	near(t, "the next problem", p.Objective(solve(t, p).X), -5)
}

func TestAReadingBeforeAnyStageIsItsConstant(t *testing.T) {
	var p Problem
	early := p.Read(p.NewLags(0, []float64{0.5}, [][]float64{{1}}), 0, 7)
	p.Decide(0, 0, math.Inf(1))
	near(t, "the reading", solve(t, &p).X[early], 7)
}
