package sim

import (
	"math"
	"math/big"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/billing"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// seal makes of a day's promises what the contracts would, with no chain.
func (f *fleet) seal(index int, coordinator *consensus.Coordinator, promises []tracking.Promise) *chain.Day {
	guidance := coordinator.Terms()
	day := &chain.Day{Version: chain.LatestVersion, Limits: f.limits, Plan: planOf(promises)}
	day.Terms, day.Tariff = billingTerms(f.scenario, index, guidance)
	day.Prices = day.AgreedPrices(coordinator)
	day.Band = bandOf(f.scenario, promises)
	if len(guidance.Peaks) > 0 {
		day.PaidPeakW = units.Watts(guidance.Peaks[0].PaidKW)
	}

	for member, promise := range promises {
		day.Frame.LargestW = max(day.Frame.LargestW, connectionW(f.scenario.Members[member]))
		day.Entries = append(day.Entries, chain.Entry{Record: chain.Record{Baseline: chain.Pack(promise.BaselineW)}})
	}
	return day
}

// bill works out the bills of a sealed day, in which each member has used usedW. Its trace
// tells what went both ways besides.
func (f *fleet) bill(day *chain.Day, usedW [][]int64, traces []*physics.Trace) []results.DayBill {
	twoWayW := make([][]int64, len(usedW))
	for member, watts := range usedW {
		day.Entries[member].Watts = chain.Pack(watts)
		twoWayW[member] = consensus.Watts(traces[member].TwoWayKW)
	}

	ledger := billing.NewTwoWayLedger(day, twoWayW)
	bills := make([]results.DayBill, len(usedW))
	for member, entry := range day.Entries {
		exact := ledger.Bill(entry, int64(connectionW(f.scenario.Members[member])))
		exact.Energy.Add(exact.Energy, ledger.TwoWay(twoWayW[member]))
		entry.Bill = chain.Bill{Energy: round(exact.Energy), Penalty: round(exact.Penalty), Reward: round(exact.Reward)}
		dailyLoss := simulatedDailyLoss(f.scenario)
		if entry.Charged() > dailyLoss {
			entry.Waived = entry.Charged() - dailyLoss
		}
		bills[member] = results.BillOf(entry)
	}
	return bills
}

// billPlan is the bills of a day on which every member keeps to its plan.
func (f *fleet) billPlan(index int, coordinator *consensus.Coordinator, plans []*physics.Trace) []results.DayBill {
	promises := make([]tracking.Promise, len(plans))
	usedW := make([][]int64, len(plans))
	for member, plan := range plans {
		usedW[member] = consensus.Watts(plan.Net())
		promises[member] = tracking.Promise{BaselineW: usedW[member], SpreadW: make([]int64, len(usedW[member]))}
	}
	return f.bill(f.seal(index, coordinator, promises), usedW, plans)
}

// round is the nearest whole number of the contracts' money units.
func round(money *big.Rat) int64 {
	amount, _ := money.Float64()
	return int64(math.Round(amount))
}
