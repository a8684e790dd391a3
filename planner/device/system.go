package device

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gridmoot/gridmoot/planner"
)

// System is any linear system, as a part of a [Hub]. It is equations (4) to (6) of
// the EHCM toolbox, without the bilinear terms. From one slot to the next,
//
//	x′ = A·x + B·(u, w)        y = C·x′ + D·u
//
// where x starts at Initial, u are the Inputs, w the Disturbances and y the
// Outputs. The limits on u are hard, and those on y are aims.
//
// (u, w) is called the drive. The state is x, and then the slot's mean drive so far.
type System struct {
	Name         string
	A, B         *mat.Dense
	Initial      []float64
	Inputs       []Input
	Disturbances []Source
	Outputs      []Output
}

// Input is a system's decision. Each unit of it takes KW of a carrier.
type Input struct {
	Name     string
	Min, Max float64
	Carrier  Carrier
	KW       float64
}

// Output is one of a system's y, with its rows of C and D.
type Output struct {
	Name, Unit string
	C, D       []float64
	Min, Max   planner.Series
	Final      float64 // the least at the end, or −Inf
	// AtStart takes x from the start of the slot, and not from its end.
	AtStart bool
}

// missUnit is the miss of an output that weighs as much as a kelvin of comfort.
func (o Output) missUnit(slot int) float64 {
	width := o.Max(slot) - o.Min(slot)
	hasRange := width > 0 && width < inf
	if o.Unit != "K" && hasRange {
		return width / unitsPerRange
	}
	return comfortUnitK
}

func (s *System) stateLen() int {
	return len(s.Initial) + len(s.Inputs) + len(s.Disturbances)
}

func (s *System) start() planner.State {
	state := make(planner.State, s.stateLen())
	copy(state, s.Initial)
	return state
}

// splitState gives the two parts of the state, which share its memory.
func (s *System) splitState(state planner.State) (x, meanDrive []float64) {
	return state[:len(s.Initial)], state[len(s.Initial):]
}

// drive joins the inputs and a moment's disturbances in a new slice.
func (s *System) drive(at planner.Moment, inputs []float64) []float64 {
	drive := slices.Clone(inputs)
	for _, disturbance := range s.Disturbances {
		drive = append(drive, disturbance(at.Slot, at.Conditions))
	}
	return drive
}

// plannedInputs holds the variables of a system's u, for each slot of the horizon.
type plannedInputs [][]planner.Var

// plan adds the system's equations.
func (s *System) plan(m *planner.Model, state planner.State) plannedInputs {
	x := make([]planner.Var, len(s.Initial))
	for i := range x {
		x[i] = m.Define(m.First, state[i])
	}

	var inputs plannedInputs
	for slot := m.First; slot < m.End; slot++ {
		u := make([]planner.Var, len(s.Inputs))
		for j, input := range s.Inputs {
			u[j] = m.Decide(slot, input.Min, input.Max)
		}
		inputs = append(inputs, u)

		next := s.planNext(m, slot, x, u)
		for _, output := range s.Outputs {
			if output.AtStart {
				output.plan(m, slot, x, u)
			} else {
				output.plan(m, slot, next, u)
			}
		}
		x = next
	}
	return inputs
}

// planNext adds x′. The disturbances are known, and so give its constant part.
func (s *System) planNext(m *planner.Model, slot int, x, u []planner.Var) []planner.Var {
	disturbancesOnly := s.drive(m.Moment(slot), make([]float64, len(u)))

	next := make([]planner.Var, len(x))
	for i := range next {
		rowA := s.A.RawRowView(i)
		rowB := s.B.RawRowView(i)
		terms := append(weighted(x, rowA), weighted(u, rowB)...)
		next[i] = m.Define(slot, floats.Dot(rowB, disturbancesOnly), terms...)
	}
	return next
}

// plan adds the output of a slot, with its aim.
func (o Output) plan(m *planner.Model, slot int, x, u []planner.Var) {
	terms := append(weighted(x, o.C), weighted(u, o.D)...)
	y := m.Define(slot, 0, terms...)

	lo := o.Min(slot)
	if endTargetsHold(m, slot) {
		lo = max(lo, o.Final)
	}
	m.Aim(y, lo, o.Max(slot), o.missUnit(slot))
}

// weighted multiplies each variable by its coefficient. Further coefficients are ignored.
func weighted(vars []planner.Var, coefs []float64) []planner.Term {
	terms := make([]planner.Term, len(vars))
	for i, v := range vars {
		terms[i] = v.Times(coefs[i])
	}
	return terms
}

// afterSlot gives x′ and y after a whole slot of one drive.
func (s *System) afterSlot(x, drive []float64) (next, outputs []float64) {
	next = make([]float64, len(x))
	for i := range next {
		next[i] = floats.Dot(s.A.RawRowView(i), x) + floats.Dot(s.B.RawRowView(i), drive)
	}

	for _, output := range s.Outputs {
		seen := next
		if output.AtStart {
			seen = x
		}
		u := drive[:len(output.D)]
		outputs = append(outputs, floats.Dot(output.C, seen)+floats.Dot(output.D, u))
	}
	return next, outputs
}

// step adds a moment to the slot's mean drive. Only when the slot ends does x move.
// Until then the outputs are 0.
func (s *System) step(
	state planner.State, at planner.Moment, inputs []float64,
) (outputs []float64, misses []planner.Miss) {
	x, meanDrive := s.splitState(state)
	floats.AddScaled(meanDrive, shareOfSlot(at), s.drive(at, inputs))
	if !at.EndsSlot() {
		return make([]float64, len(s.Outputs)), nil
	}

	next, outputs := s.afterSlot(x, meanDrive)
	copy(x, next)
	clear(meanDrive)

	for k, output := range s.Outputs {
		misses = append(misses, output.misses(at, outputs[k])...)
	}
	return outputs, misses
}

// misses lists the limits that the value y misses at the end of a slot.
func (o Output) misses(at planner.Moment, y float64) []planner.Miss {
	var misses []planner.Miss
	noticeable := noticeableK * o.missUnit(at.Slot)
	check := func(limit string, by float64) {
		if by > noticeable {
			misses = append(misses, planner.Miss{Limit: o.Name + "." + limit, By: by, Unit: o.Unit})
		}
	}

	check("min", o.Min(at.Slot)-y)
	check("max", y-o.Max(at.Slot))
	if at.EndsRun() {
		check("final", o.Final-y)
	}
	return misses
}
