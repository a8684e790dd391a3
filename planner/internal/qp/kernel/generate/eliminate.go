package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// Each sweep is written once for every width. A whole vector of the sweep then fits in the
// processor's registers, one for each strip of kernel.Lanes numbers.

// sweep holds the registers that all sweeps use.
type sweep struct {
	strips int
	// self is the kernel.Sweep, and step the present kernel.Step.
	self, step, stepCount reg.Register
	vectors, values       reg.Register
	// c and b are the present step's vectors, and value is its node's place in values.
	c, b, value operand.Mem
}

func writeSweeps() {
	writeSweep("factoriseAVX", (*sweep).factorise)
	writeSweep("solveBackwardAVX", (*sweep).solveBackward)
	writeSweep("solveForwardAVX", (*sweep).solveForward)
	writeSweep("pullBackAVX", (*sweep).pullBack)
}

func writeSweep(name string, body func(*sweep)) {
	function(name, func() {
		s := &sweep{
			self:      integerParameter("s"),
			step:      sliceParameter("steps"),
			stepCount: sliceLength("steps"),
			values:    sliceParameter("values"),
		}
		s.vectors = loadInteger(field(s.self, "Sweep_Vectors"))

		var widths []branch
		for width := kernel.Lanes; width <= kernel.MaxShortWidth; width += kernel.Lanes {
			widths = append(widths, branch{when: width, body: func() {
				asm.Commentf("Width %d.", width)
				s.strips = width / kernel.Lanes
				body(s)
			}})
		}
		choose(integerParameter("width"), widths...)
	})
}

func on(kind kernel.Kind, body func()) branch {
	return branch{when: int(kind), body: body}
}

func (s *sweep) forward(kinds ...branch) {
	repeat(s.stepCount, func() {
		s.runStep(kinds)
		advance(s.step, "Step")
	})
}

func (s *sweep) backward(kinds ...branch) {
	bytes := loadInteger(operand.U32(0))
	advance(bytes, "Step")
	asm.IMULQ(s.stepCount, bytes)
	asm.ADDQ(bytes, s.step)

	repeat(s.stepCount, func() {
		retreat(s.step, "Step")
		s.runStep(kinds)
	})
}

func (s *sweep) runStep(kinds []branch) {
	s.c = at(address(element(s.vectors, loadInteger(field(s.step, "Step_at")))))
	s.b = strip(s.c, s.strips)

	node := asm.GP64()
	asm.MOVLQSX(field(s.step, "Step_node"), node)
	s.value = element(s.values, node)

	kind := asm.GP64()
	asm.MOVLQSX(field(s.step, "Step_kind"), kind)
	choose(kind, kinds...)
}

// carrying holds the sweep's carried vector in registers while body runs.
func (s *sweep) carrying(body func(carried strips)) {
	memory := at(loadInteger(field(s.self, "Sweep_carried")))
	carried := s.load(memory)
	body(carried)
	carried.store(memory)
}

func (s *sweep) solveBackward() {
	s.carrying(func(r strips) {
		late := s.zeros()
		lastRho := zero()
		s.backward(
			on(kernel.Read, func() { r.addScaled(s.c, broadcast(s.value)) }),
			on(kernel.Decay, func() {
				r.multiply(s.c)
				late.multiply(s.c)
			}),
			on(kernel.Decide, func() {
				rho := r.addDot(loadNumber(s.value), s.b)
				addProduct(rho, broadcast(field(s.step, "Step_coupling")), lastRho)
				storeNumber(s.value, times(rho, broadcast(field(s.step, "Step_inversePivot"))))

				r.add(late)
				for i := range late {
					asm.VMULPD(strip(s.c, i), rho, late[i])
				}
				asm.VMOVUPD(rho, lastRho)
			}),
		)
		r.add(late)
	})
}

func (s *sweep) solveForward() {
	s.carrying(func(u strips) {
		before := s.zeros()
		before.copy(u)
		lastD := zero()
		lastCoupling := zero()
		s.forward(
			on(kernel.Read, func() { storeNumber(s.value, u.addDot(zero(), s.c)) }),
			on(kernel.Decay, func() {
				u.multiply(s.c)
				before.multiply(s.c)
			}),
			on(kernel.Decide, func() {
				d := before.addDot(loadNumber(s.value), s.c)
				addProduct(d, lastCoupling, lastD)
				storeNumber(s.value, d)

				before.copy(u)
				u.addScaled(s.b, d)
				asm.VMOVUPD(d, lastD)
				asm.VBROADCASTSD(field(s.step, "Step_coupling"), lastCoupling)
			}),
		)
	})
}

func (s *sweep) pullBack() {
	s.carrying(func(r strips) {
		s.backward(
			on(kernel.Read, func() { r.addScaled(s.c, broadcast(s.value)) }),
			on(kernel.Decide, func() { storeNumber(s.value, r.addDot(loadNumber(s.value), s.b)) }),
			on(kernel.Decay, func() { r.multiply(s.c) }),
			on(kernel.Relay, func() { r.addScaled(s.c, r.addDot(loadNumber(s.value), s.b)) }),
		)
	})
}
