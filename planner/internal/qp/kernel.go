package qp

// The two kernels are the inner loops of the elimination in factor.go. This file
// has them in Go. On amd64, kernel_amd64.s has them with AVX instructions, unless
// the build tag purego is set. Both versions must give the same bits.
//
// In both, front is a square matrix, row by row, with rows as long as column.

// lanes is how many numbers a vector instruction works on. The length of the
// front's rows is a multiple of it.
const lanes = 4

// takeColumnPortable writes one column of front + frontᵀ into column, and clears
// that row and column of the front. The diagonal entry is returned, and is 0 in column.
func takeColumnPortable(front, column []float64, index int) (diagonal float64) {
	stride := len(column)
	row := front[index*stride:][:stride]

	diagonal = 2 * row[index]
	row[index] = 0

	mirror := index // walks down the column while j walks along the row
	for j, value := range row {
		column[j] = value + front[mirror]
		front[mirror] = 0
		mirror += stride
	}
	clear(row)
	return diagonal
}

// addToRowsPortable adds coefs[k]·column to the row rows[k] of the front. The
// conversions round each product before it is added, as the vector code does.
func addToRowsPortable(front, column []float64, rows []int32, coefs []float64) {
	stride := len(column)
	for k, index := range rows {
		coef := coefs[k]
		if coef == 0 {
			continue
		}

		row := front[int(index)*stride:][:stride]
		for j := 0; j+lanes <= stride; j += lanes {
			to := (*[lanes]float64)(row[j:])
			from := (*[lanes]float64)(column[j:])
			to[0] += float64(coef * from[0])
			to[1] += float64(coef * from[1])
			to[2] += float64(coef * from[2])
			to[3] += float64(coef * from[3])
		}
	}
}
