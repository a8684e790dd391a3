package testnet

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
)

// restartWait is how long a process that has a checkpoint waits for the chain, before it goes on from what it knew.
const restartWait = 2 * time.Second

const (
	// endpointLook is how soon a changed address, or an announcement that the chain has dropped, is noticed.
	endpointLook = 2 * time.Second
	// An address that keeps changing, or a folder that runs on two machines, must not use up a member's gas.
	announceBurst = 10
	announceEvery = 10 * time.Minute
)

// FollowFrom takes up what an earlier process has read of the chain, and saves what the follower reads from now on.
// stop saves it a last time.
func (f *Folder) FollowFrom(ctx context.Context, follower *chain.Follower) (stop func()) {
	path := f.Path(checkpointFile)
	if err := follower.Resume(path); err != nil {
		follower.Log.Warn("the checkpoint is passed over; reading the chain from its start", "cause", err)
	}

	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	saving := follower.KeepCheckpoint(ctx, path)
	return func() {
		cancel()
		<-saving
	}
}

// openChain gives the follower a view that holds every folder's member.
func (h *Hosted) openChain(ctx context.Context, folders []*Folder) error {
	stop := folders[0].FollowFrom(ctx, h.follower)
	h.closers = append(h.closers, func() error {
		stop()
		return nil
	})
	isMissing := func(f *Folder) bool { return f.MemberIn(h.follower.View()) == nil }

	if !slices.ContainsFunc(folders, isMissing) {
		return h.catchUpBriefly(ctx)
	}
	if err := h.catchUp(ctx); err != nil {
		return err
	}
	for _, folder := range folders {
		if isMissing(folder) {
			if err := h.awaitAdmission(ctx, folder); err != nil {
				return err
			}
		}
	}
	return nil
}

// catchUp waits through any outage. Waiting does not mend a node that is on the wrong chain.
func (h *Hosted) catchUp(ctx context.Context) error {
	var wrongChain error
	err := h.retry(ctx, "read the chain", func(ctx context.Context) error {
		err := h.checkAndSync(ctx)
		if chain.IsElsewhere(err) {
			wrongChain = err
			return nil
		}
		return err
	})
	return cmp.Or(wrongChain, err)
}

func (h *Hosted) awaitAdmission(ctx context.Context, folder *Folder) error {
	h.log.Warn("not in the registry yet; waiting until the operator admits it", "request", folder.RequestPath())
	waiting, stopWaiting := context.WithCancel(ctx)
	var following sync.WaitGroup
	following.Go(func() { h.follower.Run(waiting) })
	defer following.Wait()
	defer stopWaiting()
	_, err := h.follower.Await(ctx, func(view *chain.View) bool { return folder.MemberIn(view) != nil })
	return err
}

func (h *Hosted) checkAndSync(ctx context.Context) error {
	if err := h.follower.Check(ctx); err != nil {
		return err
	}
	return h.follower.Sync(ctx)
}

// catchUpBriefly does not wait long, because the devices need their set-points with or without a node.
func (h *Hosted) catchUpBriefly(ctx context.Context) error {
	brief, cancel := context.WithTimeout(ctx, restartWait)
	defer cancel()

	err := h.checkAndSync(brief)
	if err == nil || chain.IsElsewhere(err) || ctx.Err() != nil {
		return err
	}
	h.log.Warn("the chain has not been read up to its end; going on from the checkpoint",
		"block", h.follower.View().Block, "cause", err)
	return nil
}

// MemberIn is the folder's entry of the registry, or nil.
func (f *Folder) MemberIn(view *chain.View) *chain.Member {
	i := slices.IndexFunc(view.Members, func(member chain.Member) bool { return member.Account == f.Account })
	if i < 0 {
		return nil
	}
	return &view.Members[i]
}

// keepAnnounced tells the chain where each agent listens, and again whenever the chain says otherwise. It blocks until
// ctx ends.
func (h *Hosted) keepAnnounced(ctx context.Context) {
	// Announcing fails only when ctx ends.
	_ = parallel.InFlight(ctx, len(h.members), func(ctx context.Context, i int) error {
		return h.announce(ctx, h.members[i], "ready")
	})

	allowances := make([]*rate.Limiter, len(h.members))
	for i := range allowances {
		allowances[i] = rate.NewLimiter(rate.Every(announceEvery), announceBurst)
	}
	for sleep(ctx, endpointLook); ctx.Err() == nil; sleep(ctx, endpointLook) {
		for i, member := range h.members {
			entry := member.folder.MemberIn(h.follower.View())
			if entry != nil && entry.Endpoint != member.agent.Endpoint() && allowances[i].Allow() {
				_ = h.announce(ctx, member, "announced again")
			}
		}
	}
}

func (h *Hosted) announce(ctx context.Context, member hostedMember, done string) error {
	if err := h.retry(ctx, "announce "+member.name, member.agent.Announce); err != nil {
		return err
	}
	h.log.With("member", member.name).Info(done, "endpoint", member.agent.Endpoint())
	return nil
}
