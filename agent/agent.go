// Package agent is one member: it follows the chain, plans with its peers, lives
// each day and settles it. A simulated member and a real one differ only in
// their Site and their clock.
package agent

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"log/slog"
	"math/big"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

// Tracking is how a member keeps to its plan.
type Tracking string

// The ways to track.
const (
	TrackNone      Tracking = "none"
	TrackLocal     Tracking = "local"
	TrackCommunity Tracking = "community"
)

// Site is a building. Slots are those of its calendar. Its methods are called
// concurrently.
type Site interface {
	// Outlook is the building, and the slots of a date with their latest forecast.
	Outlook(date string) (planner.Building, planner.Horizon, error)
	// Uncertainty is the standard deviation of a plan's power, in kW, up to the slot end.
	Uncertainty(states []planner.State, h planner.Horizon, plan planner.Schedule, end int) []float64
	// Observe reads the devices, at the start of a slot or later. With an error,
	// the states are estimates that are not fit to control by.
	Observe(slot int) (Observation, error)
	// Apply starts a slot. With nil, devices follow their own safe rules.
	Apply(slot int, setpointsKW []float64) error
	// Measure is the mean power of a slot that has ended.
	Measure(slot int) (kW float64, err error)
	// Snapshot is what Restore needs after a restart.
	Snapshot() ([]byte, error)
	Restore(snapshot []byte) error
}

// Observation is a building at the start of a slot.
type Observation struct {
	Slot     int
	States   []planner.State
	Forecast func(slot int) planner.Conditions
}

// Config is what an agent needs. Store may be nil, for an agent that never restarts.
type Config struct {
	Key, MeterKey *ecdsa.PrivateKey
	Chain         *chain.Follower
	Network       Network
	Site          Site
	Store         *Store
	Tracking      Tracking
	Log           *slog.Logger
	// OnPlan, if set, sees each day's plan and the states from which it starts.
	OnPlan func(date string, states []planner.State, plan planner.Schedule)
	// OnFailure, if set, hears of faults that keep the member out of a day's planning.
	OnFailure func(error)
}

// Network says how an agent can be reached. All are multiaddresses.
type Network struct {
	Listen     []string
	Announce   []string
	Relays     []string
	ServeRelay bool
}

// Counts tell what an agent has done.
type Counts struct {
	Rounds, Slots, Replans, Fallbacks, Refused, Challenges, TakeOvers, ReceivedBytes int64
}

// Counts gives the counts so far.
func (a *Agent) Counts() Counts {
	c := &a.counters
	return Counts{c.Rounds.Load(), c.Slots.Load(), c.Replans.Load(), c.Fallbacks.Load(), c.Refused.Load(), c.Challenges.Load(), c.TakeOvers.Load(), a.host.Received.Load()}
}

// Endpoint is what the agent announces.
func (a *Agent) Endpoint() string { return a.host.Endpoint() }

// Close stops listening.
func (a *Agent) Close() error { return a.host.Close() }

type counters struct {
	Rounds, Slots, Replans, Fallbacks, Refused, Challenges, TakeOvers atomic.Int64
}

// Agent is a running member.
type Agent struct {
	Config
	counters counters
	host     *mesh.Host

	number uint32
	lock   sync.Mutex
	days   map[chain.Date]*day
	// These let tests make a collector cheat.
	tamper  func(*closing)
	omitted uint32
}

// New finds the member in the registry, and restores what it has stored.
func New(c Config) (*Agent, error) {
	account := chain.Address(c.Key)
	members := c.Chain.View().Members
	i := slices.IndexFunc(members, func(m chain.Member) bool { return m.Account == account })
	if i < 0 {
		return nil, fmt.Errorf("%s is not in the registry: the operator must admit it", account)
	}
	if members[i].Meter != chain.Address(c.MeterKey) {
		return nil, fmt.Errorf("the registry has the meter %s, not this one", members[i].Meter)
	}
	a := &Agent{Config: c, number: members[i].Number, days: map[chain.Date]*day{}}
	err := c.Store.restore(c.Chain.Deployment, account, c.Site)
	if err == nil {
		a.host, err = mesh.Listen(c.Key, mesh.Network(c.Network))
	}
	return a, err
}

// Announce puts the host's endpoint in the registry, unless it is there.
func (a *Agent) Announce(ctx context.Context) error {
	if a.endpoint(a.number) == a.host.Endpoint() {
		return nil
	}
	return a.Chain.Registry.Send(ctx, a.Key, "announce", a.host.Endpoint())
}

func (a *Agent) endpoint(member uint32) string {
	if v := a.Chain.View(); member > 0 && int(member) <= len(v.Members) {
		return v.Member(member).Endpoint
	}
	return ""
}

func (a *Agent) isMember(peerID string) bool {
	return slices.ContainsFunc(a.Chain.View().Members, func(m chain.Member) bool { return m.Left == 0 && strings.HasPrefix(m.Endpoint, peerID+" ") })
}

func (a *Agent) refused(peer string, cause error) {
	// Every power of two is logged, so that a flood cannot fill the disk.
	if n := a.counters.Refused.Add(1); n < 16 || n&(n-1) == 0 {
		a.Log.Warn("refused a message", "peer", peer, "cause", cause, "count", n)
	}
}

// Run takes part in every day until ctx ends.
func (a *Agent) Run(ctx context.Context) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	a.host.Serve(mesh.Server{Endpoint: a.endpoint, Refused: a.refused, Answer: func(r mesh.Request) (mesh.Answer, error) { return a.serve(ctx, r) }})
	running.Go(func() {
		if err := a.host.Relay(ctx, a.isMember, a.Log); err != nil {
			stop(err)
		}
	})
	var last *day
	for {
		v := a.Chain.View()
		for _, date := range v.Dates() {
			if d := a.dayOf(v, date); d != nil && !d.started {
				d.started, d.before, last = true, last, d
				running.Go(func() { d.run(ctx) })
			}
		}
		select {
		case <-ctx.Done():
			if err := context.Cause(ctx); !errors.Is(err, ctx.Err()) {
				return err
			}
			return nil
		case <-v.Stale:
		}
	}
}

// dayOf is the member's work on a day that is due and not settled, or nil.
func (a *Agent) dayOf(v *chain.View, date chain.Date) *day {
	a.lock.Lock()
	defer a.lock.Unlock()
	public := v.Days[date]
	switch {
	case a.days[date] != nil:
		return a.days[date]
	case public == nil || public.Phase == chain.Settled:
		return nil
	case public.Phase == chain.Scheduled && v.Member(a.number).Left != 0, public.Phase > chain.Scheduled && public.Place(a.number) < 0:
		return nil
	}
	a.days[date] = newDay(a, date)
	return a.days[date]
}

// send makes a transaction, and waits until the view shows it. An idle
// development chain's clock stands still, so a call that is too early moves it on.
func (a *Agent) send(ctx context.Context, to chain.Contract, method string, args ...any) error {
	err := to.Send(ctx, a.Key, method, args...)
	if errors.Is(err, chain.TooEarly) {
		if err = a.Chain.Pay(ctx, a.Key, chain.Address(a.Key), new(big.Int)); err == nil {
			err = to.Send(ctx, a.Key, method, args...)
		}
	}
	return errors.Join(err, a.Chain.Sync(ctx))
}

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
