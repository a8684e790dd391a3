package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// front is the matrix H, while a sweep factorises.
type front struct {
	*sweep
	first, rowBytes reg.Register
	// These are the update that is put off. The rows take their factors from its g, so that is in memory.
	lateC strips
	lateG operand.Mem
}

// rowBody works on one row of the front. factor holds that row's entry of some vector, in every lane.
type rowBody func(row operand.Mem, factor vector)

func (s *sweep) factorise() {
	f := front{
		sweep:    s,
		first:    loadInteger(field(s.self, "Sweep_front")),
		rowBytes: loadInteger(field(s.self, "Sweep_stride")),
		lateC:    s.zeros(),
		lateG:    at(loadInteger(field(s.self, "Sweep_lateG"))),
	}
	asm.IMUL3Q(operand.U8(numberBytes), f.rowBytes, f.rowBytes)
	f.lateC.store(f.lateG)

	s.backward(
		on(kernel.Read, f.read),
		on(kernel.Decide, f.decide),
		on(kernel.Decay, f.decay),
		on(kernel.Relay, f.relay),
	)
	f.catchUp()
}

func (f front) catchUp() {
	f.allRows(f.lateG, f.lateC.addToRow)
}

// These are numbers in the assembly's own memory.
var (
	minPivotShare = asm.ConstData("minPivotShare", operand.F64(kernel.MinPivotShare))
	minusOne      = asm.ConstData("minusOne", operand.F64(-1))
)

func (f front) decide() {
	g, pivot := f.pivot()
	least := times(broadcast(f.value), broadcast(minPivotShare))
	gainPerG := over(broadcast(minusOne), higher(least, pivot))
	f.catchUp()

	g.store(f.lateG)
	for i := range g {
		asm.VMULPD(gainPerG, g[i], f.lateC[i])
	}
	f.lateC.store(f.c)
	storeNumber(field(f.step, "Step_inversePivot"), negated(gainPerG))
}

// read has a short way for a step that reads only the first strips, as that of a thermal network's lags does.
func (f front) read() {
	const shortStrips = 2
	rows := f.nonzeroBits(f.c)
	update := func(count int) {
		weight := broadcast(f.value)
		g := make(strips, count)
		for i := range g {
			g[i] = times(weight, strip(f.c, i))
		}
		f.someRows(rows, f.c, g.addToRow)
	}
	if f.strips <= shortStrips {
		update(f.strips)
		return
	}

	laterRows := loadInteger(rows)
	asm.SHRQ(operand.U8(shortStrips*kernel.Lanes), laterRows)
	choose(laterRows,
		branch{when: 0, body: func() { update(shortStrips) }},
		branch{body: func() { update(f.strips) }},
	)
}

func (f front) relay() {
	g, pivot := f.pivot()
	f.catchUp()

	g.store(f.lateG)
	for i := range g {
		asm.VMOVUPD(strip(f.c, i), f.lateC[i])
	}
	g.addScaled(f.c, pivot)
	f.nonzeroRows(f.c, g.addToRow)
}

func (f front) decay() {
	factors := f.load(f.c)
	f.allRows(f.c, func(row operand.Mem, factor vector) {
		for i := range factors {
			store(strip(row, i), times(times(factors[i], strip(row, i)), factor))
		}
	})

	f.lateC.multiply(f.c)
	factors.multiply(f.lateG)
	factors.store(f.lateG)
}

func (f front) pivot() (g strips, pivot vector) {
	storeNumber(field(f.step, "Step_coupling"), f.lateC.addDot(zero(), f.b))
	lateShare := f.load(f.lateG).addDot(zero(), f.b)
	g = f.zeros()
	f.nonzeroRows(f.b, g.addScaled)
	for i := range g {
		addProduct(g[i], lateShare, f.lateC[i])
	}
	return g, g.addDot(loadNumber(f.value), f.b)
}

func (v strips) addToRow(row operand.Mem, factor vector) {
	for i := range v {
		store(strip(row, i), plusProduct(strip(row, i), factor, v[i]))
	}
}

// allRows takes a strip's worth of rows in each turn of its loop.
func (f front) allRows(factors operand.Mem, body rowBody) {
	row := loadInteger(f.first)
	factor := address(factors)
	repeat(loadInteger(operand.U32(f.strips)), func() {
		for lane := range kernel.Lanes {
			body(at(row), broadcast(at(factor).Offset(lane*numberBytes)))
			asm.ADDQ(f.rowBytes, row)
		}
		asm.ADDQ(operand.U8(vectorBytes), factor)
	})
}

// nonzeroRows leaves out the rows whose factor is 0, which are most.
func (f front) nonzeroRows(factors operand.Mem, body rowBody) {
	f.someRows(f.nonzeroBits(factors), factors, body)
}

// someRows takes the rows whose bits are set in a register, and uses that up.
func (f front) someRows(rows reg.Register, factors operand.Mem, body rowBody) {
	again := newLabel("again")
	done := newLabel("done")

	asm.Label(again)
	index := asm.GP64()
	asm.TZCNTQ(rows, index) // the lowest bit, or the carry flag if there is none
	asm.JC(operand.LabelRef(done))
	asm.BLSRQ(rows, rows) // clears that bit

	factor := broadcast(factors.Idx(index, numberBytes))
	asm.IMULQ(f.rowBytes, index)
	asm.ADDQ(f.first, index)
	body(at(index), factor)
	asm.JMP(operand.LabelRef(again))
	asm.Label(done)
}

// nonzeroBits has a bit for each entry of a vector, which is set unless the entry is 0.
func (f front) nonzeroBits(of operand.Mem) reg.Register {
	const notEqual = 4
	zeros := zero()
	bits := asm.GP64()
	asm.XORQ(bits, bits)
	for i := range f.strips {
		differs := asm.YMM()
		asm.VCMPPD(operand.U8(notEqual), strip(of, i), zeros, differs)
		stripBits := asm.GP64()
		asm.VMOVMSKPD(differs, stripBits.As32())
		asm.SHLQ(operand.U8(i*kernel.Lanes), stripBits)
		asm.ORQ(stripBits, bits)
	}
	return bits
}
