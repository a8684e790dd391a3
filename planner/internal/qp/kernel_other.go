//go:build !amd64 || purego

package qp

func takeColumn(front, column []float64, slot int) float64 {
	return takeColumnPortable(front, column, slot)
}

func addToRows(front, column []float64, slots []int32, coef []float64) {
	addToRowsPortable(front, column, slots, coef)
}
