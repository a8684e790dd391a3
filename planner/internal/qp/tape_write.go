package qp

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// placement is where a variable stands in the sweep.
type placement struct {
	// register collects its pushed terms, and heldIn keeps it for later users.
	register, heldIn int32
	// c and b are the starts of its vectors.
	c, b int32
}

// writeSteps gives each stage its registers, a step for each node, and a decay that ends it.
// The states of the lags have the first registers.
func (t *tape) writeSteps(p *Problem) {
	t.sweep.Reset()
	t.vars = t.vars[:0]
	t.span = t.span[:0]
	t.decisions = t.decisions[:0]
	t.idle = t.idle[:0]
	t.registers.reset(p.lags)

	rest := t.moving
	for stage := range int32(p.stages()) {
		count := 0
		for count < len(rest) && p.stage[rest[count]] == stage {
			count++
		}
		own := rest[:count]
		rest = rest[count:]

		t.takeRegisters(p, stage, own)
		for _, v := range own {
			t.writeStep(p, v)
		}
		t.writeDecay(p, stage, own)
	}
}

// takeRegisters opens a stage with the variables own.
func (t *tape) takeRegisters(p *Problem, stage int32, own []Var) {
	t.registers.begin(stage)
	for v := t.opening[stage]; v != none; v = t.entries[v].nextOpening {
		t.entries[v].register = t.registers.take(p.stage[v])
	}
	for _, v := range own {
		e := &t.entries[v]
		if e.isHeld {
			e.heldIn = t.registers.take(e.lastUser)
		}
	}
	t.widths = append(t.widths[:stage], int32(t.sweep.UseRegisters(len(t.registers.until))))
}

func (t *tape) writeStep(p *Problem, v Var) {
	e := &t.entries[v]
	kind := kernel.Read
	switch {
	case p.IsDecision(v):
		kind = kernel.Decide
		t.decisions = append(t.decisions, int32(len(t.vars)))
	case e.pushes:
		kind = kernel.Relay
	case p.kind[v] == defined && !e.isPenalised && p.isFree(v):
		// Those who inline it still need its vector.
		e.c = t.sweep.AddVector()
		t.idle = append(t.idle, v)
		return
	}

	e.node = int32(len(t.vars))
	e.c, e.b = t.sweep.Add(kind, e.node)
	t.vars = append(t.vars, v)
	t.span = append(t.span, e.span)
}

// isFree tells a variable with no bound and no cost.
func (p *Problem) isFree(v Var) bool {
	return p.Cost[v] == 0 && p.Quad[v] == 0 && math.IsInf(p.Lo[v], -1) && math.IsInf(p.Hi[v], 1)
}

// writeDecay clears the registers that end with a stage, and hands others on to their heirs.
func (t *tape) writeDecay(p *Problem, stage int32, own []Var) {
	at, _ := t.sweep.Add(kernel.Decay, 0)
	factors := t.sweep.Vectors[at:]
	for register, until := range t.registers.until {
		if until > stage {
			factors[register] = 1
		}
	}

	lagFactors := factors
	for i := range p.lags {
		lagFactors = lagFactors[copy(lagFactors, p.lags[i].decays):]
	}

	for _, v := range own {
		e := &t.entries[v]
		if e.heir != 0 {
			factors[e.register] = t.links[e.heirLink].coef
			t.entries[e.heir].register = e.register
			t.registers.until[e.register] = p.stage[e.heir]
		}
	}
}

// writeVectors fills in what each step reads, and what it adds to.
func (t *tape) writeVectors(p *Problem) {
	register := int32(0)
	for i := range p.lags {
		t.writeLags(&p.lags[i], register)
		register += int32(len(p.lags[i].decays))
	}

	vectors := t.sweep.Vectors
	for _, v := range t.moving {
		e := &t.entries[v]
		if e.isHeld {
			vectors[e.b+e.heldIn] = 1
		}
		if e.collects {
			vectors[e.c+e.register] = 1
		}

		for _, l := range t.linksOf(e) {
			parent := &t.entries[l.parent]
			switch l.route {
			case pushed:
				vectors[parent.b+e.register] = l.coef
			case held:
				vectors[e.c+parent.heldIn] += l.coef
			case inlined:
				width := t.widths[p.stage[v]]
				kernel.AddScaled(vectors[e.c:][:width], vectors[parent.c:], l.coef)
			}
		}
	}
}

// writeLags fills in the vectors of a bank whose states start at a register.
func (t *tape) writeLags(bank *lagBank, register int32) {
	vectors := t.sweep.Vectors
	for _, input := range bank.inputs {
		e := &t.entries[input.Var]
		if e.span > 0 {
			gains := vectors[e.b+register:][:len(bank.decays)]
			for k := range gains {
				gains[k] = input.Coef
			}
		}
	}
	for _, r := range bank.readings {
		e := &t.entries[r.v]
		if e.span > 0 {
			copy(vectors[e.c+register:], bank.outputs[r.output])
		}
	}
}

// registerPool hands out the registers. It always gives the lowest free one, which keeps the vectors short.
type registerPool struct {
	// until is the last stage of each register's present use. It ends with one that is in use.
	until []int32
	stage int32
	// searchFrom is a register under which none is free.
	searchFrom int
}

// reset frees all registers, and gives the first ones to the lags for good.
func (p *registerPool) reset(lags []lagBank) {
	p.until = p.until[:0]
	for i := range lags {
		for range lags[i].decays {
			p.until = append(p.until, math.MaxInt32)
		}
	}
}

// begin frees the registers whose use has ended before a stage.
func (p *registerPool) begin(stage int32) {
	p.stage = stage
	p.searchFrom = 0
	for len(p.until) > 0 && p.until[len(p.until)-1] < stage {
		p.until = p.until[:len(p.until)-1]
	}
}

func (p *registerPool) take(until int32) int32 {
	register := p.searchFrom
	for register < len(p.until) && p.until[register] >= p.stage {
		register++
	}
	if register == len(p.until) {
		p.until = append(p.until, 0)
	}

	p.until[register] = until
	p.searchFrom = register + 1
	return int32(register)
}
