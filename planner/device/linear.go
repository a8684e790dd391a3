package device

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gridmoot/gridmoot/planner"
)

// Carrier is a form of energy.
type Carrier int

// The carriers. Fuel is bought by the building itself, and has no balance.
const (
	Electricity Carrier = iota
	Heat
	Cooling
	Fuel
)

// Carriers are their names.
var Carriers = []string{"electricity", "heat", "cooling", "fuel"}

// Input is a system's decision. Each unit of it takes KW of a carrier.
type Input struct {
	Name     string
	Min, Max float64
	Carrier  Carrier
	KW       float64
}

// Output is C·x + D·u, with soft limits.
type Output struct {
	Name, Unit string
	C, D       []float64
	Min, Max   planner.Series
	Final      float64 // the least at the end, or −Inf
	// AtStart takes x from the start of the slot, and not from its end.
	AtStart bool
}

// System is x′ = A·x + B·(u, w) from one slot to the next, with the inputs u and
// the disturbances w. Its state is x, and then the mean (u, w) of the slot so far.
type System struct {
	Name         string
	A, B         *mat.Dense
	Initial      []float64
	Inputs       []Input
	Disturbances []Source
	Outputs      []Output
}

// Discretise turns the system's matrices into those of one slot. They describe
// dx/dt per hour if steps is 0, and otherwise one of so many steps in a slot.
func (s *System) Discretise(hours float64, steps int) error {
	n, m := s.B.Dims()
	joint, slot := mat.NewDense(n+m, n+m, nil), new(mat.Dense)
	joint.Slice(0, n, 0, n).(*mat.Dense).Copy(s.A)
	joint.Slice(0, n, n, n+m).(*mat.Dense).Copy(s.B)
	if steps == 0 {
		joint.Scale(hours, joint)
		slot.Exp(joint)
	} else {
		for i := n; i < n+m; i++ {
			joint.Set(i, i, 1)
		}
		slot.Pow(joint, steps)
	}
	s.A, s.B = mat.DenseCopyOf(slot.Slice(0, n, 0, n)), mat.DenseCopyOf(slot.Slice(0, n, n, n+m))
	var eigen mat.Eigen
	grows := func(value complex128) bool { return cmplx.Abs(value) > 1+1e-6 }
	if !(floats.Norm(slot.RawMatrix().Data, 1) < 1e15) || !eigen.Factorize(s.A, mat.EigenNone) || slices.ContainsFunc(eigen.Values(nil), grows) {
		return errors.New("the system is unstable: its states would grow without end")
	}
	return nil
}

func (s *System) states() int { return len(s.Initial) + len(s.Inputs) + len(s.Disturbances) }

func (s *System) start() planner.State {
	return append(slices.Clone(s.Initial), make([]float64, len(s.Inputs)+len(s.Disturbances))...)
}

func (s *System) drive(at planner.Moment, inputs []float64) []float64 {
	drive := slices.Clone(inputs)
	for _, w := range s.Disturbances {
		drive = append(drive, w(at.Slot, at.Conditions))
	}
	return drive
}

// scale is the miss of an output that weighs as much as a kelvin of comfort.
func (o Output) scale(slot int) float64 {
	if width := o.Max(slot) - o.Min(slot); o.Unit != "K" && width > 0 && width < inf {
		return width / 10
	}
	return 1
}

func weighted(vars []planner.Var, coefs []float64) []planner.Term {
	terms := make([]planner.Term, len(vars))
	for i, v := range vars {
		terms[i] = v.Times(coefs[i])
	}
	return terms
}

