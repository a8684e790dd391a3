package kernel

import "slices"

// # The sweep
//
// The Newton system asks for the steps d of the nodes that minimise
//
//	Σ ½·W·d² − R·d
//
// where only some nodes are free, and the others follow from them. A Sweep says how
// they follow. It is a program that runs forward in time on a vector u of registers,
// which start at 0. A register collects what the past has added to a later node.

// Kind tells what a step does to the registers u.
type Kind int32

const (
	// Decide is a free node:  u ← u + b·d.
	Decide Kind = iota
	// Read is a node that no later step needs:  d = cᵀ·u.
	Read
	// Relay is a node that others follow from:  d = cᵀ·u, and then u ← u + b·d.
	Relay
	// Decay has no node. It multiplies each register by its own factor in c.
	Decay
)

// Step is one instruction of a Sweep.
type Step struct {
	kind Kind
	node int32
	// at is where its vector c starts in Sweep.Vectors. The vector b, if it has one, follows c.
	// A decision's c is its gains, which Factorise works out.
	at int64
	// inversePivot is 0 unless the step is a decision.
	inversePivot float64
	// coupling is what each unit of this step's d adds to that of the segment's next Decide or Relay.
	coupling float64
}

// segment is a run of steps whose vectors have the same length.
type segment struct {
	first, end int
	width      int
}

// Sweep is a Newton system, with the memory to solve it. The zero value is empty.
type Sweep struct {
	// Vectors holds the vectors of all steps. They are 0 until the caller fills them in.
	Vectors []float64

	steps    []Step
	segments []segment
	// width is that of the last segment.
	width int

	// stride is the greatest width, and the length of carried and of the front's rows.
	stride int
	// front is the matrix H of eliminate.go, row by row.
	front []float64
	// These have a value for each register. lateG and lateC hold the update that is put off.
	carried, lateG, lateC []float64
}

// Reset empties the sweep, and keeps its memory.
func (s *Sweep) Reset() {
	clear(s.Vectors)
	s.Vectors = s.Vectors[:0]
	s.steps = s.steps[:0]
	s.segments = s.segments[:0]
	s.width = 0
	s.stride = 0
}

// BeginStage sets how many registers the next steps work on, and makes room for so many steps. It
// gives the length of their vectors. The registers may only become fewer after a Decay that clears the others.
func (s *Sweep) BeginStage(registers, steps int) (width int) {
	const vectorsPerStep = 2
	width = max(Lanes, (registers+Lanes-1)/Lanes*Lanes)
	s.Vectors = slices.Grow(s.Vectors, vectorsPerStep*steps*width)
	s.steps = slices.Grow(s.steps, steps)

	if width != s.width {
		s.width = width
		s.segments = append(s.segments, segment{first: len(s.steps), width: width})
	}
	if width > s.stride {
		s.stride = width
		s.front = resize(s.front, width*width)
		s.carried = resize(s.carried, width)
		s.lateG = resize(s.lateG, width)
		s.lateC = resize(s.lateC, width)
	}
	return width
}

// EndStage appends a Decay, and gives its factors.
func (s *Sweep) EndStage() (factors []float64) {
	at := s.Add(Decay, 0)
	s.segments[len(s.segments)-1].end = len(s.steps)
	return s.Vectors[at:]
}

// Add appends a step, and tells where its vector c starts. The b of a Decide or a Relay is the next vector.
func (s *Sweep) Add(kind Kind, node int32) (c int32) {
	c = s.AddVector()
	s.steps = s.steps[:len(s.steps)+1]

	// A whole Step would be put together on the stack first, which is slow to copy from.
	step := &s.steps[len(s.steps)-1]
	step.kind = kind
	step.node = node
	step.at = int64(c)
	step.inversePivot = 0
	return c
}

// AddVector appends a vector of zeros, and tells where it starts.
func (s *Sweep) AddVector() (at int32) {
	start := len(s.Vectors)
	s.Vectors = s.Vectors[:start+s.width]
	return int32(start)
}

// c and b are a step's vectors.
func (s *Sweep) c(step *Step, width int) []float64 {
	return s.Vectors[step.at:][:width]
}

func (s *Sweep) b(step *Step, width int) []float64 {
	return s.Vectors[int(step.at)+width:][:width]
}

// resize gives n values, in the memory of others if that is large enough.
func resize(values []float64, n int) []float64 {
	return slices.Grow(values[:0], n)[:n]
}
