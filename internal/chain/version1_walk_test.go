package chain_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
)

// Random calls, in and out of order, must never make or lose money, and the days that they settle must pass the audit.
func TestVersion1ConservesFundsUnderRandomCalls(t *testing.T) {
	node := chaintest.NewNode(t)
	for seed := range uint64(walkSeeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			var rules chaintest.Rules
			rules.Reserve = int64(seed) * chain.MoneyUnits / 10
			c := node.DeployUnder(t, rules, walkMembers, operator.Funds{})
			w := &version1Walk{walk: newWalk(t, c, seed), date: today}
			w.run()
			wantCleanAudit(t, c)
		})
	}
}

type version1Walk struct {
	walk
	date chain.Date
	// billedEarlier is on the days before date.
	billedEarlier byParty
}

func (w *version1Walk) run() {
	w.startNextDay()
	for w.View().SettledDays < walkDays {
		err := w.step()
		if err != nil && !errors.As(err, new(chain.Refusal)) {
			w.t.Fatal(err)
		}

		day := w.Day(w.date)
		billed := w.billedEarlier
		for _, entry := range day.Entries {
			billed[entry.Member] += entry.Energy + entry.Penalty - entry.Reward
		}
		w.checkFunds(billed)

		if day.Phase == chain.Settled {
			checkBillsInFloatingPoint(w.t, day)
			w.billedEarlier = billed
			w.startNextDay()
		}
	}
}

// startNextDay draws a billing rule and prices.
func (w *version1Walk) startNextDay() {
	w.date++
	day := chaintest.PlainDay(w.date)
	day.Terms.Patience = 2
	day.Terms.Rule = chain.Rule(w.rng.IntN(int(chain.PerSlot) + 1))
	day.Terms.BandShare = uint16(w.rng.IntN(0.3 * chain.ShareUnits))
	day.Terms.FixedCharge = w.rng.Uint64N(chain.MoneyUnits)
	day.Terms.LocalPrice = w.rng.Uint64N(0.05 * chain.PriceUnits)
	day.Terms.RewardShare = uint16(w.rng.IntN(chain.ShareUnits + 1))
	day.Tariff = w.tariff()
	w.Agree(day)
}

// step lets any party make a call about any member. A call is listed as often as it should be drawn.
func (w *version1Walk) step() error {
	calls := []func(caller, member uint32) error{
		w.deposit,
		w.withdraw, w.withdraw,
		w.commit, w.commit,
		w.seal,
		w.fileWithNote, w.fileWithNote,
		w.fileAsMissing,
		w.billTwice, w.billTwice, w.billTwice,
	}
	call := calls[w.rng.IntN(len(calls))]
	caller := uint32(w.rng.IntN(walkMembers + 1))
	return call(caller, w.anyMember())
}

func (w *version1Walk) commit(caller, member uint32) error {
	return w.Commit(caller, w.date, w.Baseline(w.date, member, w.profile(chaintest.Slots)))
}

func (w *version1Walk) seal(caller, _ uint32) error {
	return w.Seal(caller, w.date)
}

func (w *version1Walk) fileWithNote(caller, member uint32) error {
	coverW := w.profile(1 + w.rng.IntN(chaintest.Slots))
	note := w.Note(w.date, member, w.anyMember(), coverW...)
	return w.File(caller, w.date, w.Statement(w.date, member, w.profile(chaintest.Slots), note))
}

func (w *version1Walk) fileAsMissing(caller, member uint32) error {
	baseline := w.Day(w.date).Entries[member-1].Baseline
	w.Wait(5)
	return w.File(caller, w.date, chaintest.Missing(member, chain.Unpack(baseline)))
}

func (w *version1Walk) billTwice(caller, member uint32) error {
	day := w.Day(w.date)
	record := day.Entries[member-1].Record
	return w.Bill(caller, w.date, day.Tariff, record, record)
}
