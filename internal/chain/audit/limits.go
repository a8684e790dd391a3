package audit

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// These checks are of what version 2 of the contracts promises to members.

// checkDailyLimit checks what the operator has waived, and what is held or was forfeited.
func (f *Finding) checkDailyLimit(date chain.Date, member chain.Member, entry chain.Entry, hidden *big.Rat) {
	limit := int64(member.DailyLoss)
	total := entry.Energy + entry.Penalty - entry.Reward
	charged := min(total, limit)
	f.checkCharge(date, fmt.Sprintf("what was waived for %q", member.Name), entry.Waived, big.NewRat(total-charged, 1))

	hold := new(big.Rat).Sub(big.NewRat(limit, 1), big.NewRat(charged, 1))
	if hidden.Cmp(hold) < 0 {
		hold = hidden
	}
	f.checkCharge(date, fmt.Sprintf("the hold of %q", member.Name), entry.Held+entry.Forfeited, hold)
}

// checkTerms checks that a day kept to the limits and the clock, and was billed by the prices of its rounds.
func (f *Finding) checkTerms(view *chain.View, day *chain.Day) {
	breach := day.Limits.Breach(day.Terms, day.Tariff)
	if breach != "" {
		f.addDifference("%s: %s is beyond the limits that members have signed", day.Date, breach)
	}

	previous := f.previousDay(view, day)
	if previous != nil && day.Frame.EndsAt.Int64()-previous.frame.EndsAt.Int64() < int64(day.Limits.DaySeconds) {
		f.addDifference("%s: it ended sooner after %s than the limits allow", day.Date, day.Frame.Previous)
	}

	paidPeaksW := []int64{0}
	if previous != nil && day.Terms.PeakPeriod != 0 && day.Terms.PeakPeriod == previous.period {
		paidPeaksW = previous.paidW
	}
	if !slices.Contains(paidPeaksW, day.PaidPeakW) {
		f.addDifference("%s: it takes a peak of %d W as paid for, which the earlier days were not billed for",
			day.Date, day.PaidPeakW)
	}

	// Guidance that cannot be read gives no rounds to compare with.
	coordinator, err := day.ReplayRounds()
	if err == nil && len(day.Prices) > 0 && !bytes.Equal(day.Prices, day.AgreedPrices(coordinator)) {
		f.addDifference("%s: most members have signed other prices than the rounds ended on", day.Date)
	}
}

// previousDay is the one that was opened before, or nil. It need not have been settled.
func (f *Finding) previousDay(view *chain.View, day *chain.Day) *checkedDay {
	date := day.Frame.Previous
	if f.earlier[date] != nil || view.Days[date] == nil {
		return f.earlier[date]
	}
	return &checkedDay{frame: view.Days[date].Frame, period: view.Days[date].Terms.PeakPeriod}
}
