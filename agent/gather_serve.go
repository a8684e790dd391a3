package agent

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// maxServeTime bounds how long a peer can keep the member waiting on one request, whatever time-out the peer names.
const maxServeTime = time.Hour

// catchUpTime is enough for a few requests to a distant node.
const catchUpTime = 500 * time.Millisecond

var errNotAbove = fmt.Errorf("%w: the sender is not above this member in the tree", mesh.ErrMalformed)

// serve answers a request from another member. The host calls it in a goroutine for each request, once it has checked
// who the sender is.
func (a *Agent) serve(ctx context.Context, request mesh.Request) (mesh.Answer, error) {
	timeout := min(maxServeTime, time.Duration(request.TimeoutMillis)*time.Millisecond)
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()

	// The sender may have seen a block that this member has not seen yet.
	date := chain.Date(request.Day)
	if showsNews(request, a.chain.View().Days[date]) {
		a.chain.Hurry()
	}
	view, err := a.chain.Await(ctx, func(view *chain.View) bool {
		return isDue(request, view.Days[date])
	})
	d := a.dayOf(view, date)
	if err != nil || d == nil {
		return mesh.Answer{}, errors.New("the day is not at that step")
	}
	if !mayAsk(request, d.publicIn(view), a.number) {
		return mesh.Answer{}, errNotAbove
	}

	if request.Kind == mesh.KindDeal {
		return d.takeDeal(ctx, request)
	}
	gathered, err := d.gather(ctx, view, request)
	if err != nil {
		return mesh.Answer{}, err
	}
	return mesh.Answer{Node: gathered.top, Items: gathered.documents}, nil
}

// catchUp gives an idle follower a moment to read new blocks.
func (a *Agent) catchUp(ctx context.Context) {
	view := a.chain.View()
	a.chain.Hurry()
	_ = sleepUntil(ctx, time.Now().Add(catchUpTime), view.Stale)
}

// isDue tells whether the chain has come far enough for a request. public may be nil. Only the recorded collector may
// gather a round, but any member may gather the other kinds, as any may have to stand in for the lead.
func isDue(request mesh.Request, public *chain.Day) bool {
	if public == nil || !isOpened(public) {
		return false
	}
	if request.Kind != mesh.KindRound {
		return true
	}
	return public.Lead == request.Root &&
		len(public.Rounds) >= int(request.Step) &&
		public.Challenges >= int(request.Epoch)
}

// showsNews tells whether a request's sender has seen the day go further than the member has.
func showsNews(request mesh.Request, public *chain.Day) bool {
	if !isDue(request, public) {
		return true
	}
	switch request.Kind {
	case mesh.KindBaseline:
		return public.Phase < chain.Baselines
	case mesh.KindReading:
		// With no clock, the member waits for the report of each slot before it lives the next.
		return !hasClock(public.Terms) && (public.Phase < chain.Live || public.Reported < int(request.Step))
	}
	return false
}

// mayAsk tells whether a request's sender is above a member in the tree. The sender need not be its parent, because
// it may be going around a silent one.
func mayAsk(request mesh.Request, public *chain.Day, member uint32) bool {
	sender := public.Place(request.From)
	root := public.Place(request.Root)
	place := public.Place(member)
	if sender < 0 || root < 0 || place < 0 {
		return false
	}
	tree := mesh.Tree{Size: len(public.Roster), Root: root}
	return tree.IsAbove(sender, place)
}
