package qp

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// placement is where a variable stands in the sweep.
type placement struct {
	node int32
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

	rest := t.entries
	for stage := range int32(len(t.opening)) {
		count := 0
		for count < len(rest) && rest[count].stage == stage {
			count++
		}
		own := rest[:count]
		rest = rest[count:]

		t.beginStage(stage, own)
		for i := range own {
			t.writeStep(&own[i])
		}
		t.endStage(p.lags, stage, own)
	}
}

// beginStage takes the registers that are needed from a stage on. own are the stage's entries.
func (t *tape) beginStage(stage int32, own []entry) {
	t.registers.begin(stage)
	for i := t.opening[stage]; i != none; i = t.entries[i].nextOpening {
		t.entries[i].register = t.registers.take(t.entries[i].stage)
	}
	for i := range own {
		if own[i].isHeld {
			own[i].heldIn = t.registers.take(own[i].lastUser)
		}
	}

	width := t.sweep.BeginStage(len(t.registers.until), len(own)+1)
	t.widths = append(t.widths[:stage], int32(width))
}

func (t *tape) writeStep(e *entry) {
	e.node = int32(len(t.vars))
	switch {
	case e.kind.isDecision():
		e.c = t.sweep.Add(kernel.Decide, e.node)
		e.b = t.sweep.AddVector()
		t.decisions = append(t.decisions, e.node)
	case e.pushes:
		e.c = t.sweep.Add(kernel.Relay, e.node)
		e.b = t.sweep.AddVector()
	case e.kind == reading || t.matters[e.v]:
		e.c = t.sweep.Add(kernel.Read, e.node)
	default:
		// Those who inline it still need its vector.
		e.node = none
		e.c = t.sweep.AddVector()
		t.idle = append(t.idle, e.v)
		return
	}

	t.vars = append(t.vars, e.v)
	t.span = append(t.span, t.spanOf[e.v])
}

// endStage clears the registers that end with a stage, and hands others on to their heirs.
func (t *tape) endStage(lags []lagBank, stage int32, own []entry) {
	factors := t.sweep.EndStage()
	lagStates := 0
	for i := range lags {
		lagStates += copy(factors[lagStates:], lags[i].decays)
	}
	for register := lagStates; register < len(t.registers.until); register++ {
		if t.registers.until[register] > stage {
			factors[register] = 1
		}
	}

	for i := range own {
		e := &own[i]
		if e.heir != 0 {
			heir := &t.entries[e.heir]
			heir.register = e.register
			factors[e.register] = t.links[e.heirLink].coef
			t.registers.until[e.register] = heir.stage
		}
	}
}

// writeVectors fills in what each step reads, and what it adds to.
func (t *tape) writeVectors(lags []lagBank) {
	register := int32(0)
	for i := range lags {
		t.writeLags(&lags[i], register)
		register += int32(len(lags[i].decays))
	}

	vectors := t.sweep.Vectors
	entries := t.entries
	for i := range entries {
		e := &entries[i]
		if e.isHeld {
			vectors[e.b+e.heldIn] = 1
		}
		if e.collects {
			vectors[e.c+e.register] = 1
		}

		for _, l := range t.linksOf(e) {
			parent := &entries[l.parent]
			switch l.route {
			case pushed:
				vectors[parent.b+e.register] = l.coef
			case held:
				vectors[e.c+parent.heldIn] += l.coef
			case inlined:
				kernel.AddScaled(vectors[e.c:][:t.widths[e.stage]], vectors[parent.c:], l.coef)
			}
		}
	}
}

// writeLags fills in the vectors of a bank whose states start at a register.
func (t *tape) writeLags(bank *lagBank, register int32) {
	vectors := t.sweep.Vectors
	for _, input := range bank.inputs {
		if t.spanOf[input.Var] > 0 {
			gains := vectors[t.entries[t.entryOf[input.Var]].b+register:][:len(bank.decays)]
			for k := range gains {
				gains[k] = input.Coef
			}
		}
	}
	for _, r := range bank.readings {
		if t.spanOf[r.v] > 0 {
			copy(vectors[t.entries[t.entryOf[r.v]].c+register:], bank.outputs[r.output])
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
