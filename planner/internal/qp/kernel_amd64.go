//go:build !purego

package qp

import "golang.org/x/sys/cpu"

var hasAVX = cpu.X86.HasAVX

//go:noescape
func takeColumnAVX(front, column []float64, index int) float64

//go:noescape
func addToRowsAVX(front, column []float64, rows []int32, coefs []float64)

// takeColumn is takeColumnPortable, with AVX if the processor has it.
func takeColumn(front, column []float64, index int) float64 {
	if hasAVX {
		return takeColumnAVX(front, column, index)
	}
	return takeColumnPortable(front, column, index)
}

// addToRows is addToRowsPortable, with AVX if the processor has it.
func addToRows(front, column []float64, rows []int32, coefs []float64) {
	if hasAVX {
		addToRowsAVX(front, column, rows, coefs)
		return
	}
	addToRowsPortable(front, column, rows, coefs)
}
