// Package kernel holds the inner loops of the solver in package qp.
//
// Each loop is written in Go, and that version says what it does. On amd64 with
// AVX2 and FMA, avx_amd64.s runs in its place, unless the build tag purego is set.
// Both round every number in the same way, so they give the same plans.
//
//	sweep.go         the Newton system, as a program of steps on a few registers
//	eliminate.go     how that system is factorised and solved
//	vector.go        the arithmetic of those steps
//	constraints.go   what an iteration does to bounds and penalties; course.go sums its step up
//	generate         the program that writes avx_amd64.s
package kernel

//go:generate go run -tags purego ./generate avx_amd64.s
