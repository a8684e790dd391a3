// Package work lets long work tell how far it has come, as a share of the whole from 0 to 1.
//
// The listener travels in the context, beside the cancellation that such work needs anyway. Work that has parts gives
// each its share with [Split], so a part reports on itself alone and need not know what it is part of. Without a
// listener, reporting does nothing.
package work

import (
	"context"
	"sync"

	"github.com/gridmoot/gridmoot/internal/support/parallel"
)

// Listener hears what is being done, and the share of the whole that is finished. Several goroutines may call it.
type Listener func(doing string, share float64)

type listenerKey struct{}

// WithListener starts a whole piece of work.
func WithListener(ctx context.Context, listener Listener) context.Context {
	return context.WithValue(ctx, listenerKey{}, listener)
}

// Unheard is the context of a part that is too short to be worth showing.
func Unheard(ctx context.Context) context.Context {
	return WithListener(ctx, func(string, float64) {})
}

// Report tells the share of the context's work that is finished.
func Report(ctx context.Context, doing string, share float64) {
	if listener, ok := ctx.Value(listenerKey{}).(Listener); ok {
		listener(doing, min(share, 1))
	}
}

// Parts deals a piece of work out to parts that follow each other.
type Parts struct {
	whole context.Context
	total float64
	dealt float64
}

// Split takes the sum of the parts' weights, which must be above 0. A weight is a part's time in any unit.
func Split(ctx context.Context, total float64) *Parts {
	return &Parts{whole: ctx, total: total}
}

// Next is the context of the next part.
func (p *Parts) Next(weight float64) context.Context {
	before := p.dealt
	p.dealt += weight
	return WithListener(p.whole, func(doing string, share float64) {
		Report(p.whole, doing, (before+share*weight)/p.total)
	})
}

// Counter reports work whose steps are taken side by side.
type Counter struct {
	report func(done int)
	mutex  sync.Mutex
	done   int
}

// NewCounter takes the number of steps.
func NewCounter(ctx context.Context, doing string, total int) *Counter {
	return &Counter{report: func(done int) { Report(ctx, doing, float64(done)/float64(total)) }}
}

// Add counts steps that are finished. A nil counter counts nothing.
func (c *Counter) Add(steps int) {
	if c == nil {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.done += steps
	c.report(c.done)
}

// Each is [parallel.Each] for steps that take about the same time.
func Each(ctx context.Context, doing string, n int, step func(i int) error) error {
	counter := NewCounter(ctx, doing, n)
	return parallel.Each(ctx, n, func(i int) error {
		defer counter.Add(1)
		return step(i)
	})
}

// Abandonable runs work that heeds no context, and stops waiting for it when ctx ends. The work then goes on until the
// program ends, so it must not write anything.
func Abandonable[T any](ctx context.Context, do func() (T, error)) (T, error) {
	type outcome struct {
		result T
		err    error
	}
	finished := make(chan outcome, 1)
	go func() {
		result, err := do()
		finished <- outcome{result: result, err: err}
	}()

	select {
	case o := <-finished:
		return o.result, o.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}
