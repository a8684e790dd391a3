package qp

import "slices"

// Lags names a bank of first-order lags with one input. In each stage from its first on,
//
//	zₖ ← decayₖ·zₖ + gain·x
//
// where x is that stage's decision. The states z start at 0. They are no variables, which saves
// most of the memory and the work of a thermal network. Only their readings are variables.
type Lags int32

// lagBank is the lags that a Lags names.
type lagBank struct {
	firstStage int
	decays     []float64
	// outputs holds the weights of each way to read the states.
	outputs [][]float64
	// inputs has a decision and its gain for each stage.
	inputs []Term
	// readings are in the order of time.
	readings []lagReading
}

// lagReading is the variable constant + outputs[output]ᵀ·z, after the input inputs[input].
type lagReading struct {
	v             Var
	input, output int32
}

// NewLags adds a bank of lags, with no stage yet. It keeps the slices.
func (p *Problem) NewLags(firstStage int, decays []float64, outputs [][]float64) Lags {
	index := len(p.lags)
	p.lags = slices.Grow(p.lags, 1)[:index+1]

	// After Reset, an earlier bank's memory is still there.
	bank := &p.lags[index]
	*bank = lagBank{
		firstStage: firstStage,
		decays:     decays,
		outputs:    outputs,
		inputs:     bank.inputs[:0],
		readings:   bank.readings[:0],
	}
	return Lags(index)
}

// Drive adds the next stage of some lags, and gives its decision.
func (p *Problem) Drive(l Lags, lo, hi, gain float64) Var {
	bank := &p.lags[l]
	v := p.Decide(bank.firstStage+len(bank.inputs), lo, hi)
	bank.inputs = append(bank.inputs, Term{Var: v, Coef: gain})
	return v
}

// Read adds an unbounded variable: a constant plus one output of the lags, in their latest stage.
func (p *Problem) Read(l Lags, output int, constant float64) Var {
	bank := &p.lags[l]
	latest := len(bank.inputs) - 1
	v := p.Define(bank.firstStage+latest, constant)
	if latest >= 0 {
		p.kind[v] = reading
		bank.readings = append(bank.readings, lagReading{v: v, input: int32(latest), output: int32(output)})
	}
	return v
}

// Size is the number of variables and of the lags' states. The work of an iteration grows with it.
func (p *Problem) Size() int {
	size := p.Len()
	for _, bank := range p.lags {
		size += len(bank.decays) * len(bank.inputs)
	}
	return size
}

// moved is the bank of a problem whose variables have been moved by offset.
func (b lagBank) moved(offset Var) lagBank {
	b.inputs = slices.Clone(b.inputs)
	for i := range b.inputs {
		b.inputs[i].Var += offset
	}
	b.readings = slices.Clone(b.readings)
	for i := range b.readings {
		b.readings[i].v += offset
	}
	return b
}

// pullBack adds the slopes of the readings to those of the inputs. carried is working space, which it returns.
func (b *lagBank) pullBack(slope, carried []float64) []float64 {
	carried = resize(carried, len(b.decays)) // the slope of each state
	clear(carried)

	unread := len(b.readings)
	for i := len(b.inputs) - 1; i >= 0; i-- {
		for ; unread > 0 && int(b.readings[unread-1].input) == i; unread-- {
			r := b.readings[unread-1]
			for k, weight := range b.outputs[r.output] {
				carried[k] += weight * slope[r.v]
			}
		}

		total := 0.0
		for k, decay := range b.decays {
			total += carried[k]
			carried[k] *= decay
		}
		slope[b.inputs[i].Var] += b.inputs[i].Coef * total
	}
	return carried
}

// definition is v = constant + Σ coefs·parents.
type definition struct {
	v        Var
	constant float64
	parents  []Var
	coefs    []float64
}

// definitions lists every equation, each after those that it depends on. The lags are spelled
// out, with their states as further variables from Len to Size.
func (p *Problem) definitions() []definition {
	all := make([]definition, 0, p.Size())
	nextState := Var(p.Len())
	for _, bank := range p.lags {
		all = bank.spellOut(all, p, nextState)
		nextState += Var(len(bank.decays) * len(bank.inputs))
	}

	for v := range Var(p.Len()) {
		if p.kind[v] == defined {
			parents, coefs := p.terms(v)
			all = append(all, definition{v: v, constant: p.constant[v], parents: parents, coefs: coefs})
		}
	}
	return all
}

// spellOut appends the equations of the states, which it numbers from firstState on, and of the readings.
func (b *lagBank) spellOut(all []definition, p *Problem, firstState Var) []definition {
	size := len(b.decays)
	states := make([]Var, size*len(b.inputs))
	parents := make([]Var, 0, 2*len(states))
	coefs := make([]float64, 0, 2*len(states))

	readings := b.readings
	for i, input := range b.inputs {
		for k, decay := range b.decays {
			state := firstState + Var(i*size+k)
			states[i*size+k] = state

			first := len(parents)
			parents = append(parents, input.Var)
			coefs = append(coefs, input.Coef)
			if i > 0 && decay != 0 {
				parents = append(parents, state-Var(size))
				coefs = append(coefs, decay)
			}
			all = append(all, definition{v: state, parents: parents[first:], coefs: coefs[first:]})
		}

		own := states[i*size:][:size]
		for ; len(readings) > 0 && int(readings[0].input) == i; readings = readings[1:] {
			r := readings[0]
			all = append(all, definition{v: r.v, constant: p.constant[r.v], parents: own, coefs: b.outputs[r.output]})
		}
	}
	return all
}
