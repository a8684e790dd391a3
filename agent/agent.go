package agent

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

// Agent is one member of a community. Make one with [New], then call [Agent.Announce] and [Agent.Run] in either order,
// and [Agent.Close] at the end. Its methods are safe for concurrent use.
type Agent struct {
	// OnFailure, if set before Run, is called with each error that keeps the member from planning or living a day.
	// The agent goes on with the other days. Calls can overlap.
	OnFailure func(error)

	// These come from the Config, and never change.
	key       *ecdsa.PrivateKey
	meterKey  *ecdsa.PrivateKey
	chain     *chain.Follower
	site      Site
	store     *Store
	tracking  Tracking
	log       *slog.Logger
	onPlan    func(date string, states []planner.State, plan planner.Schedule)
	onServing func()

	// number is the member's number in the registry, from 1.
	number uint32
	// connectionW is the power that the member has registered as its limit, for import and for export.
	connectionW int64

	host     *mesh.Host
	counters counters
	cheats   cheats

	daysMutex sync.Mutex // guards the map, but not the days in it
	days      map[chain.Date]*day
}

// cheats let tests make a collector dishonest. Outside tests they are zero.
type cheats struct {
	// tamper changes a round before it is recorded.
	tamper func(*roundRecord)
	// omittedMember is the number of a child that is never asked.
	omittedMember uint32
	// invents makes up each round's total at once, without asking anybody.
	invents bool
	// omittedStatement is the number of a member whose statement is never filed.
	omittedStatement uint32
}

// New finds the member in the registry, restores the site from the store, and starts to listen. It sends no
// transaction, and the agent answers no peer until it runs.
func New(config Config) (*Agent, error) {
	member, err := findMember(config)
	if err != nil {
		return nil, err
	}
	if err := config.Store.restore(config.Chain.Deployment, member.Account, config.Site); err != nil {
		return nil, err
	}
	host, err := mesh.Listen(config.Key, mesh.Network(config.Network))
	if err != nil {
		return nil, err
	}

	return &Agent{
		key:       config.Key,
		meterKey:  config.MeterKey,
		chain:     config.Chain,
		site:      config.Site,
		store:     config.Store,
		tracking:  config.Tracking,
		log:       config.Log,
		onPlan:    config.OnPlan,
		onServing: config.OnServing,
		number:    member.Number,
		host:      host,
		days:      map[chain.Date]*day{},

		connectionW: int64(member.ConnectionW),
	}, nil
}

// findMember returns the entry of the registry that has the config's account and meter.
func findMember(config Config) (chain.Member, error) {
	account := chain.Address(config.Key)
	for _, member := range config.Chain.View().Members {
		if member.Account != account {
			continue
		}
		if member.Meter != chain.Address(config.MeterKey) {
			return chain.Member{}, fmt.Errorf("the registry has the meter %s, not this one", member.Meter)
		}
		return member, nil
	}
	return chain.Member{}, fmt.Errorf("%s is not in the registry: the operator must admit it", account)
}

// Endpoint is the text by which other members find the agent: its libp2p peer ID and then its addresses, separated by
// spaces.
func (a *Agent) Endpoint() string {
	return a.host.Endpoint()
}

// Announce publishes the agent's endpoint in the registry, unless it is there already. It blocks until the view shows
// that, or ctx ends. Other members cannot ask an agent that has never announced itself, and refuse its requests. Call
// it again from time to time, as the machine's address can change, and the chain can drop a block.
func (a *Agent) Announce(ctx context.Context) error {
	if a.endpointOf(a.number) == a.host.Endpoint() {
		return nil
	}
	if err := a.chain.Registry.Send(ctx, a.key, "announce", a.host.Endpoint()); err != nil {
		return err
	}
	return a.chain.Sync(ctx)
}

// Close stops listening, and drops all connections. It does not end Run, and does not close the Store or the Site.
func (a *Agent) Close() error {
	return a.host.Close()
}

