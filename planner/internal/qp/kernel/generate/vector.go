package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

func writeVectorFunctions() {
	function("addScaledAVX", addScaled)
	function("addProductsAVX", addProducts)
	function("addDotAVX", addDot)
	function("addOuterAVX", addOuter)
	function("decayFrontAVX", decayFront)
}

// eachStrip runs body for the index of each strip's first number, in slices as long as the named one.
func eachStrip(slice string, body func(index reg.Register)) {
	const lanesLog2 = 2
	count := sliceLength(slice)
	asm.SHRQ(operand.U8(lanesLog2), count)
	index := loadInteger(operand.U32(0))
	repeat(count, func() {
		body(index)
		asm.ADDQ(operand.U8(kernel.Lanes), index)
	})
}

// eachRow runs body for a row of the front, and for the place of its factor in the named slice.
func eachRow(factors string, body func(row, factor reg.Register)) {
	row := sliceParameter("front")
	stride := integerParameter("stride")
	factor := sliceParameter(factors)
	repeat(sliceLength(factors), func() {
		body(row, factor)
		asm.LEAQ(element(row, stride), row)
		asm.ADDQ(operand.U8(numberBytes), factor)
	})
}

func addScaled() {
	addScaledTo(sliceParameter("to"), "from", broadcast(numberParameter("factor")))
}

func addScaledTo(to reg.Register, fromSlice string, factor vector) {
	from := sliceParameter(fromSlice)
	eachStrip(fromSlice, func(i reg.Register) {
		store(element(to, i), plusProduct(element(to, i), factor, element(from, i)))
	})
}

func addProducts() {
	to := sliceParameter("to")
	a := sliceParameter("a")
	b := sliceParameter("b")
	eachStrip("to", func(i reg.Register) {
		store(element(to, i), plusProduct(element(to, i), load(element(a, i)), element(b, i)))
	})
}

func addDot() {
	a := sliceParameter("a")
	b := sliceParameter("b")
	next := loadNumber(numberParameter("start"))
	other := zero()
	eachStrip("a", func(i reg.Register) {
		// The two sums take turns.
		sum := plusProduct(next, load(element(a, i)), element(b, i))
		asm.VMOVUPD(other, next)
		asm.VMOVUPD(sum, other)
	})

	total := sumOfLanes(plus(next, other))
	asm.Store(total.AsX(), asm.ReturnIndex(0))
}

func addOuter() {
	eachRow("column", func(row, factor reg.Register) {
		// Doubling the bits drops the sign, and leaves nothing of a 0.
		skip := newLabel("skip")
		bits := loadInteger(at(factor))
		asm.ADDQ(bits, bits)
		asm.JZ(operand.LabelRef(skip))
		addScaledTo(row, "row", broadcast(at(factor)))
		asm.Label(skip)
	})
}

func decayFront() {
	factors := sliceParameter("factors")
	eachRow("factors", func(row, factor reg.Register) {
		own := broadcast(at(factor))
		eachStrip("factors", func(i reg.Register) {
			store(element(row, i), times(times(load(element(row, i)), element(factors, i)), own))
		})
	})
}
