package main

import "github.com/mmcloughlin/avo/operand"

// strips is a vector of the sweep, in registers.
type strips []vector

func strip(of operand.Mem, index int) operand.Mem {
	return of.Offset(index * vectorBytes)
}

func (s *sweep) zeros() strips {
	v := make(strips, s.strips)
	for i := range v {
		v[i] = zero()
	}
	return v
}

func (s *sweep) load(from operand.Mem) strips {
	v := make(strips, s.strips)
	for i := range v {
		v[i] = load(strip(from, i))
	}
	return v
}

func (v strips) store(to operand.Mem) {
	for i := range v {
		store(strip(to, i), v[i])
	}
}

func (v strips) copy(from strips) {
	for i := range v {
		asm.VMOVUPD(from[i], v[i])
	}
}

func (v strips) add(other strips) {
	for i := range v {
		asm.VADDPD(other[i], v[i], v[i])
	}
}

func (v strips) addScaled(from operand.Mem, factor vector) {
	for i := range v {
		addProduct(v[i], factor, strip(from, i))
	}
}

func (v strips) multiply(factors operand.Mem) {
	for i := range v {
		asm.VMULPD(strip(factors, i), v[i], v[i])
	}
}

// addDot gives its result in every lane. It uses start up.
func (v strips) addDot(start vector, other operand.Mem) vector {
	sums := []vector{start}
	for i := range v {
		if i == 1 {
			sums = append(sums, times(v[i], strip(other, i)))
		} else {
			addProduct(sums[i%2], v[i], strip(other, i))
		}
	}
	if len(sums) == 1 {
		return sumOfLanes(start)
	}
	return sumOfLanes(plus(sums[0], sums[1]))
}
