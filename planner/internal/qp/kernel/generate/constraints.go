package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// block points at a kernel.Bounds or, if it is soft, at a kernel.Penalties, which starts with one.
type block struct {
	pointer reg.Register
	isSoft  bool
}

func (b block) hard(name string) operand.Mem { return field(b.pointer, "Bounds_"+name) }
func (b block) soft(name string) operand.Mem { return field(b.pointer, "Penalties_"+name) }

func writeConstraintFunctions() {
	for _, typeName := range []string{"Bounds", "Penalties"} {
		eachBlock := func(body func(block)) {
			b := block{pointer: sliceParameter("blocks"), isSoft: typeName == "Penalties"}
			repeat(sliceLength("blocks"), func() {
				body(b)
				advance(b.pointer, typeName)
			})
		}
		function("weigh"+typeName+"AVX", func() { weigh(eachBlock) })
		function("correct"+typeName+"AVX", func() { correct(eachBlock) })
		function("follow"+typeName+"AVX", func() { follow(eachBlock) })
		function("advance"+typeName+"AVX", func() { advanceBlocks(eachBlock) })
	}
}

func weigh(eachBlock func(func(block))) {
	x := sliceParameter("x")
	weights := sliceParameter("weight")
	rhs := sliceParameter("rhs")

	eachBlock(func(b block) {
		nodes := b.nodes()
		side := load(b.hard("Side"))
		dual := load(b.hard("Dual"))
		room := minus(times(nodes.gather(x), side), b.hard("Limit"))
		compliance := load(b.hard("Regularisation"))

		shortfall := room
		if b.isSoft {
			excess := load(b.soft("Excess"))
			room = plus(room, excess)
			softCompliance := over(excess, plusProduct(b.soft("ExcessDual"), excess, b.soft("Quadratic")))
			force := minus(dual, plusProduct(b.soft("Linear"), excess, b.soft("Quadratic")))
			store(b.soft("compliance"), softCompliance)
			store(b.soft("force"), force)
			shortfall = plusProduct(room, softCompliance, force)
			compliance = plus(compliance, softCompliance)
		}

		target := negated(shortfall)
		weight := over(dual, plusProduct(b.hard("Slack"), compliance, dual))
		store(b.hard("target"), target)
		store(b.hard("residual"), minus(room, b.hard("Slack")))
		store(b.hard("weight"), weight)
		nodes.addTo(weights, weight)
		nodes.addTo(rhs, times(side, plusProduct(dual, weight, target)))
	})
}

func correct(eachBlock func(func(block))) {
	mu := broadcast(numberParameter("mu"))
	rhs := sliceParameter("rhs")

	eachBlock(func(b block) {
		move := over(minusProduct(mu, load(b.hard("slackStep")), b.hard("dualStep")), b.hard("Dual"))
		if b.isSoft {
			moreForce := over(minusProduct(mu, load(b.soft("excessStep")), b.soft("excessDualStep")), b.soft("Excess"))
			store(b.soft("force"), plus(moreForce, b.soft("force")))
			move = minus(move, times(moreForce, b.soft("compliance")))
		}
		store(b.hard("target"), plus(move, b.hard("target")))
		b.nodes().addTo(rhs, times(times(move, b.hard("weight")), b.hard("Side")))
	})
}

func follow(eachBlock func(func(block))) {
	step := sliceParameter("step")
	course := loadCourse()

	eachBlock(func(b block) {
		inward := times(b.nodes().gather(step), b.hard("Side"))
		dualStep := times(minus(load(b.hard("target")), inward), b.hard("weight"))
		slackStep := plusProduct(plus(inward, b.hard("residual")), dualStep, b.hard("Regularisation"))

		if b.isSoft {
			excessStep := times(plus(dualStep, b.soft("force")), b.soft("compliance"))
			nextSlope := plusProduct(b.soft("Linear"), plus(excessStep, b.soft("Excess")), b.soft("Quadratic"))
			excessDualStep := minus(minus(minus(nextSlope, b.hard("Dual")), dualStep), b.soft("ExcessDual"))
			slackStep = plus(slackStep, excessStep)
			store(b.soft("excessStep"), excessStep)
			store(b.soft("excessDualStep"), excessDualStep)
			course.add(b.soft("Excess"), excessStep, b.soft("ExcessDual"), excessDualStep)
		}

		store(b.hard("slackStep"), slackStep)
		store(b.hard("dualStep"), dualStep)
		course.add(b.hard("Slack"), slackStep, b.hard("Dual"), dualStep)
	})
	course.store()
}

func advanceBlocks(eachBlock func(func(block))) {
	primal := broadcast(numberParameter("primal"))
	dual := broadcast(numberParameter("dual"))
	storedGap := at(integerParameter("gap"))
	gap := load(storedGap)

	move := func(place, step operand.Mem, length vector) vector {
		moved := plusProduct(place, length, step)
		store(place, moved)
		return moved
	}
	eachBlock(func(b block) {
		slack := move(b.hard("Slack"), b.hard("slackStep"), primal)
		addProduct(gap, slack, move(b.hard("Dual"), b.hard("dualStep"), dual))
		if b.isSoft {
			excess := move(b.soft("Excess"), b.soft("excessStep"), primal)
			addProduct(gap, excess, move(b.soft("ExcessDual"), b.soft("excessDualStep"), dual))
		}
	})
	store(storedGap, gap)
}

// nodes holds the node of each lane.
type nodes [kernel.Lanes]reg.Register

func (b block) nodes() nodes {
	var n nodes
	for lane := range n {
		n[lane] = loadInteger(b.hard("Node").Offset(lane * numberBytes))
	}
	return n
}

// gather reads the nodes' values. Four loads are quicker than the processor's own gather.
func (n nodes) gather(values reg.Register) vector {
	const upperHalf = 1
	low := loadNumber(element(values, n[0]))
	high := loadNumber(element(values, n[2]))
	asm.VMOVHPD(element(values, n[1]), low.AsX(), low.AsX())
	asm.VMOVHPD(element(values, n[3]), high.AsX(), high.AsX())
	asm.VINSERTF128(operand.U8(upperHalf), high.AsX(), low, low)
	return low
}

// addTo adds to the nodes' values lane by lane, because two lanes can have the same node.
func (n nodes) addTo(values reg.Register, v vector) {
	const upperHalf = 1
	high := asm.XMM()
	asm.VEXTRACTF128(operand.U8(upperHalf), v, high)

	for i, half := range []reg.Register{v.AsX(), high} {
		second := asm.XMM()
		asm.VUNPCKHPD(half, half, second)
		for j, number := range []reg.Register{half, second} {
			place := element(values, n[2*i+j])
			sum := asm.XMM()
			asm.VADDSD(place, number, sum)
			asm.VMOVSD(sum, place)
		}
	}
}
