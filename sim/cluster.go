package sim

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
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
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// maxDaysInMemory is the longest run whose chain stays in memory. A longer one keeps
// it on disk, so that memory does not grow with the days.
const maxDaysInMemory = 3

// cluster is a whole deployment in one process: a chain with the community's contracts,
// and an agent for each member. Its keys are made afresh, and never leave memory.
type cluster struct {
	scenario *scenario.Scenario
	options  Options
	log      *slog.Logger

	operatorKey *ecdsa.PrivateKey
	follower    *chain.Follower
	agents      []*agent.Agent
	sites       []*site.Simulated

	// plans holds each agent's plan until its day is read back.
	plans map[memberDay]*physics.Trace
	// promises are those of the day that is being planned, and promised counts them.
	promises  []tracking.Promise
	promised  int
	plansLock sync.Mutex
	// peakW is the highest import so far in the period of the peak charge.
	peakW int64
	// running ends when the agents stop, and fail stops them. Both are set by start.
	running context.Context
	fail    context.CancelCauseFunc
	// starting counts the agents that do not answer their peers yet.
	starting sync.WaitGroup

	// cleanUps undo the steps of starting, and are run last to first.
	cleanUps []func() error
}

type memberDay struct {
	member, day int
}

type memberKeys struct {
	account, meter *ecdsa.PrivateKey
}

// newCluster deploys and registers everything. The agents do not run yet.
func newCluster(ctx context.Context, s *scenario.Scenario, options Options) (*cluster, error) {
	c := &cluster{
		scenario: s,
		options:  options,
		log:      options.logger(),
		plans:    map[memberDay]*physics.Trace{},
		promises: make([]tracking.Promise, len(s.Members)),
	}
	if err := c.setUp(ctx); err != nil {
		return nil, errors.Join(err, c.close())
	}
	return c, nil
}

func (c *cluster) setUp(ctx context.Context) error {
	members := len(c.scenario.Members)
	c.options.reportProgress(0, "starting", 0, members)

	keys, err := c.generateKeys()
	if err != nil {
		return err
	}
	client, err := c.startChain()
	if err != nil {
		return err
	}
	if err := c.deploy(ctx, client, keys); err != nil {
		return err
	}

	world := physics.NewWorld(c.scenario.Setting(), c.options.ForecastError)
	for member := range members {
		if err := c.addAgent(member, keys[member], world); err != nil {
			return err
		}
		c.options.reportProgress(0, "starting", member, members)
	}

	// Agents find each other by the addresses that they announce in the registry.
	announce := func(ctx context.Context, member int) error { return c.agents[member].Announce(ctx) }
	if err := parallel.InFlight(ctx, members, announce); err != nil {
		return err
	}
	return c.follower.Sync(ctx)
}

// generateKeys makes the operator's key, and gives each member's.
func (c *cluster) generateKeys() ([]memberKeys, error) {
	operatorKey, err := crypto.GenerateKey()
	if err != nil {
		return nil, err
	}
	c.operatorKey = operatorKey

	var keys []memberKeys
	for range c.scenario.Members {
		account, accountErr := crypto.GenerateKey()
		meter, meterErr := crypto.GenerateKey()
		if err := errors.Join(accountErr, meterErr); err != nil {
			return nil, err
		}
		keys = append(keys, memberKeys{account: account, meter: meter})
	}
	return keys, nil
}

func (c *cluster) startChain() (*chain.Client, error) {
	dir, err := c.chainDir()
	if err != nil {
		return nil, err
	}
	node, err := devchain.Start(devchain.Config{Dir: dir, Faucet: chain.Address(c.operatorKey)})
	if err != nil {
		return nil, err
	}
	c.onClose(node.Close)

	client := chain.Attach(node.Attach())
	client.Log = c.log
	c.onClose(func() error {
		client.Close()
		return nil
	})
	return client, nil
}

// chainDir is the folder for the chain's data, or empty to keep them in memory.
func (c *cluster) chainDir() (string, error) {
	if c.options.KeepChain {
		return filepath.Join(c.options.Out, pendingChain), nil
	}
	if c.scenario.Calendar.Days() <= maxDaysInMemory {
		return "", nil
	}
	dir, err := os.MkdirTemp("", "gridmoot-chain")
	if err != nil {
		return "", err
	}
	c.onClose(func() error { return os.RemoveAll(dir) })
	return dir, nil
}

func (c *cluster) deploy(ctx context.Context, client *chain.Client, keys []memberKeys) error {
	limits := simulatedLimits(c.scenario)
	var applicants []chain.Applicant
	for i, member := range c.scenario.Members {
		applicant := Applicant(member, chain.Address(keys[i].account), chain.Address(keys[i].meter))
		applicant.DailyLoss = uint64(simulatedDailyLoss(c.scenario))
		if err := applicant.Sign(chain.Address(c.operatorKey), limits, keys[i].account); err != nil {
			return err
		}
		applicants = append(applicants, applicant)
	}
	funds := operator.Funds{Deposit: Deposit(c.scenario), Gas: operator.GasMoney}
	contracts, err := operator.Deploy(ctx, client, c.operatorKey, chain.Charter{Limits: &limits}, funds, applicants)
	if err != nil {
		return err
	}
	// All agents share one follower, so the chain's logs are read only once.
	c.follower = contracts.Follow()
	return c.follower.Sync(ctx)
}

func (c *cluster) addAgent(member int, keys memberKeys, world *physics.World) error {
	building, err := site.NewSimulated(site.Fixed(Describe(c.scenario, member)), world)
	if err != nil {
		return err
	}
	memberAgent, err := agent.New(agent.Config{
		Key:      keys.account,
		MeterKey: keys.meter,
		Chain:    c.follower,
		Site:     building,
		Tracking: c.options.Tracking,
		Log:      c.log.With("member", c.scenario.Members[member].Name),
		OnPlan: func(date string, states []planner.State, plan planner.Schedule) {
			day := site.DayOf(c.scenario.Calendar, date)
			if err := c.notePromise(member, day, states, plan); err != nil {
				c.fail(err)
			}
			c.keepPlan(member, day, states, plan)
		},
		OnServing: c.starting.Done,
	})
	if err != nil {
		return err
	}
	c.starting.Add(1)
	c.onClose(memberAgent.Close)
	c.agents = append(c.agents, memberAgent)
	c.sites = append(c.sites, building)
	return nil
}

// start runs the agents until close, and returns once all answer their peers. The context
// that it gives ends, with the cause, if one of them cannot go on.
func (c *cluster) start(ctx context.Context) context.Context {
	ctx, stop := context.WithCancelCause(ctx)
	c.running = ctx
	c.fail = stop
	var running sync.WaitGroup
	running.Go(func() { c.follower.Run(ctx) })
	for _, memberAgent := range c.agents {
		memberAgent.OnFailure = stop
		running.Go(func() { stop(memberAgent.Run(ctx)) })
	}
	c.onClose(func() error {
		stop(nil)
		running.Wait()
		return nil
	})

	// An agent that missed the first rounds would change the plan.
	c.starting.Wait()
	return ctx
}

func (c *cluster) onClose(cleanUp func() error) {
	c.cleanUps = append(c.cleanUps, cleanUp)
}

// close stops everything, in the reverse order of starting.
func (c *cluster) close() error {
	var errs []error
	for _, cleanUp := range slices.Backward(c.cleanUps) {
		errs = append(errs, cleanUp())
	}
	c.cleanUps = nil
	return errors.Join(errs...)
}
