package testnet

import (
	"context"
	"crypto/ecdsa"
	"fmt"
	"log/slog"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
)

// Money is coins in the contracts' units.
func Money(coins float64) int64 { return int64(math.Round(coins * chain.MoneyUnits)) }

// Funds are what the operator gives each new member.
func (o OperatorSettings) Funds() operator.Funds {
	return operator.Funds{Deposit: Money(o.Deposit), Gas: Money(o.Gas), Reserve: Money(o.Reserve)}
}

// Afford makes sure that the operator can fund so many members. On a development
// chain it asks the node for coins.
func (f *Folder) Afford(ctx context.Context, c *chain.Client, members int) error {
	funds := f.Operator.Funds()
	needed := new(big.Int).Mul(chain.Wei(funds.Deposit+funds.Gas), big.NewInt(int64(members+1)))
	coins, err := c.Coins(ctx, f.Account)
	if err != nil || coins.Cmp(needed) >= 0 {
		return err
	}
	if id, err := c.ID(ctx); err == nil && slices.Contains([]int64{1337, 31337}, id.Int64()) {
		if c.Beg(ctx, f.Account, new(big.Int).Mul(needed, big.NewInt(100))) == nil {
			return nil
		}
	}
	return fmt.Errorf("the operator's account %s needs %g coins for gas and deposits: fund it, or lower deposit and gas in %s",
		f.Account, float64(members+1)*(f.Operator.Deposit+f.Operator.Gas), f.Path(settingsFile))
}

// window is the folder's scenario, with its files as they are now, for one day.
func (f *Folder) window(day int) (*scenario.Scenario, error) {
	file, err := scenario.Open(f.Path(scenarioFile))
	if err != nil {
		return nil, err
	}
	v := scenario.Variant{TariffOnly: f.Operator != nil}
	v.Window.First, v.Window.End = day, day+1
	return file.Build(v)
}

// Calendar is the days of the folder's scenario.
func (f *Folder) Calendar() (*planner.Calendar, error) {
	file, err := scenario.Open(f.Path(scenarioFile))
	if err != nil {
		return nil, err
	}
	return file.Calendar()
}

// Operate schedules the scenario's days one by one, and returns when the last
// is settled. It keeps no state: after a restart it goes on from the chain.
func (f *Folder) Operate(ctx context.Context, follower *chain.Follower, key *ecdsa.PrivateKey, days int, log *slog.Logger) error {
	o := f.Operator
	if _, err := consensus.ParseProtocol(o.Protocol); err != nil || o.PatienceSeconds < 1 || !(o.Speed == 0 || o.Speed >= 1 && o.Speed <= 1e5) {
		return input.Errorf(f.Path(settingsFile), 0, "protocol must be rounds or turns, patience_seconds at least 1, and speed 0 or from 1 to 100000")
	}
	c, err := f.Calendar()
	if err != nil {
		return err
	}
	if err := follower.Sync(ctx); err != nil {
		return err
	}
	follower.OnSettled = func(_ *chain.View, d *chain.Day) {
		log.Info("settled", "day", d.Date.String(), "owed", results.Money(d.Owed))
	}
	go follower.Run(ctx, log)
	// A chain can lose its last blocks. A day that goes with them is scheduled again.
	for newest := -1; ; {
		if days == 0 {
			if err := allSettled(ctx, follower); err != nil || following(follower.View(), c) > newest {
				return err
			}
		}
		day, clock, err := f.nextDay(ctx, follower, c)
		if err != nil {
			return err
		}
		if day >= c.Days() || days == 0 && day > newest {
			days, newest = 0, min(newest, following(follower.View(), c)-1)
			continue
		}
		for {
			if err = f.schedule(ctx, follower, key, day, clock); err == nil || ctx.Err() != nil {
				break
			}
			log.Warn("cannot schedule the day; trying again", "day", c.Date(day), "cause", err)
			select {
			case <-ctx.Done():
			case <-time.After(clock.Patience):
			}
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if log.Info("scheduled", "day", c.Date(day)); day > newest {
			days, newest = days-1, day
		}
	}
}

// following is the day after the last that the chain holds.
func following(v *chain.View, c *planner.Calendar) int {
	if dates := v.Dates(); len(dates) > 0 {
		return site.DayOf(c, dates[len(dates)-1].String()) + 1
	}
	return 0
}

func allSettled(ctx context.Context, follower *chain.Follower) error {
	_, err := follower.Await(ctx, func(v *chain.View) bool {
		return !slices.ContainsFunc(v.Dates(), func(date chain.Date) bool { return v.Days[date].Phase != chain.Settled })
	})
	return err
}

// nextDay waits until it is time to schedule the next day.
func (f *Folder) nextDay(ctx context.Context, follower *chain.Follower, c *planner.Calendar) (day int, clock operator.Clock, err error) {
	o, v := f.Operator, follower.View()
	clock.Patience = time.Duration(o.PatienceSeconds) * time.Second
	var free time.Time // when the last day ends
	if dates := v.Dates(); len(dates) > 0 {
		last := v.Days[dates[len(dates)-1]]
		if day, free = following(v, c), last.Terms.SlotStart(int(last.Terms.Slots)); day == 0 {
			return 0, clock, input.Errorf(f.Path(scenarioFile), 0, "the chain has the day %s, which the scenario does not hold", last.Date)
		}
	}
	if o.Speed == 0 {
		return day, clock, allSettled(ctx, follower)
	}
	// Planning starts two hours of the simulated clock ahead, or ten steps if that is more.
	ahead := max(time.Duration(float64(2*time.Hour)/o.Speed), 10*clock.Patience)
	clock.SlotLength, clock.Starts = time.Duration(float64(c.Step())/o.Speed), free.Add(time.Second-1).Truncate(time.Second)
	if earliest := time.Now().Add(ahead).Truncate(time.Second); o.Speed == 1 {
		for day < c.Days() && c.Time(c.DayStart(day)).Before(time.Now().Add(10*clock.Patience)) {
			day++
		}
		if day == c.Days() && free.IsZero() {
			return 0, clock, input.Errorf(f.Path(scenarioFile), 0, "all of the scenario's days are past; on the wall clock it must hold days to come")
		}
		clock.Starts = c.Time(c.DayStart(day))
	} else if clock.Starts.Before(earliest.Add(-ahead / 2)) {
		clock.Starts = earliest
	}
	if clock.Opens = clock.Starts.Add(-ahead); day < c.Days() {
		select {
		case <-ctx.Done():
		case <-time.After(time.Until(clock.Opens.Add(-clock.Patience))):
		}
	}
	return day, clock, ctx.Err()
}

func (f *Folder) schedule(ctx context.Context, follower *chain.Follower, key *ecdsa.PrivateKey, day int, clock operator.Clock) error {
	s, err := f.window(day)
	if err != nil {
		return err
	}
	protocol, err := consensus.ParseProtocol(f.Operator.Protocol)
	if err != nil {
		return err
	}
	guidance := sim.Guidance(s, day, protocol, 0)
	guidance.Members = len(follower.View().Members)
	terms, err := sim.DayTerms(s, day, guidance)
	if err != nil {
		return err
	}
	if err := operator.Schedule(ctx, follower.Community, key, terms, clock); err != nil {
		return err
	}
	return follower.Sync(ctx)
}
