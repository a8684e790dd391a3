package results

import (
	"cmp"
	"math"
	"path/filepath"
	"strings"
)

const savingsHeader = "member,bill,alone,saving"

// worseOffMargin is half a cent. Bills are shown with two decimals, so a smaller loss is not called one.
const worseOffMargin = 0.005

// MemberSaving compares a member's bills over the run with what it would pay alone.
type MemberSaving struct {
	Member string
	Bill   float64
	// Alone is its days as PeakAware, at its supplier's prices or else at its share of the community's cost: g(N·e)/N
	// for its power e. What those days would cost it more outside any bill is added, so that Alone less Bill is all
	// that it gains.
	Alone float64
}

// IsWorseOff tells whether the member pays more than it would alone.
func (s MemberSaving) IsWorseOff() bool {
	return s.Bill > s.Alone+worseOffMargin
}

// Savings has one for each member: as lived if the days were lived, and otherwise as planned. It is nil if Cooperative
// or PeakAware was left out.
func (r *Recorder) Savings() []MemberSaving {
	isLived := r.Summary.Tracking != nil
	strategies := r.planned
	if isLived {
		strategies = r.lived
	}
	if r.bills == nil || strategies.figures(PeakAware) == nil {
		return nil
	}

	apart := cmp.Or(strategies[WithSuppliers], strategies[PeakAware])
	var savings []MemberSaving
	for member, alone := range apart.Members {
		together := strategies[r.Summary.Subject()].Members[member]
		cost := alone.separateCost + alone.OwnCost - together.OwnCost
		if isLived {
			// A member must not look cheap for ending with a cold tank.
			cost += alone.refill - together.refill
		}
		bill := r.bills[member]
		savings = append(savings, MemberSaving{Member: bill.Member, Bill: bill.Total, Alone: cost})
	}
	return savings
}

// settle counts the bills and the statements of a cooperative day, as lived if it was.
func (r *Recorder) settle(day Day) {
	tally, traces, bills := &r.Plan, day.Plan, day.PlannedBills
	if day.Lived != nil {
		tally, traces, bills = &r.Actual, day.Lived.Actual, day.Lived.Bills
	}

	metered := meterDay(traces)
	exchanges := r.Community.shareDay(metered)
	if r.Community.Sharing != nil {
		bills = r.billByKeys(metered, exchanges)
	}
	if bills == nil {
		return
	}

	r.latestBills = bills
	r.addBills(bills, tally)
	r.addToStatements(metered, exchanges, bills)
}

// addBills counts a day's bills, whose figures the tally has just counted.
func (r *Recorder) addBills(bills []DayBill, tally *Tally) {
	if r.bills == nil {
		r.bills = make([]Bill, len(bills))
	}
	for member := range bills {
		bill := &r.bills[member]
		bill.Member = r.Community.Members[member].Name

		peakShare := toMicros(tally.peakShares[member])
		if r.Community.PeakBilling == PeakAddedToBills {
			bills[member].Energy += peakShare
		}
		if r.Community.PeakBilling != PeakInPrices {
			bill.PeakCharge = addMicros(bill.PeakCharge, peakShare)
		}
		bill.add(bills[member])
	}

	for member, saving := range r.Savings() {
		r.bills[member].setAlone(saving.Alone)
	}
}

// writeSavings replaces savings.csv, whose figures cover the whole run so far.
func (r *Recorder) writeSavings() error {
	savings := r.Savings()
	if savings == nil {
		return nil
	}

	lines := []string{savingsHeader}
	for _, saving := range savings {
		bill := toMicros(saving.Bill)
		alone := toMicros(saving.Alone)
		cells := []string{textCell(saving.Member), Money(bill), Money(alone), Money(alone - bill)}
		lines = append(lines, strings.Join(cells, ","))
	}
	return WriteFile(filepath.Join(r.dir, SavingsFile), []byte(strings.Join(lines, "\n")+"\n"))
}

func toMicros(money float64) int64 {
	return int64(math.Round(money * microsPerUnit))
}
