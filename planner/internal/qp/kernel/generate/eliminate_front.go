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
}

// rowBody works on one row of the front. factor holds that row's entry of some vector, in every lane.
type rowBody func(row operand.Mem, factor vector)

func (s *sweep) factorise() {
	f := front{
		sweep:    s,
		first:    loadInteger(field(s.self, "Sweep_front")),
		rowBytes: loadInteger(field(s.self, "Sweep_stride")),
	}
	asm.IMUL3Q(operand.U8(numberBytes), f.rowBytes, f.rowBytes)
	s.backward(
		on(kernel.Read, f.read),
		on(kernel.Decide, f.decide),
		on(kernel.Decay, f.decay),
		on(kernel.Relay, f.relay),
	)
}

// These are numbers in the assembly's own memory.
var (
	minPivotShare = asm.ConstData("minPivotShare", operand.F64(kernel.MinPivotShare))
	one           = asm.ConstData("one", operand.F64(1))
)

func (f front) decide() {
	g, pivot := f.pivot()
	least := times(broadcast(f.value), broadcast(minPivotShare))
	inversePivot := over(broadcast(one), higher(least, pivot))
	storeNumber(field(f.step, "Step_inversePivot"), inversePivot)

	gainPerG := negated(inversePivot)
	for i := range g {
		store(strip(f.c, i), times(g[i], gainPerG))
	}
	f.allRows(f.c, g.addToRow)
}

func (f front) read() {
	weight := broadcast(f.value)
	g := make(strips, f.strips)
	for i := range g {
		g[i] = times(weight, strip(f.c, i))
	}
	f.nonzeroRows(f.c, g.addToRow)
}

func (f front) relay() {
	g, pivot := f.pivot()
	storedG := at(loadInteger(field(f.self, "Sweep_carried")))
	g.store(storedG)
	f.allRows(storedG, func(row operand.Mem, factor vector) {
		for i := range g {
			store(strip(row, i), plusProduct(strip(row, i), factor, strip(f.c, i)))
		}
	})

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
}

func (f front) pivot() (g strips, pivot vector) {
	for range f.strips {
		g = append(g, zero())
	}
	f.nonzeroRows(f.b, g.addScaled)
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
	again := newLabel("again")
	done := newLabel("done")
	rows := f.nonzeroBits(factors)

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
