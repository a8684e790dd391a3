package qp

// lanes divides the length of every row of the front.
const lanes = 4

// takeColumnPortable moves a slot's row and column out of the front. It writes
// their sum to column, but for the diagonal entry, which it returns.
func takeColumnPortable(front, column []float64, slot int) (diagonal float64) {
	stride := len(column)
	row, at := front[slot*stride:][:stride], slot
	diagonal, row[slot] = 2*row[slot], 0
	for j, v := range row {
		column[j], front[at] = v+front[at], 0
		at += stride
	}
	clear(row)
	return diagonal
}

// addToRowsPortable adds coef[k]·column to the row slots[k] of the front. Products
// are rounded before they are added, as in the vector code.
func addToRowsPortable(front, column []float64, slots []int32, coef []float64) {
	for k, s := range slots {
		a, row := coef[k], front[int(s)*len(column):][:len(column)]
		for j := 0; j+lanes <= len(column) && a != 0; j += lanes {
			to, from := (*[lanes]float64)(row[j:]), (*[lanes]float64)(column[j:])
			to[0] += float64(a * from[0])
			to[1] += float64(a * from[1])
			to[2] += float64(a * from[2])
			to[3] += float64(a * from[3])
		}
	}
}
