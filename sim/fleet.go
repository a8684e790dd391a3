package sim

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"sync"

	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner"
)

// Fleet is a chain with a community's contracts, and an agent for each member.
// Keys are made afresh and never leave memory.
type Fleet struct {
	Chain    *devchain.Chain
	Follower *chain.Follower
	Operator *ecdsa.PrivateKey
	Agents   []*agent.Agent
	Sites    []*site.Simulated

	scenario *scenario.Scenario
	log      *slog.Logger
	plans    sync.Map // planKey → *physics.Trace
	cleanUps []func() error
}

// daysInMemory is the longest run whose chain stays in memory. A longer one
// keeps it on disk, so that memory does not grow with the days.
const daysInMemory = 3

type planKey struct{ member, day int }

// NewFleet deploys and registers everything. The agents do not run yet.
func NewFleet(ctx context.Context, s *scenario.Scenario, o Options) (f *Fleet, err error) {
	f = &Fleet{scenario: s, log: o.Log}
	if f.log == nil {
		f.log = slog.New(slog.DiscardHandler)
	}
	if err = f.setUp(ctx, o); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func (f *Fleet) setUp(ctx context.Context, o Options) (err error) {
	s := f.scenario
	keys := make([]*ecdsa.PrivateKey, 1+2*len(s.Members))
	for i := range keys {
		if keys[i], err = crypto.GenerateKey(); err != nil {
			return err
		}
	}
	f.Operator, keys = keys[0], keys[1:]
	o.tell(0, "starting", 0, len(s.Members))
	config := devchain.Config{Faucet: chain.Address(f.Operator)}
	if o.KeepChain {
		config.Dir = filepath.Join(o.Out, pendingChain)
	} else if s.Calendar.Days() > daysInMemory {
		if config.Dir, err = os.MkdirTemp("", "gridmoot-chain"); err != nil {
			return err
		}
		f.cleanUps = append(f.cleanUps, func() error { return os.RemoveAll(config.Dir) })
	}
	if f.Chain, err = devchain.Start(config); err != nil {
		return err
	}
	client := chain.Attach(f.Chain.Attach())
	f.cleanUps = append(f.cleanUps, f.Chain.Close, func() error { client.Close(); return nil })
	applicants := make([]chain.Applicant, len(s.Members))
	for i, m := range s.Members {
		applicants[i] = Applicant(m, chain.Address(keys[2*i]), chain.Address(keys[2*i+1]))
	}
	contracts, err := operator.Deploy(ctx, client, f.Operator, operator.Funds{Deposit: Deposit(s), Gas: operator.GasMoney}, applicants)
	if err != nil {
		return err
	}
	f.Follower = contracts.Follow()
	if err := f.Follower.Sync(ctx); err != nil {
		return err
	}
	world := physics.NewWorld(setting(s), o.ForecastError)
	for i := range s.Members {
		if err := f.addAgent(world, agent.Config{Key: keys[2*i], MeterKey: keys[2*i+1], Tracking: o.Tracking}); err != nil {
			return err
		}
		o.tell(0, "starting", i, len(s.Members))
	}
	if err := parallel.InFlight(ctx, len(f.Agents), func(ctx context.Context, i int) error { return f.Agents[i].Announce(ctx) }); err != nil {
		return err
	}
	return f.Follower.Sync(ctx)
}

func (f *Fleet) addAgent(world *physics.World, c agent.Config) (err error) {
	s, i := f.scenario, len(f.Agents)
	member := s.Members[i]
	simulated, err := site.NewSimulated(site.Fixed(Describe(s, i)), world)
	if err != nil {
		return err
	}
	c.Chain, c.Site, c.Log = f.Follower, simulated, f.log.With("member", member.Name)
	c.OnPlan = func(date string, states []planner.State, plan planner.Schedule) {
		day := site.DayOf(s.Calendar, date)
		f.plans.Store(planKey{i, day}, physics.Replay(member.Building, states, s.Horizon(day), plan, s.Calendar.DayStart(day+1)))
	}
	a, err := agent.New(c)
	if err != nil {
		return err
	}
	f.cleanUps = append(f.cleanUps, a.Close)
	f.Agents, f.Sites = append(f.Agents, a), append(f.Sites, simulated)
	return err
}

// Start runs the agents until Close. The context that it gives ends, with the
// cause, if one of them cannot go on.
func (f *Fleet) Start(ctx context.Context) context.Context {
	ctx, stop := context.WithCancelCause(ctx)
	var running sync.WaitGroup
	running.Go(func() { f.Follower.Run(ctx, f.log) })
	for _, a := range f.Agents {
		a.OnFailure = stop
		running.Go(func() { stop(a.Run(ctx)) })
	}
	f.cleanUps = append(f.cleanUps, func() error {
		stop(nil)
		running.Wait()
		return nil
	})
	return ctx
}

// Close stops everything, in the reverse order of starting.
func (f *Fleet) Close() (err error) {
	for i := len(f.cleanUps) - 1; i >= 0; i-- {
		err = errors.Join(err, f.cleanUps[i]())
	}
	f.cleanUps = nil
	return err
}
