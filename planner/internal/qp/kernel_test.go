package qp

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsGiveThePortableBits(t *testing.T) {
	luck := rand.New(rand.NewPCG(5, 6))
	random := func(n int) (values []float64) {
		for range n {
			values = append(values, luck.NormFloat64()*float64(luck.IntN(3)))
		}
		return values
	}
	for stride := lanes; stride <= 6*lanes; stride += lanes {
		front, column := random(stride*stride), make([]float64, stride)
		wantFront, wantColumn := slices.Clone(front), slices.Clone(column)
		for range 100 {
			slot, coef := luck.IntN(stride), random(luck.IntN(4))
			slots := []int32{luck.Int32N(int32(stride)), luck.Int32N(int32(stride)), int32(stride - 1)}[:len(coef)]
			diagonal, want := takeColumn(front, column, slot), takeColumnPortable(wantFront, wantColumn, slot)
			addToRows(front, column, slots, coef)
			addToRowsPortable(wantFront, wantColumn, slots, coef)
			if diagonal != want || !slices.Equal(front, wantFront) || !slices.Equal(column, wantColumn) {
				t.Fatalf("rows of %d differ", stride)
			}
		}
	}
}
