package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

const (
	numberBytes = 8
	vectorBytes = kernel.Lanes * numberBytes
)

// vector is a vector register.
type vector = reg.VecVirtual

// value is a vector register, or a vector in memory.
type value = operand.Op

// at is the memory at a pointer.
func at(pointer reg.Register) operand.Mem {
	return operand.Mem{Base: pointer}
}

// element is a number of a slice.
func element(slice, index reg.Register) operand.Mem {
	return operand.Mem{Base: slice, Index: index, Scale: numberBytes}
}

// field is a field of the struct at a pointer, named as in go_asm.h: Type_field.
func field(pointer reg.Register, name string) operand.Mem {
	return operand.Mem{Base: pointer, Symbol: operand.Symbol{Name: name}}
}

// advance moves a pointer on by one struct of a type.
func advance(pointer reg.Register, typeName string) {
	asm.LEAQ(field(pointer, typeName+"__size"), pointer)
}

// retreat moves it back by one.
func retreat(pointer reg.Register, typeName string) {
	asm.LEAQ(field(pointer, "-"+typeName+"__size"), pointer)
}

func loadInteger(from operand.Op) reg.GPVirtual {
	integer := asm.GP64()
	asm.MOVQ(from, integer)
	return integer
}

func address(of operand.Mem) reg.GPVirtual {
	pointer := asm.GP64()
	asm.LEAQ(of, pointer)
	return pointer
}

// These read the function's parameters.

func integerParameter(name string) reg.Register {
	return asm.Load(asm.Param(name), asm.GP64())
}

func sliceParameter(name string) reg.Register {
	return asm.Load(asm.Param(name).Base(), asm.GP64())
}

func sliceLength(name string) reg.Register {
	return asm.Load(asm.Param(name).Len(), asm.GP64())
}

func numberParameter(name string) operand.Mem {
	resolved, err := asm.Param(name).Resolve()
	if err != nil {
		panic(err) // the name is a constant of this program
	}
	return resolved.Addr
}

// labels counts the labels of the present function.
var labels int

func newLabel(purpose string) string {
	labels++
	return fmt.Sprint(purpose, labels)
}

// repeat runs body as often as a register says, and uses that register up.
func repeat(count reg.Register, body func()) {
	again := newLabel("again")
	done := newLabel("done")
	asm.TESTQ(count, count)
	asm.JZ(operand.LabelRef(done))
	asm.Label(again)
	body()
	asm.DECQ(count)
	asm.JNZ(operand.LabelRef(again))
	asm.Label(done)
}

// branch is a case of choose.
type branch struct {
	when int
	body func()
}

// choose runs the branch for an integer's value. The last branch is for any other value too.
func choose(integer reg.Register, branches ...branch) {
	done := newLabel("chosen")
	last := len(branches) - 1
	for _, b := range branches[:last] {
		next := newLabel("other")
		asm.CMPQ(integer, operand.U8(b.when))
		asm.JNE(operand.LabelRef(next))
		b.body()
		asm.JMP(operand.LabelRef(done))
		asm.Label(next)
	}
	branches[last].body()
	asm.Label(done)
}

// The functions below that return a vector leave their arguments as they are.

func zero() vector {
	result := asm.YMM()
	asm.VXORPD(result, result, result)
	return result
}

func load(from value) vector {
	result := asm.YMM()
	asm.VMOVUPD(from, result)
	return result
}

func store(to operand.Mem, from vector) {
	asm.VMOVUPD(from, to)
}

// loadNumber fills the first lane, and clears the others.
func loadNumber(from operand.Mem) vector {
	result := zero() // without this, avo takes the upper half to be in use from the function's start
	asm.VMOVSD(from, result.AsX())
	return result
}

func storeNumber(to operand.Mem, from vector) {
	asm.VMOVSD(from.AsX(), to)
}

// broadcast fills all lanes with one number.
func broadcast(from operand.Mem) vector {
	result := asm.YMM()
	asm.VBROADCASTSD(from, result)
	return result
}

func apply(instruction func(...operand.Op), a vector, b value) vector {
	result := asm.YMM()
	instruction(b, a, result)
	return result
}

func plus(a vector, b value) vector   { return apply(asm.VADDPD, a, b) }
func minus(a vector, b value) vector  { return apply(asm.VSUBPD, a, b) }
func times(a vector, b value) vector  { return apply(asm.VMULPD, a, b) }
func over(a vector, b value) vector   { return apply(asm.VDIVPD, a, b) }
func negated(a vector) vector         { return minus(zero(), a) }
func higher(a vector, b value) vector { return apply(asm.VMAXPD, a, b) }

// addProduct adds a·b to a sum, with one rounding.
func addProduct(sum, a vector, b value) {
	asm.VFMADD231PD(b, a, sum)
}

// plusProduct is start + a·b, with one rounding.
func plusProduct(start value, a vector, b value) vector {
	sum := load(start)
	addProduct(sum, a, b)
	return sum
}

// minusProduct is start − a·b, with one rounding.
func minusProduct(start value, a vector, b value) vector {
	sum := load(start)
	asm.VFNMADD231PD(b, a, sum)
	return sum
}

// sumOfLanes gives Vector.Sum in every lane.
func sumOfLanes(v vector) vector {
	const swapHalves, swapNeighbours = 0b1, 0b0101
	swapped := asm.YMM()
	asm.VPERM2F128(operand.U8(swapHalves), v, v, swapped)
	pairs := plus(v, swapped)
	asm.VSHUFPD(operand.U8(swapNeighbours), pairs, pairs, swapped)
	return plus(pairs, swapped)
}
