// Package parallel runs independent pieces of work at the same time: [Each] for work that keeps a core busy, and
// [InFlight] for calls that mostly wait.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// maxInFlight lets many transactions share a block, and still bounds the requests that are open at a node.
const maxInFlight = 64

// Each calls work for every i from 0 to n−1, on one goroutine for each core. After the first error, or when ctx ends,
// it starts no more work.
func Each(ctx context.Context, n int, work func(i int) error) error {
	var taken atomic.Int64
	worker := func() error {
		for {
			i := int(taken.Add(1)) - 1
			if i >= n {
				return nil
			}
			err := ctx.Err()
			if err == nil {
				err = work(i)
			}
			if err != nil {
				taken.Store(int64(n)) // The other workers then find nothing left.
				return err
			}
		}
	}

	// The caller is one of the workers, so it need not be woken when short work ends.
	var helpers errgroup.Group
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(worker)
	}
	own := worker()
	return cmp.Or(helpers.Wait(), own)
}

// InFlight makes a call for every i from 0 to n−1, many at a time. It suits calls that mostly wait for the chain.
// The first error ends the context of the other calls, and is returned.
func InFlight(ctx context.Context, n int, call func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxInFlight)
	for i := range n {
		group.Go(func() error { return call(ctx, i) })
	}
	return group.Wait()
}
