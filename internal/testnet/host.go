package testnet

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet/mqtt"
)

// The pause between attempts doubles, so a short outage is soon over, and a long one does not flood the log.
const (
	firstRetryPause = 250 * time.Millisecond
	maxRetryPause   = 10 * time.Second
)

// Hosted is the members that one process runs. They share one follower of the chain.
type Hosted struct {
	follower *chain.Follower
	members  []hostedMember
	log      *slog.Logger
	// closers release what has been opened, and are called last to first.
	closers []func() error
}

type hostedMember struct {
	name   string
	folder *Folder
	agent  *agent.Agent
	// bridge is nil for a simulated building.
	bridge *mqtt.Bridge
}

// Host makes an agent for each member's folder. It waits for the chain and for the members' admission, unless the
// first folder's checkpoint shows them.
func Host(ctx context.Context, community *chain.Community, folders []*Folder, log *slog.Logger) (*Hosted, error) {
	h := &Hosted{follower: community.Follow(), log: log}
	if err := h.open(ctx, folders); err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

func (h *Hosted) open(ctx context.Context, folders []*Folder) error {
	for _, folder := range folders {
		if folder.Member == nil {
			return input.Errorf(folder.Dir, 0, "this is the operator's folder; an agent runs from a member's")
		}
	}
	if err := h.openChain(ctx, folders); err != nil {
		return err
	}

	for _, folder := range folders {
		if err := h.addMember(folder); err != nil {
			return err
		}
	}
	return nil
}

// retry makes attempts until one succeeds, and logs each that does not. It fails only when ctx ends.
func (h *Hosted) retry(ctx context.Context, what string, attempt func(context.Context) error) error {
	pause := firstRetryPause
	for {
		err := attempt(ctx)
		if err == nil || ctx.Err() != nil {
			return ctx.Err()
		}

		h.log.Warn("cannot "+what+"; trying again", "cause", err)
		sleep(ctx, pause)
		pause = min(2*pause, maxRetryPause)
	}
}

// Run runs the agents until ctx ends, or one of them fails.
func (h *Hosted) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		h.follower.Run(ctx)
		return nil
	})
	for _, member := range h.members {
		group.Go(func() error { return member.agent.Run(ctx) })
	}

	h.keepAnnounced(ctx)
	return group.Wait()
}

// Close releases the agents' network hosts, brokers and databases.
func (h *Hosted) Close() error {
	var errs error
	for _, closer := range slices.Backward(h.closers) {
		errs = errors.Join(errs, closer())
	}
	return errs
}
