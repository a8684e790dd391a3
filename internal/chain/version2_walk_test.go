package chain_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var walkSeedCount = flag.Uint64("walks", 4, "how many walks of random calls version 2 of the contracts takes")

const (
	walkSteps = 300
	// walkWindow, in seconds, is short enough for days to become final during a walk.
	walkWindow = 40
	// walkOpenDays is how many days can be under way at once.
	walkOpenDays = 3
	// longestWait, in seconds, passes any one deadline of a walk.
	longestWait = 60
)

// Anybody calls anything on several days at once. No money is made or lost, the bills add up, and no day costs more
// than a member has agreed to. Wherever the walk stops, the operator can vanish: one member ends every day, and all
// leave with their money.
func TestRandomCallsLeaveNothingStuck(t *testing.T) {
	node := chaintest.NewNode(t)
	for seed := range *walkSeedCount {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := node.DeployUnder(t, walkRules(t, node, seed), walkMembers, operator.Funds{})
			w := &version2Walk{walk: newWalk(t, c, seed), days: map[chain.Date]*chain.Day{}}
			w.OnSettled = w.checkBills

			for range walkSteps {
				w.check(w.step())
			}
			w.endEveryDay()
			w.leave()
			wantCleanAudit(t, c)
		})
	}
}

// walkRules vary the money, the reserve and the daily limit. The lowest limits often bind.
func walkRules(t *testing.T, node *chaintest.Node, seed uint64) chaintest.Rules {
	rules := chaintest.WideRules()
	rules.Limits.Window = walkWindow
	rules.Reserve = int64(seed%3) * 10 * cent
	rules.DailyLoss = []uint64{3, 20, 1000}[seed%3] * chain.MoneyUnits

	const coin = 0
	decimals := []uint8{coin, 2, 6, 18}[seed%4]
	if decimals != coin {
		rules.Token = node.NewToken(t, decimals, 0)
	}
	return rules
}

type version2Walk struct {
	walk
	// days are all that have been scheduled, as they were last seen.
	days map[chain.Date]*chain.Day
}

// check holds the funds against the walk's own account, after a call that may have been refused.
func (w *version2Walk) check(err error) {
	if err != nil && !errors.As(err, new(chain.Refusal)) {
		w.t.Fatal(err)
	}
	maps.Copy(w.days, w.Latest().Days)

	var billed byParty
	for _, day := range w.days {
		for _, entry := range day.Entries {
			billed[entry.Member] += entry.Charged()
		}
	}
	w.checkFunds(billed)
}

func (w *version2Walk) checkBills(view *chain.View, day *chain.Day) {
	checkBillsInFloatingPoint(w.t, day)
	for _, entry := range day.Entries {
		if entry.Charged()+entry.Held > int64(view.Member(entry.Member).DailyLoss) {
			w.t.Errorf("%s: the bill %+v is above the member's daily limit", day.Date, entry.Bill)
		}
	}
}

func (w *version2Walk) unfinished() []*chain.Day {
	var days []*chain.Day
	for _, date := range slices.Sorted(maps.Keys(w.days)) {
		if !w.days[date].Final {
			days = append(days, w.days[date])
		}
	}
	return days
}

// dayCall is something that a party does about a member's day.
type dayCall func(caller, member uint32, day *chain.Day) error

// step mostly draws a call that fits a day's phase, or the days would hardly move.
func (w *version2Walk) step() error {
	days := w.unfinished()
	if len(days) < walkOpenDays {
		return w.openNextDay()
	}
	day := days[w.rng.IntN(len(days))]
	caller := uint32(w.rng.IntN(walkMembers + 1))

	planning := []dayCall{w.endRounds, w.commit, w.commit, w.commit, w.challenge, w.takeOver, w.seal}
	filing := []dayCall{w.file, w.file, w.fileAsMissing, w.correct}
	billing := []dayCall{w.bill, w.bill, w.bill, w.bill, w.correct, w.forfeit}
	calls := planning
	draw := w.rng.IntN(10)
	switch {
	case draw == 0:
		return w.deposit(caller, 0)
	case draw == 1:
		return w.withdraw(caller, w.anyMember())
	case draw == 2:
		calls = slices.Concat(planning, filing, billing)
	case day.Phase >= chain.Billing:
		calls = billing
	case day.Phase >= chain.Live:
		calls = filing
	}
	return calls[w.rng.IntN(len(calls))](caller, w.anyMember(), day)
}

