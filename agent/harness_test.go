package agent

import (
	"context"
	"crypto/ecdsa"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	testDate    = chain.Date(20250115)
	testMembers = 4
	// fallbackW is every member's, and about its mean power.
	fallbackW = 2000
	// bandW is about 2% of the plan's peak, which is what version 1 makes of the days' terms.
	bandW = 200
	// firstLead is the place of the member that opens testDate. It is the last of the roster.
	firstLead = int(testDate) % testMembers

	// longPatience never runs out, so a slow machine gets the same result as a fast one.
	longPatience = time.Hour
	// shortPatience is for tests in which members must give up on each other.
	shortPatience = 4 * time.Second
)

var quiet = slog.New(slog.DiscardHandler)

// community is a deployment for one test: an embedded geth with the contracts, and an agent for each member with a
// libp2p host on loopback. The slices are in the order of the roster. Everything stops when the test ends.
type community struct {
	t            *testing.T
	node         *devchain.Chain
	operatorKey  *ecdsa.PrivateKey
	follower     *chain.Follower
	protocol     consensus.Protocol
	rule         chain.Rule
	penaltyPrice uint64
	// amendGuidance, if not nil, changes what a day is planned with, but not what it is billed by.
	amendGuidance func(*consensus.Terms)

	// A test can change these until it calls join.
	configs []Config
	sites   []*testSite

	agents []*Agent
	// ctx ends with the test, or with the first failure of an agent.
	ctx     context.Context
	fail    context.CancelCauseFunc
	running sync.WaitGroup
}

// newCommunity deploys the latest contracts, and admits so many houses that track locally.
func newCommunity(t *testing.T, members int) *community {
	return newCommunityUnder(t, chaintest.WideRules(), members)
}

// newVersion1Community is newCommunity on the contracts of version 1.
func newVersion1Community(t *testing.T, members int) *community {
	c := newCommunityUnder(t, chaintest.Rules{}, members)
	c.rule = chain.Daily
	return c
}

func newCommunityUnder(t *testing.T, rules chaintest.Rules, members int) *community {
	c := &community{t: t, operatorKey: newKey(), protocol: consensus.Rounds, rule: chain.Market}
	c.penaltyPrice = 0.2 * chain.PriceUnits
	c.ctx, c.fail = context.WithCancelCause(t.Context())

	var applicants []chain.Applicant
	for place := range members {
		config := Config{Key: newKey(), MeterKey: newKey(), Tracking: TrackLocal, Log: quiet}
		c.configs = append(c.configs, config)
		c.sites = append(c.sites, newTestSite(newHouse(place), nil))
		applicant := chain.Applicant{
			Account:     chain.Address(config.Key),
			Meter:       chain.Address(config.MeterKey),
			Name:        fmt.Sprint("house ", place),
			ConnectionW: 20_000,
			FallbackW:   fallbackW,
			DailyLoss:   rules.DailyLoss,
		}
		if rules.Limits != nil {
			c.check(applicant.Sign(chain.Address(c.operatorKey), *rules.Limits, config.Key))
		}
		applicants = append(applicants, applicant)
	}

	c.deploy(rules.Charter, applicants)
	for place := range c.configs {
		c.configs[place].Chain = c.follower
		c.configs[place].Site = c.sites[place]
	}
	return c
}

func newKey() *ecdsa.PrivateKey {
	return testkit.Must(crypto.GenerateKey())
}

func (c *community) deploy(charter chain.Charter, applicants []chain.Applicant) {
	c.node = testkit.Must(devchain.Start(devchain.Config{Faucet: chain.Address(c.operatorKey)}))
	client := chain.Attach(c.node.Attach())
	c.t.Cleanup(func() {
		c.running.Wait()
		for _, a := range c.agents {
			c.check(a.Close())
		}
		client.Close()
		c.check(c.node.Close())
	})

	funds := operator.Funds{Deposit: 1000 * chain.MoneyUnits, Gas: operator.GasMoney}
	contracts := testkit.Must(operator.Deploy(c.ctx, client, c.operatorKey, charter, funds, applicants))
	c.follower = contracts.Follow()
	c.check(c.follower.Sync(c.ctx))
	c.running.Go(func() { c.follower.Run(c.ctx) })
}

