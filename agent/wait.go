package agent

import (
	"context"
	"time"
)

// maxRetryPause keeps the pause before a second attempt short, however long the day's patience is.
const maxRetryPause = time.Second

// sleepUntil blocks until a time has come, wake is closed or ctx ends, and returns the error of ctx. wake may be nil.
func sleepUntil(ctx context.Context, t time.Time, wake <-chan struct{}) error {
	timer := time.NewTimer(time.Until(t))
	defer timer.Stop()

	select {
	case <-ctx.Done():
	case <-timer.C:
	case <-wake:
	}
	return ctx.Err()
}

// pauseBeforeRetry keeps a loop from spinning when its transaction fails. The pause is at most a quarter of the
// patience, so that several attempts fit in before another member acts.
func pauseBeforeRetry(ctx context.Context, patience time.Duration) {
	pause := min(patience/4, maxRetryPause)
	_ = sleepUntil(ctx, time.Now().Add(pause), nil)
}

// awaitClosed blocks until done is closed or ctx ends.
func awaitClosed(ctx context.Context, done <-chan struct{}) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-done:
		return nil
	}
}

func isClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// timeLeft is the time until the deadline of ctx, which must have one.
func timeLeft(ctx context.Context) time.Duration {
	deadline, _ := ctx.Deadline()
	return time.Until(deadline)
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
