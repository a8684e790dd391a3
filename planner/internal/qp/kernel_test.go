package qp

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// sparseValues gives n random numbers, of which about a third are 0.
func sparseValues(r *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = r.NormFloat64() * float64(r.IntN(3))
	}
	return values
}

func TestKernelsGiveThePortableBits(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))

	for stride := lanes; stride <= 6*lanes; stride += lanes {
		front := sparseValues(r, stride*stride)
		column := make([]float64, stride)
		wantFront := slices.Clone(front)
		wantColumn := slices.Clone(column)

		for range 100 {
			index := r.IntN(stride)
			diagonal := takeColumn(front, column, index)
			wantDiagonal := takeColumnPortable(wantFront, wantColumn, index)

			coefs := sparseValues(r, r.IntN(4))
			rows := []int32{r.Int32N(int32(stride)), r.Int32N(int32(stride)), int32(stride - 1)}[:len(coefs)]
			addToRows(front, column, rows, coefs)
			addToRowsPortable(wantFront, wantColumn, rows, coefs)

			if diagonal != wantDiagonal || !slices.Equal(front, wantFront) || !slices.Equal(column, wantColumn) {
				t.Fatalf("the kernels differ from the portable ones on rows of length %d", stride)
			}
		}
	}
}