// check ends the test on an error. If an agent has failed, it names that as the cause.
func (c *community) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatalf("%v (cause: %v)", err, context.Cause(c.ctx))
	}
}

// join makes and announces an agent for each config. The agents do not run yet.
func (c *community) join() {
	for _, config := range c.configs {
		c.agents = append(c.agents, c.newAgent(config))
	}
}

func (c *community) newAgent(config Config) *Agent {
	a, err := New(config)
	c.check(err)
	a.OnFailure = c.fail
	c.check(a.Announce(c.ctx))
	c.check(c.follower.Sync(c.ctx))
	return a
}

// start runs the agents that have joined.
func (c *community) start() {
	for _, a := range c.agents {
		c.running.Go(func() { c.fail(a.Run(c.ctx)) })
	}
}

// schedule plays the operator. The day has no clock. Import is dear in the evening, and peaks cost extra.
func (c *community) schedule(date chain.Date, patience time.Duration) {
	guidance := &consensus.Terms{
		Protocol:  c.protocol,
		Members:   len(c.configs),
		Hours:     1,
		Import:    slices.Repeat([]float64{0.2}, slotsPerDay),
		Export:    slices.Repeat([]float64{0.05}, slotsPerDay),
		Quadratic: slices.Repeat([]float64{0.01}, slotsPerDay),
	}
	for hour := 16; hour < 22; hour++ {
		guidance.Import[hour] = 0.3
	}

	tariff := chain.PackTariff(guidance.Import, guidance.Export, guidance.Quadratic)
	if c.amendGuidance != nil {
		c.amendGuidance(guidance)
	}

	terms := operator.Day{
		Date: date,
		Terms: chain.Terms{
			Slots:        slotsPerDay,
			SlotSeconds:  3600,
			MaxRounds:    uint32(guidance.MostRounds()),
			RewardShare:  0.5 * chain.ShareUnits,
			Rule:         c.rule,
			BandW:        bandW,
			BandShare:    0.02 * chain.ShareUnits,
			PenaltyPrice: c.penaltyPrice,
		},
		Guidance: testkit.Must(guidance.Encode()),
		Tariff:   tariff,
	}
	c.check(operator.Schedule(c.ctx, c.follower.Community, c.operatorKey, terms, operator.Clock{Patience: patience}))
}

// await blocks until the chain shows a day in a state that is ready.
func (c *community) await(date chain.Date, ready func(*chain.Day) bool) *chain.Day {
	c.t.Helper()
	view, err := c.follower.Await(c.ctx, func(view *chain.View) bool {
		return view.Days[date] != nil && ready(view.Days[date])
	})
	c.check(err)
	return view.Days[date]
}

func isSettled(public *chain.Day) bool {
	return public.Phase == chain.Settled
}

// runDay starts the agents, and returns testDate once they have settled it.
func (c *community) runDay(patience time.Duration) *chain.Day {
	c.t.Helper()
	c.start()
	c.schedule(testDate, patience)
	return c.await(testDate, isSettled)
}

// checkUnharmed checks that a day was settled on a plan within 0.5% of the best, with nobody fined or cold.
func (c *community) checkUnharmed(public *chain.Day) {
	c.t.Helper()
	if public.Mismatch {
		c.t.Error("the baselines do not add up to the agreed plan")
	}
	agreement := testkit.Must(public.ReplayRounds())
	if agreement.Slack() > 0.005*agreement.Cost() {
		c.t.Errorf("the plan costs %v, and a better one may save %v", agreement.Cost(), agreement.Slack())
	}

	c.checkNobodyFined(public)
	for place, site := range c.sites {
		if len(site.missed()) > 0 {
			c.t.Errorf("the house at place %d missed %v", place, site.missed())
		}
	}
}

func (c *community) checkNobodyFined(public *chain.Day) {
	c.t.Helper()
	for _, entry := range public.Entries {
		if entry.Penalty != 0 {
			c.t.Errorf("member %d is fined %d", entry.Member, entry.Penalty)
		}
	}
}

// newLoneDay is a day of an agent with no chain, host or store, for tests of what needs none of them.
func newLoneDay(member uint32) *day {
	return newDay(&Agent{number: member, log: quiet}, testDate)
}
