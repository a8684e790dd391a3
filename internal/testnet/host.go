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
	"github.com/gridmoot/gridmoot/internal/support/parallel"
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
	name  string
	agent *agent.Agent
}

// Host makes an agent for each member's folder. It waits for the chain, which may start later.
func Host(ctx context.Context, community *chain.Community, folders []*Folder, log *slog.Logger) (*Hosted, error) {
	h := &Hosted{follower: community.Follow(), log: log}
	if err := h.open(ctx, folders); err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

func (h *Hosted) open(ctx context.Context, folders []*Folder) error {
	reachChain := func(ctx context.Context) error {
		_, err := h.follower.ID(ctx)
		return err
	}
	if err := h.retry(ctx, "reach the chain", reachChain); err != nil {
		return err
	}
	// Waiting does not mend a node that is on the wrong chain.
	if err := h.follower.Check(ctx); err != nil {
		return err
	}
	if err := h.retry(ctx, "read the chain", h.follower.Sync); err != nil {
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
		h.follower.Run(ctx, h.log)
		return nil
	})
	for _, member := range h.members {
		group.Go(func() error { return member.agent.Run(ctx) })
	}

	// Announcing fails only when ctx ends, and then the group has the cause.
	_ = parallel.InFlight(ctx, len(h.members), func(ctx context.Context, i int) error {
		return h.announce(ctx, h.members[i])
	})
	return group.Wait()
}

// announce tells the chain where a member's agent listens.
func (h *Hosted) announce(ctx context.Context, member hostedMember) error {
	if err := h.retry(ctx, "announce "+member.name, member.agent.Announce); err != nil {
		return err
	}
	h.log.With("member", member.name).Info("ready", "endpoint", member.agent.Endpoint())
	return nil
}

// Close releases the agents' network hosts, brokers and databases.
func (h *Hosted) Close() error {
	var errs error
	for _, closer := range slices.Backward(h.closers) {
		errs = errors.Join(errs, closer())
	}
	return errs
}
