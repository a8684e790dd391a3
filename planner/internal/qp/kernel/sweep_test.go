package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// randomSweep has stages of every width up to mostRegisters, and steps of every kind.
type randomSweep struct {
	Sweep
	nodes     int
	decisions []int32
}

func newRandomSweep(r *rand.Rand, mostRegisters int) *randomSweep {
	const stages, stepsPerStage = 6, 5
	s := &randomSweep{}
	registers := 1 + r.IntN(mostRegisters)
	for range stages {
		width := s.BeginStage(registers, stepsPerStage+1)
		for range stepsPerStage {
			s.addRandomStep(r, width)
		}

		next := 1 + r.IntN(mostRegisters)
		factors := s.EndStage()
		for i := range min(registers, next) {
			factors[i] = r.Float64()
		}
		registers = next
	}
	return s
}

func (s *randomSweep) addRandomStep(r *rand.Rand, width int) {
	fill := func(at int32) {
		for range 3 {
			s.Vectors[int(at)+r.IntN(width)] = r.NormFloat64()
		}
	}

	node := int32(s.nodes)
	s.nodes++
	kind := []Kind{Decide, Decide, Read, Relay}[r.IntN(4)]
	c := s.Add(kind, node)
	if kind == Decide {
		s.decisions = append(s.decisions, node)
	} else {
		fill(c)
	}
	if kind != Read {
		fill(s.AddVector())
	}
}

// response is the matrix that gives all nodes from the decisions. It runs the program as sweep.go states it.
func (s *randomSweep) response() *mat.Dense {
	response := mat.NewDense(s.nodes, len(s.decisions), nil)
	for column, decision := range s.decisions {
		u := make([]float64, s.stride)
		for _, g := range s.segments {
			for i := g.first; i < g.end; i++ {
				step := &s.steps[i]
				if step.kind != Decay {
					response.Set(int(step.node), column, s.run(step, u[:g.width], step.node == decision))
					continue
				}
				for register, factor := range s.c(step, g.width) {
					u[register] *= factor
				}
			}
		}
	}
	return response
}

func (s *randomSweep) run(step *Step, u []float64, isMoved bool) (d float64) {
	if isMoved {
		d = 1
	}
	for register := range u {
		if step.kind != Decide {
			d += s.c(step, len(u))[register] * u[register]
		}
	}
	for register := range u {
		if step.kind != Read {
			u[register] += s.b(step, len(u))[register] * d
		}
	}
	return d
}

func randomValues(r *rand.Rand, n int, least float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = least + r.Float64()
	}
	return values
}

func wantNear(t *testing.T, what string, seed uint64, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-8*(1+math.Abs(want))) {
		t.Fatalf("seed %d: %s is %v, want %v", seed, what, got, want)
	}
}

func TestSweepsAgreeWithDenseAlgebra(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 1))
		s := newRandomSweep(r, 4+int(seed%40))
		weight := randomValues(r, s.nodes, 0.1)
		rhs := randomValues(r, s.nodes, -0.5)

		response := s.response()
		var hessian mat.Dense
		hessian.Product(response.T(), mat.NewDiagDense(s.nodes, weight), response)
		var wantSlopes, decided, wantSteps mat.VecDense
		wantSlopes.MulVec(response.T(), mat.NewVecDense(s.nodes, rhs))
		if err := decided.SolveVec(&hessian, &wantSlopes); err != nil {
			t.Fatal(err)
		}
		wantSteps.MulVec(response, &decided)

		steps := slices.Clone(rhs)
		s.Factorise(weight)
		s.Solve(steps)
		for node, step := range steps {
			wantNear(t, "a step", seed, step, wantSteps.AtVec(node))
		}

		slopes := slices.Clone(rhs)
		s.PullBack(slopes)
		for column, node := range s.decisions {
			wantNear(t, "a slope", seed, slopes[node], wantSlopes.AtVec(column))
		}
	}
}

func TestAResetSweepHasOnlyZeros(t *testing.T) {
	s := newRandomSweep(rand.New(rand.NewPCG(1, 1)), 20)
	s.Reset()
	s.BeginStage(20, 10)
	for range 20 {
		s.AddVector()
	}
	if slices.Max(s.Vectors) != 0 || slices.Min(s.Vectors) != 0 {
		t.Error("the vectors hold values of the last sweep")
	}
}
