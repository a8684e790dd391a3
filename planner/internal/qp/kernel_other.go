//go:build !amd64 || purego

package qp

func takeColumn(front, column []float64, index int) float64 {
	return takeColumnPortable(front, column, index)
}

func addToRows(front, column []float64, rows []int32, coefs []float64) {
	addToRowsPortable(front, column, rows, coefs)
}
