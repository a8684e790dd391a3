package chain_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const walkers = 3

// walk makes random calls, in and out of order, and keeps its own account of the money.
type walk struct {
	*bench
	*rand.Rand
	today  uint32
	paidIn [walkers + 1]int64 // deposits less withdrawals
	billed [walkers + 1]int64 // on settled days
}

func (w *walk) profile(n int) []int64 {
	watts := make([]int64, n)
	for slot := range watts {
		watts[slot] = w.Int64N(2*connectionW) - connectionW*3/4
		watts[slot] = min(watts[slot], connectionW)
	}
	return watts
}

func (w *walk) nextDay() {
	terms, _ := plainTerms()
	terms.PerSlot, terms.BandShare, terms.FixedCharge, terms.LocalPrice = w.IntN(2) == 0, uint16(w.IntN(3000)), w.Uint64N(1e6), w.Uint64N(5e7)
	terms.Patience, terms.RewardShare = 2, uint16(w.IntN(10_001))
	var buy, sell, quadratic []float64
	for slot := range slots {
		buy = append(buy, w.Float64()/2-0.1)
		sell, quadratic = append(sell, buy[slot]-w.Float64()/5), append(quadratic, w.Float64()/100)
	}
	w.today++
	w.agree(w.today, terms, chain.PackTariff(buy, sell, quadratic))
}

func (w *walk) step() error {
	caller, member, d := w.IntN(walkers+1), 1+w.IntN(walkers), w.day(w.today)
	entry, money := d.Entries[member-1], w.Int64N(3e6)
	switch w.IntN(12) {
	case 0:
		w.paidIn[caller] += money
		return w.Deposit(w.t.Context(), w.keys[0], money, uint32(caller))
	case 1, 2:
		whose := []int{caller, member}[w.IntN(2)]
		err := w.account(caller, "withdraw", uint32(whose), common.Address{0xaa}, big.NewInt(money/4))
		if err == nil {
			if w.paidIn[whose] -= money / 4; whose != caller {
				w.t.Errorf("%d withdrew the money of %d", caller, whose)
			}
		}
		return err
	case 3, 4:
		return w.plan(caller, "commit", w.today, []chain.Baseline{w.baseline(w.Deployment, w.today, member, w.profile(slots)...)})
	case 5:
		return w.plan(caller, "seal", w.today)
	case 6, 7:
		note := w.note(w.today, member, 1+w.IntN(walkers), w.profile(1+w.IntN(slots))...)
		return w.account(caller, "file", w.today, []chain.Statement{w.statement(w.Deployment, w.today, member, w.profile(slots), note)})
	case 8:
		w.wait(5)
		return w.account(caller, "file", w.today, []chain.Statement{{Member: entry.Member, Watts: entry.Baseline}})
	}
	return w.account(caller, "bill", w.today, d.Tariff, []chain.Record{entry.Record, entry.Record})
}

func (w *walk) check() {
	d, ctx := w.day(w.today), w.t.Context()
	billed, held, paidIn := w.billed, int64(0), int64(0)
	for i, e := range d.Entries {
		billed[i+1] += e.Energy + e.Penalty - e.Reward
	}
	for member := range walkers + 1 {
		balance, debt, err := w.Balance(ctx, uint32(member))
		testkit.OK(err)
		if held, paidIn = held+balance, paidIn+w.paidIn[member]; member > 0 && balance-debt != w.paidIn[member]-billed[member] {
			w.t.Fatalf("member %d paid in %d and was billed %d once, but holds %d and owes %d", member, w.paidIn[member], billed[member], balance, debt)
		}
	}
	if coins := testkit.Must(w.Coins(ctx, w.Accounting.Address)); held != paidIn || coins.Cmp(chain.Wei(held)) != 0 {
		w.t.Fatalf("%d was paid in, the balances are %d, and the contract holds %v wei", paidIn, held, coins)
	}
	if d.Phase == chain.Settled {
		w.billed = billed
		checkInFloatingPoint(w.t, d)
		w.nextDay()
	}
}

// checkInFloatingPoint holds the daily rule to the money unit.
func checkInFloatingPoint(t *testing.T, d *chain.Day) {
	var bought, sold [walkers + 1]float64
	var total [slots]float64
	for i, e := range d.Entries {
		for slot, w := range chain.Unpack(e.Watts) {
			kW := float64(w) / 1000
			bought[i], sold[i], total[slot] = bought[i]+max(kW, 0)/4, sold[i]+max(-kW, 0)/4, total[slot]+kW
		}
		bought[walkers], sold[walkers] = bought[walkers]+bought[i], sold[walkers]+sold[i]
	}
	cost, revenue, local, fixed := 0.0, 0.0, float64(d.Terms.LocalPrice)/1e9, float64(d.Terms.FixedCharge)/1e6
	for slot, y := range total {
		buy, sell, quadratic := chain.Prices(d.Tariff, slot)
		cost, revenue = cost+max(y, 0)*(float64(buy)/1e9+float64(quadratic)/1e15*y)/4, revenue+max(-y, 0)*float64(sell)/1e9/4
	}
	var sum int64
	for i, e := range d.Entries {
		want := (cost+local*sold[walkers])/bought[walkers]*bought[i] - (revenue/max(sold[walkers], 1e-9)+local)*sold[i] + fixed/walkers
		if sum += e.Energy; !d.Terms.PerSlot && math.Abs(float64(e.Energy)-1e6*want) > 1 {
			t.Errorf("a bill is %d, want %.1f", e.Energy, 1e6*want)
		}
	}
	if want := math.Round(1e6 * (cost - revenue + fixed)); float64(sum) != want {
		t.Errorf("the bills add up to %d, and the grid is owed %v", sum, want)
	}
}

func TestRandomCallsConserveFunds(t *testing.T) {
	client, owner := newChain(t)
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			w := &walk{bench: newBench(t, client, owner, walkers, operator.Funds{Reserve: int64(seed) * 1e5}), Rand: rand.New(rand.NewPCG(seed, 2)), today: today}
			w.nextDay()
			for w.View().SettledDays < 4 {
				if err := w.step(); err != nil && !errors.As(err, new(chain.Refusal)) {
					t.Fatal(err)
				}
				w.check()
			}
			if finding := testkit.Must(audit.Chain(t.Context(), w.Community)); finding.Differences != nil {
				t.Error(finding.Differences)
			}
		})
	}
}