func (w *version2Walk) openNextDay() error {
	day := impatientDay(today + chain.Date(len(w.days)))
	day.Tariff = w.tariff()
	day.Terms.Rule = []chain.Rule{chain.Daily, chain.PerSlot, chain.Market, chain.Market}[w.rng.IntN(4)]
	day.Terms.Constrained = w.rng.IntN(4) == 0
	day.Terms.BandW = w.rng.Uint32N(connectionW)
	day.Terms.FixedCharge = w.rng.Uint64N(chain.MoneyUnits)
	day.Terms.LocalPrice = w.rng.Uint64N(0.05 * chain.PriceUnits)
	day.Terms.RewardShare = uint16(w.rng.IntN(chain.ShareUnits + 1))
	if w.rng.IntN(3) > 0 {
		day.Terms.PeakPrice = w.rng.Uint64N(chain.PriceUnits)
		day.Terms.PeakPeriod = uint32(len(w.days) / 3)
	}

	testkit.OK(w.Schedule(theOperator, day))
	return w.Open(w.anyMember(), day.Date)
}

func (w *version2Walk) endRounds(_, _ uint32, day *chain.Day) error {
	return w.CloseLastRound(day.Lead, day.Date, uint32(len(day.Rounds)))
}

func (w *version2Walk) challenge(caller, _ uint32, day *chain.Day) error {
	return w.Call(caller, w.Planning, "challenge", uint32(day.Date), day.Lead, uint32(0))
}

func (w *version2Walk) takeOver(caller, _ uint32, day *chain.Day) error {
	return w.Call(caller, w.Planning, "takeOver", uint32(day.Date))
}

// commit mostly signs the same prices as the others. Some of those are beyond what the tariff bears out.
func (w *version2Walk) commit(caller, member uint32, day *chain.Day) error {
	signer := w.Signer
	signer.Prices = chain.PackPrices([]float64{0.1, 0.25, -0.5, 3})
	if w.rng.IntN(5) == 0 {
		signer.Prices = nil
	}
	return w.Commit(caller, day.Date, signer.Baseline(day.Date, member, w.profile(chaintest.Slots)))
}

func (w *version2Walk) seal(caller, _ uint32, day *chain.Day) error {
	return w.Seal(caller, day.Date)
}

// statement has no estimated slot as often as it has some.
func (w *version2Walk) statement(member uint32, day *chain.Day) chain.Statement {
	marked := w.rng.Perm(chaintest.Slots)[:w.rng.IntN(2)*(1+w.rng.IntN(chaintest.Slots))]
	return w.Estimate(day.Date, member, w.profile(chaintest.Slots), marked...)
}

func (w *version2Walk) file(caller, member uint32, day *chain.Day) error {
	return w.File(caller, day.Date, w.statement(member, day))
}

func (w *version2Walk) fileAsMissing(caller, member uint32, day *chain.Day) error {
	w.Wait(5)
	return w.File(caller, day.Date, day.Entries[member-1].StandIn())
}

func (w *version2Walk) correct(caller, member uint32, day *chain.Day) error {
	return w.Correct(caller, day.Date, w.statement(member, day))
}

func (w *version2Walk) bill(caller, member uint32, day *chain.Day) error {
	other := day.Entries[w.anyMember()-1].Record
	return w.Bill(caller, day.Date, day.Tariff, day.Entries[member-1].Record, other)
}

func (w *version2Walk) forfeit(caller, member uint32, day *chain.Day) error {
	w.Wait(10)
	return w.Call(caller, w.Accounting, "forfeit", uint32(day.Date), []uint32{member, w.anyMember()})
}

// endEveryDay uses only the first member's key. The deadlines of a day are its sealing, its statements and its window.
func (w *version2Walk) endEveryDay() {
	const deadlines = 3
	for range deadlines + 1 {
		for _, day := range w.unfinished() {
			w.check(w.Clerk(1).End(w.t.Context(), day.Date))
		}
		if len(w.unfinished()) == 0 {
			return
		}
		w.Wait(longestWait)
	}
	w.t.Fatalf("%s is stuck in the phase %v", w.unfinished()[0].Date, w.unfinished()[0].Phase)
}

// leave lets each member take all that the token can express.
func (w *version2Walk) leave() {
	for member := uint32(1); member <= walkMembers; member++ {
		testkit.OK(w.Call(member, w.Registry, "remove", member))
		testkit.OK(w.Call(member, w.Accounting, "clear", member))
		money := w.Available(member)
		testkit.OK(w.Withdraw(member, money))
		w.paidIn[member] -= money
		w.check(nil)

		balance, _, err := w.Balance(w.t.Context(), member)
		if err != nil || balance >= cent {
			w.t.Errorf("member %d has left, and cannot withdraw %d (%v)", member, balance, err)
		}
	}
	held := testkit.Must(w.Held(w.t.Context(), theOperator))
	if held != 0 {
		w.t.Errorf("every day is final, and %d of the operator's money is still held", held)
	}
}
