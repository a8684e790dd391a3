package chain

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
)

// testBatcher takes documents that are their own weights. It fails each batch that holds the bad one.
func testBatcher(sent *[][]int, bad int, failure error) batcher[int] {
	return batcher[int]{
		maxWeight: 10,
		weight:    func(document int) int { return document },
		send: func(batch []int) error {
			*sent = append(*sent, batch)
			if slices.Contains(batch, bad) {
				return failure
			}
			return nil
		},
	}
}

// nodeError is an rpc.Error.
type nodeError struct{}

func (nodeError) Error() string  { return "oversized data" }
func (nodeError) ErrorCode() int { return -32000 }

func TestBatchesAreFilledInOrder(t *testing.T) {
	var sent [][]int
	err := testBatcher(&sent, 0, nil).submit(t.Context(), []int{4, 6, 1, 12, 9, 2})

	checkEqual(t, "the error", err, nil)
	checkEqual(t, "the batches", sent, [][]int{{4, 6}, {1}, {12}, {9}, {2}})
}

func TestBadDocumentHoldsUpNoOther(t *testing.T) {
	halved := [][]int{{1, 2, 3, 4}, {1, 2}, {3, 4}, {3}, {4}, {9}}
	whole := [][]int{{1, 2, 3, 4}, {9}}
	cases := []struct {
		failure error
		want    [][]int
	}{
		{fmt.Errorf("filing: %w", Refusal("WrongSignature")), halved},
		{nodeError{}, halved},
		// Smaller batches would fare no better with these.
		{TooEarly, whole},
		{errors.New("connection refused"), whole},
	}
	for _, c := range cases {
		var sent [][]int
		err := testBatcher(&sent, 3, c.failure).submit(t.Context(), []int{1, 2, 3, 4, 9})

		if !errors.Is(err, c.failure) {
			t.Errorf("got the error %v, want %v", err, c.failure)
		}
		checkEqual(t, fmt.Sprint("the batches after ", c.failure), sent, c.want)
	}
}

func TestNothingIsSentOnceTheContextHasEnded(t *testing.T) {
	var sent [][]int
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_ = testBatcher(&sent, 0, nil).submit(ended, []int{1})
	checkEqual(t, "the batches", sent, nil)
}

func TestLongerProfilesMakeSmallerBatches(t *testing.T) {
	for slots, want := range map[uint16]int{24: 102, 96: 102, 288: 34} {
		checkEqual(t, fmt.Sprint("the capacity at ", slots, " slots"), Terms{Slots: slots}.batchCapacity(), want)
	}
}

func checkEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}