// Run takes part in every day that the operator schedules. Call it once. It blocks until ctx ends and the work on all
// days has stopped.
//
// Run returns an error if the agent cannot serve as a relay, or if ctx was cancelled with a cause of its own, and nil
// otherwise. An error on one day does not end it, but goes to the log and to [Agent.OnFailure].
func (a *Agent) Run(ctx context.Context) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	a.host.Serve(mesh.Server{
		Endpoint: a.endpointOf,
		CatchUp:  func() { a.catchUp(ctx) },
		Refused:  a.countRefusal,
		Answer:   func(request mesh.Request) (mesh.Answer, error) { return a.serve(ctx, request) },
	})
	if a.onServing != nil {
		a.onServing()
	}
	running.Go(func() {
		if err := a.host.RunRelays(ctx, a.isMember, a.log); err != nil {
			stop(err)
		}
	})

	a.startDays(ctx, &running)

	cause := context.Cause(ctx)
	if errors.Is(cause, ctx.Err()) {
		return nil
	}
	return cause
}

// startDays starts a goroutine for each day as it appears on the chain, until ctx ends.
func (a *Agent) startDays(ctx context.Context, running *sync.WaitGroup) {
	var prunedUpTo chain.Date
	// A reorganisation can reopen a day just as its work ends, and no later view need come to start it again.
	dayEnded := make(chan struct{}, 1)
	for {
		view := a.chain.View()
		for _, date := range view.Dates() {
			d := a.dayOf(view, date)
			if d == nil || d.started {
				continue
			}
			d.started = true
			// No lock is needed yet: only the day's own goroutines read this, and they start below.
			d.previous = a.dayBefore(date)
			running.Go(func() {
				d.run(ctx)
				select {
				case dayEnded <- struct{}{}:
				default: // the loop will look again anyway
				}
			})
		}

		final := latestFinalDate(view)
		if final != prunedUpTo {
			prunedUpTo = final
			a.pruneJournals(view, final)
		}

		select {
		case <-ctx.Done():
		case <-view.Stale:
		case <-dayEnded:
		}
		if ctx.Err() != nil {
			return
		}
	}
}

// dayOf finds or makes the member's work on a date. It returns nil if there is nothing to do. A peer's request can
// make a day before startDays has seen it.
func (a *Agent) dayOf(view *chain.View, date chain.Date) *day {
	a.daysMutex.Lock()
	defer a.daysMutex.Unlock()

	if a.days[date] == nil && a.takesPart(view, date) {
		a.days[date] = newDay(a, date)
		a.days[date].seenBeforeOpening = !isOpened(view.Days[date])
	}
	return a.days[date]
}

// dayBefore is the latest day before a date that is being worked on, or nil. A reorganisation can make days start
// again, so they need not have started in order.
func (a *Agent) dayBefore(date chain.Date) *day {
	a.daysMutex.Lock()
	defer a.daysMutex.Unlock()

	var latest *day
	for _, d := range a.days {
		if d.started && d.date < date && (latest == nil || d.date > latest.date) {
			latest = d
		}
	}
	return latest
}

// takesPart tells whether a day is not final yet, and the member is on its roster or will be.
func (a *Agent) takesPart(view *chain.View, date chain.Date) bool {
	public := view.Days[date]
	switch {
	case public == nil || public.Final:
		return false
	case public.Phase == chain.Scheduled:
		return slices.Contains(presentMembers(view), a.number)
	default:
		return public.Place(a.number) >= 0
	}
}

// dropDay frees a day whose work has ended.
func (a *Agent) dropDay(date chain.Date) {
	a.daysMutex.Lock()
	defer a.daysMutex.Unlock()
	delete(a.days, date)
}

// endpointOf is what a member has announced. It is empty if there is no such member.
func (a *Agent) endpointOf(member uint32) string {
	view := a.chain.View()
	if member == 0 || int(member) > len(view.Members) {
		return ""
	}
	return view.Member(member).Endpoint
}

// isMember tells whether a peer ID has been announced by a member that has not left.
func (a *Agent) isMember(peerID string) bool {
	return slices.ContainsFunc(a.chain.View().Members, func(member chain.Member) bool {
		return member.Left == 0 && mesh.IsEndpointOf(member.Endpoint, peerID)
	})
}

// clerk sends the member's transactions.
func (a *Agent) clerk() chain.Clerk {
	return chain.Clerk{Follower: a.chain, Key: a.key}
}

// isOnVersion1 tells whether the community's contracts have cover, and no corrections.
func (a *Agent) isOnVersion1() bool {
	return a.chain.Deployment.IsVersion1()
}
