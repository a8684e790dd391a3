package audit

import (
	"fmt"
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/billing"
	"github.com/gridmoot/gridmoot/internal/results"
)

// tolerance is how far a charge may be from its exact value, in chain.MoneyUnits. It is one unit, because the contracts
// round so that the bills add up, and a millionth more, because their prices have a fixed number of decimals.
var tolerance = big.NewRat(1_000_001, 1_000_000)

// moneyDecimals spells an amount of coins to one of chain.MoneyUnits.
const moneyDecimals = 6

// checkedDay is what is kept of a day that has been checked.
type checkedDay struct {
	// firstRow is where its bills start among the rows.
	firstRow int
	frame    chain.Frame
	period   uint32
	// riseW is the part of the period's peak that it was last billed for.
	riseW int64
	// paidW has every value that the sum of that and the earlier days' parts has had.
	paidW []int64
}

// checkDay checks one settled day, and puts its bills into the rows, in place of any earlier ones.
func (f *Finding) checkDay(view *chain.View, day *chain.Day) {
	checked := f.noteDay(day)

	ledger := billing.NewLedger(day)
	for i, entry := range day.Entries {
		member := view.Member(entry.Member)
		exact := ledger.Bill(entry, int64(member.ConnectionW))
		f.checkCharge(day.Date, fmt.Sprintf("the energy bill of %q", member.Name), entry.Energy, exact.Energy)
		f.checkCharge(day.Date, fmt.Sprintf("the penalty of %q", member.Name), entry.Penalty, exact.Penalty)
		f.checkCharge(day.Date, fmt.Sprintf("the reward of %q", member.Name), entry.Reward, exact.Reward)
		if day.Version > 1 {
			f.checkDailyLimit(day.Date, member, entry, ledger.Hidden(entry, int64(member.ConnectionW)))
		}
		f.Rows[checked.firstRow+i] = Row{Date: day.Date, Member: member.Name, DayBill: results.BillOf(entry)}
	}

	if day.Version > 1 {
		f.checkTerms(view, day)
	}
	f.checkCharge(day.Date, "what the community owes the grid", day.Owed, ledger.Owed())
	f.checkBillsAddUp(day)
	f.checkCoverSumsToZero(day)
}

// noteDay makes room for the bills of a day that is seen for the first time.
func (f *Finding) noteDay(day *chain.Day) *checkedDay {
	if f.earlier == nil {
		f.earlier = map[chain.Date]*checkedDay{}
	}
	if f.earlier[day.Date] == nil {
		f.earlier[day.Date] = &checkedDay{firstRow: len(f.Rows), frame: day.Frame, period: day.Terms.PeakPeriod}
		f.Rows = append(f.Rows, make([]Row, len(day.Entries))...)
		f.Days++
	}

	checked := f.earlier[day.Date]
	checked.riseW = day.PeakW() - day.PaidPeakW
	for _, other := range f.earlier {
		if other.period != 0 && other.period == checked.period {
			other.paidW = append(other.paidW, f.paidUpTo(other))
		}
	}
	return checked
}

// paidUpTo adds up the peak that a day and those before it in its period have last been billed for.
func (f *Finding) paidUpTo(last *checkedDay) int64 {
	var paidW int64
	for day := last; day != nil && day.period == last.period; day = f.earlier[day.frame.Previous] {
		paidW += day.riseW
	}
	return paidW
}

func (f *Finding) checkCharge(date chain.Date, what string, charged int64, exact *big.Rat) {
	distance := new(big.Rat).Sub(big.NewRat(charged, 1), exact)
	distance.Abs(distance)
	if distance.Cmp(tolerance) <= 0 {
		return
	}

	exactCoins := new(big.Rat).Quo(exact, big.NewRat(chain.MoneyUnits, 1))
	f.addDifference("%s: %s is %s on the chain, and %s by the rules",
		date, what, results.Money(charged), exactCoins.FloatString(moneyDecimals))
}

// checkBillsAddUp checks that the energy bills pay the grid to the unit, and that the penalties pay the rewards.
func (f *Finding) checkBillsAddUp(day *chain.Day) {
	var energy, penalties, rewards int64
	for _, entry := range day.Entries {
		energy += entry.Energy
		penalties += entry.Penalty
		rewards += entry.Reward
	}

	if energy != day.Owed || rewards > penalties {
		f.addDifference("%s: the bills add up to %s and not to %s, or the rewards exceed the penalties",
			day.Date, results.Money(energy), results.Money(day.Owed))
	}
}

// checkCoverSumsToZero checks that cover has only moved baseline between members, so that their promises still add up
// to the plan.
func (f *Finding) checkCoverSumsToZero(day *chain.Day) {
	promisedW := make([]int64, day.Terms.Slots)
	for _, entry := range day.Entries {
		for slot, watts := range entry.Promised() {
			promisedW[slot] += watts
		}
	}

	for slot, plannedW := range day.Plan {
		if promisedW[slot] != plannedW {
			f.addDifference("%s: the baselines after cover add up to %d W in slot %d, and the plan is %d W",
				day.Date, promisedW[slot], slot, plannedW)
		}
	}
}