// plan adds the system, and gives each slot's inputs.
func (s *System) plan(m *planner.Model, state planner.State) (inputs [][]planner.Var) {
	x := make([]planner.Var, len(s.Initial))
	for i := range x {
		x[i] = m.Define(m.First, state[i])
	}
	for slot := m.First; slot < m.End; slot++ {
		u, next := make([]planner.Var, len(s.Inputs)), make([]planner.Var, len(x))
		for j, in := range s.Inputs {
			u[j] = m.Decide(slot, in.Min, in.Max)
		}
		disturbed := s.drive(m.Moment(slot), make([]float64, len(u)))
		for i := range next {
			b := s.B.RawRowView(i)
			next[i] = m.Define(slot, floats.Dot(b, disturbed), append(weighted(x, s.A.RawRowView(i)), weighted(u, b)...)...)
		}
		for _, o := range s.Outputs {
			seen, lo := next, o.Min(slot)
			if o.AtStart {
				seen = x
			}
			if slot == m.End-1 && !m.Live {
				lo = max(lo, o.Final)
			}
			m.Aim(m.Define(slot, 0, append(weighted(seen, o.C), weighted(u, o.D)...)...), lo, o.Max(slot), o.scale(slot))
		}
		x, inputs = next, append(inputs, u)
	}
	return inputs
}

// after gives the states and the outputs after a whole slot of one drive.
func (s *System) after(x, drive []float64) (next, outputs []float64) {
	next = make([]float64, len(x))
	for i := range next {
		next[i] = floats.Dot(s.A.RawRowView(i), x) + floats.Dot(s.B.RawRowView(i), drive)
	}
	for _, o := range s.Outputs {
		seen := next
		if o.AtStart {
			seen = x
		}
		outputs = append(outputs, floats.Dot(o.C, seen)+floats.Dot(o.D, drive[:len(o.D)]))
	}
	return next, outputs
}

// rule is the system's thermostat: from rest, it moves the inputs until the
// outputs end the slot within their limits, or the inputs can go no further.
func (s *System) rule(state planner.State, at planner.Moment) []float64 {
	x, u := state[:len(s.Initial)], make([]float64, len(s.Inputs))
	for j, in := range s.Inputs {
		u[j] = clamp(0, in.Min, in.Max)
	}
	drive := s.drive(at, u)
	const sweeps = 4
	for range sweeps {
		for k, o := range s.Outputs {
			for j, in := range s.Inputs {
				_, y := s.after(x, drive)
				off := clamp(y[k], o.Min(at.Slot), o.Max(at.Slot)) - y[k]
				if off == 0 {
					break
				}
				if gain := s.gain(o, j); math.Abs(gain)*(in.Max-in.Min) > 1e-9 && s.leads(o, j, off, drive) {
					drive[j] = clamp(drive[j]+off/gain, in.Min, in.Max)
				}
			}
		}
	}
	return drive[:len(u)]
}

// gain is an output's answer to one unit of an input, within a slot.
func (s *System) gain(o Output, input int) float64 {
	gain := o.D[input]
	for i := 0; i < len(o.C) && !o.AtStart; i++ {
		gain += o.C[i] * s.B.At(i, input)
	}
	return gain
}

// leads tells whether no other input that can still move acts more strongly.
func (s *System) leads(o Output, input int, off float64, u []float64) bool {
	for j, in := range s.Inputs {
		gain := s.gain(o, j)
		free := gain*off > 0 && u[j] < in.Max || gain*off < 0 && u[j] > in.Min
		if free && math.Abs(gain) > math.Abs(s.gain(o, input)) {
			return false
		}
	}
	return true
}

// step gathers a moment's inputs. The state moves when the slot ends.
func (s *System) step(state planner.State, at planner.Moment, inputs []float64) (outputs []float64, misses []planner.Miss) {
	x, mean := state[:len(s.Initial)], state[len(s.Initial):]
	floats.AddScaled(mean, float64(at.Length)/float64(at.Calendar.Step()), s.drive(at, inputs))
	if !at.EndsSlot() {
		return make([]float64, len(s.Outputs)), nil
	}
	next, outputs := s.after(x, mean)
	copy(x, next)
	clear(mean)
	for k, o := range s.Outputs {
		miss := func(key string, by float64) {
			if by > noticeableK*o.scale(at.Slot) {
				misses = append(misses, planner.Miss{Limit: o.Name + "." + key, By: by, Unit: o.Unit})
			}
		}
		miss("min", o.Min(at.Slot)-outputs[k])
		if miss("max", outputs[k]-o.Max(at.Slot)); at.EndsRun() {
			miss("final", o.Final-outputs[k])
		}
	}
	return outputs, misses
}
