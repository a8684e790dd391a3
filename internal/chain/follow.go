package chain

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
)

// The follower looks often while a day moves, and seldom otherwise.
const (
	// briskPause is the pause after a day has moved. It then grows to a quietShare of the time since.
	briskPause = 100 * time.Millisecond
	quietShare = 0.25
	// idlePausePerRead keeps an idle follower under one request a second, with room for a transaction now and then.
	idlePausePerRead = 1250 * time.Millisecond
	// maxPause keeps the view fresh after a look that took many requests.
	maxPause = 20 * time.Second
)

// Peers can make the follower look this often, and in bursts as long as a day's rounds on a fast chain.
const (
	hurriesPerSecond = 20
	hurryBurst       = 200
)

// Follower keeps a View up to date. It polls, because subscriptions can stop silently. All members in a process share
// one, and it is safe for concurrent use.
type Follower struct {
	*Community
	// OnSettled, if set, is called by Sync for each day that settles, and again after each correction and after
	// forfeits. It must not be changed while Sync or Run is at work. If the chain loses blocks, it sees the days again.
	OnSettled func(*View, *Day)

	view    atomic.Pointer[View]
	history atomic.Pointer[history]
	syncing sync.Mutex
	// logsRead counts those that have been applied.
	logsRead atomic.Int64

	// These are Unix times in nanoseconds.
	heardAt   atomic.Int64
	hurriedAt atomic.Int64
	hurries   *rate.Limiter
	// pause is the one that Run took after its last look that succeeded.
	pause atomic.Int64
}

// Follow starts from the community's first block. The view is empty until Resume, Sync or Run is called.
func (c *Community) Follow() *Follower {
	f := &Follower{Community: c, hurries: rate.NewLimiter(hurriesPerSecond, hurryBurst)}
	empty := newView(c.Deployment.Block)
	f.view.Store(empty)
	f.history.Store(&history{furthest: empty})
	return f
}

// View is the latest view.
func (f *Follower) View() *View {
	return f.view.Load()
}

// Heard is when a node last brought the follower up to date, or closer to it.
func (f *Follower) Heard() time.Time {
	return time.Unix(0, f.heardAt.Load())
}

// Overdue is how long ago the follower should have heard from a node. It does not count the pause of an idle one.
func (f *Follower) Overdue() time.Duration {
	return time.Since(f.Heard()) - time.Duration(f.pause.Load())
}

// Await blocks until a view satisfies ready, and gives that view. If ctx ends first, it gives the latest view that it
// has seen, and the cause.
func (f *Follower) Await(ctx context.Context, ready func(*View) bool) (*View, error) {
	for {
		view := f.View()
		if ready(view) {
			return view, nil
		}

		select {
		case <-ctx.Done():
			return view, context.Cause(ctx)
		case <-view.Stale:
		}
	}
}

// Hurry tells a running follower that there is likely to be a new block.
func (f *Follower) Hurry() {
	if f.hurries.Allow() {
		f.hurriedAt.Store(time.Now().UnixNano())
		f.wakeFollower()
	}
}

// Run follows the chain until ctx ends, through any outage. It logs when an outage starts and when it ends.
func (f *Follower) Run(ctx context.Context) {
	wasFailing := false
	for {
		reads, err := f.look(ctx)
		failing := err != nil
		switch {
		case failing && !wasFailing && ctx.Err() == nil:
			f.Log.Warn("cannot read the chain; trying again", "cause", err)
		case wasFailing && !failing:
			f.Log.Info("the chain answers again")
		}
		wasFailing = failing

		pause := pauseAfter(reads, time.Since(f.lastActive()))
		if failing {
			pause = min(pause, idlePausePerRead)
		} else {
			f.pause.Store(int64(pause))
		}

		select {
		case <-ctx.Done():
			return
		case <-f.wake:
		case <-time.After(pause):
		}
	}
}

// look is Sync, and counts the requests that it has made in vain. A community that logs anything is not idle, and a
// long pause could then miss the next day.
func (f *Follower) look(ctx context.Context) (idleReads int64, err error) {
	readsBefore := f.reads.Load()
	logsBefore := f.logsRead.Load()
	err = f.Sync(ctx)
	if f.logsRead.Load() > logsBefore {
		return 0, err
	}
	return f.reads.Load() - readsBefore, err
}

// lastActive is when a day last moved, or a peer last knew more than the view.
func (f *Follower) lastActive() time.Time {
	last := time.Unix(0, f.hurriedAt.Load())
	for _, day := range f.View().Days {
		if day.Moved.After(last) {
			last = day.Moved
		}
	}
	return last
}

// pauseAfter is the pause after a look that took so many requests, when nothing has happened for a while.
func pauseAfter(reads int64, quiet time.Duration) time.Duration {
	idlePause := time.Duration(max(1, reads)) * idlePausePerRead
	activePause := max(briskPause, time.Duration(quietShare*float64(quiet)))
	return min(activePause, idlePause, maxPause)
}
