//go:build !purego

package qp

import "golang.org/x/sys/cpu"

var hasAVX = cpu.X86.HasAVX

//go:noescape
func takeColumnAVX(front, column []float64, slot int) float64

//go:noescape
func addToRowsAVX(front, column []float64, slots []int32, coef []float64)

func takeColumn(front, column []float64, slot int) float64 {
	if hasAVX {
		return takeColumnAVX(front, column, slot)
	}
	return takeColumnPortable(front, column, slot)
}

func addToRows(front, column []float64, slots []int32, coef []float64) {
	if hasAVX {
		addToRowsAVX(front, column, slots, coef)
		return
	}
	addToRowsPortable(front, column, slots, coef)
}
