package chain_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	walkSeeds   = 3
	walkMembers = 3
	walkDays    = 4
	// cent is the least that every token of the walks can pay.
	cent = chain.MoneyUnits / 100
)

// byParty is money by member number, with the operator's first.
type byParty [walkMembers + 1]int64

// walk makes random calls, and keeps its own account of the money.
type walk struct {
	*chaintest.Community
	t   *testing.T
	rng *rand.Rand
	// paidIn is deposits less withdrawals.
	paidIn byParty
}

func newWalk(t *testing.T, c *chaintest.Community, seed uint64) walk {
	return walk{Community: c, t: t, rng: rand.New(rand.NewPCG(seed, 2))}
}

// tariff has some negative prices, and some slots in which export earns more than import costs.
func (w *walk) tariff() []byte {
	var importPrices, exportPrices, quadratic []float64
	for range chaintest.Slots {
		importPrice := w.rng.Float64()/2 - 0.1
		importPrices = append(importPrices, importPrice)
		exportPrices = append(exportPrices, importPrice+0.05-w.rng.Float64()/4)
		quadratic = append(quadratic, w.rng.Float64()/100)
	}
	return chain.PackTariff(importPrices, exportPrices, quadratic)
}

func (w *walk) anyMember() uint32 {
	return uint32(1 + w.rng.IntN(walkMembers))
}

// profile imports more often than it exports, and is sometimes at the connection's limit.
func (w *walk) profile(slots int) []int64 {
	watts := make([]int64, slots)
	for slot := range watts {
		watts[slot] = min(w.rng.Int64N(2*connectionW)-connectionW*3/4, connectionW)
	}
	return watts
}

func (w *walk) deposit(party, _ uint32) error {
	money := cent * w.rng.Int64N(300)
	w.paidIn[party] += money
	return w.Deposit(w.t.Context(), w.Accounts[theOperator], money, party)
}

// withdraw asks for the caller's own money or for the member's.
func (w *walk) withdraw(caller, member uint32) error {
	owner := caller
	if w.rng.IntN(2) == 0 {
		owner = member
	}
	money := cent * w.rng.Int64N(75)
	if err := w.Call(caller, w.Accounting, "withdraw", owner, common.Address{0xaa}, big.NewInt(money)); err != nil {
		return err
	}

	w.paidIn[owner] -= money
	if owner != caller {
		w.t.Errorf("party %d withdrew the money of party %d", caller, owner)
	}
	return nil
}

// checkFunds holds the contract's balances and coins against the walk's own account.
func (w *walk) checkFunds(billed byParty) {
	var allBalances, allPaidIn int64
	for party := range uint32(walkMembers + 1) {
		balance, debt, err := w.Balance(w.t.Context(), party)
		testkit.OK(err)
		allBalances += balance
		allPaidIn += w.paidIn[party]

		if party != theOperator && balance-debt != w.paidIn[party]-billed[party] {
			w.t.Fatalf("member %d paid in %d and was billed %d, but holds %d and owes %d",
				party, w.paidIn[party], billed[party], balance, debt)
		}
	}

	currency := testkit.Must(w.Currency(w.t.Context()))
	held := testkit.Must(currency.Holdings(w.t.Context(), w.Accounting.Address))
	needed, _ := currency.Units(allBalances)
	if allBalances != allPaidIn || held.Cmp(needed) != 0 {
		w.t.Fatalf("%d was paid in, the balances are %d, and the contract holds %v units",
			allPaidIn, allBalances, held)
	}
}

// energy is in kWh.
type energy struct{ bought, sold float64 }

// floatDay is a day in kWh and coins, worked out with none of the code of the contracts or of package billing.
type floatDay struct {
	members               []energy
	all                   energy
	gridCost, gridRevenue float64
	peakKW                float64
}

func newFloatDay(day *chain.Day) floatDay {
	const slotHours = 0.25
	var f floatDay
	var netKW [chaintest.Slots]float64
	for _, entry := range day.Entries {
		var own energy
		for slot, watts := range chain.Unpack(entry.Watts) {
			kW := float64(watts) / 1000
			own.bought += max(kW, 0) * slotHours
			own.sold += max(-kW, 0) * slotHours
			netKW[slot] += kW
		}
		f.members = append(f.members, own)
		f.all.bought += own.bought
		f.all.sold += own.sold
	}

	for slot, kW := range netKW {
		f.peakKW = max(f.peakKW, kW)
		prices := chain.PricesAt(day.Tariff, slot)
		importPrice := float64(prices.Import)/1e9 + float64(prices.Quadratic)/1e15*kW
		f.gridCost += max(kW, 0) * slotHours * importPrice
		f.gridRevenue += max(-kW, 0) * slotHours * float64(prices.Export) / 1e9
	}
	return f
}

// checkBillsInFloatingPoint holds the sum of the bills, and each bill of the rule daily, to the unit of money.
func checkBillsInFloatingPoint(t *testing.T, day *chain.Day) {
	f := newFloatDay(day)
	local := float64(day.Terms.LocalPrice) / 1e9
	fixed := float64(day.Terms.FixedCharge) / 1e6
	buyPrice := (f.gridCost + local*f.all.sold) / f.all.bought
	sellPrice := f.gridRevenue/max(f.all.sold, 1e-9) + local

	peakCharge := float64(day.Terms.PeakPrice) / 1e9 * max(0, f.peakKW-float64(day.PaidPeakW)/1000)
	isPlainDaily := day.Terms.Rule == chain.Daily && peakCharge == 0

	var sum int64
	for i, entry := range day.Entries {
		sum += entry.Energy
		want := 1e6 * (buyPrice*f.members[i].bought - sellPrice*f.members[i].sold + fixed/float64(len(day.Entries)))
		if isPlainDaily && math.Abs(float64(entry.Energy)-want) > 1 {
			t.Errorf("%s: the bill of member %d is %d, want %.1f", day.Date, entry.Member, entry.Energy, want)
		}
	}

	owed := math.Round(1e6 * (f.gridCost - f.gridRevenue + peakCharge + fixed))
	if float64(sum) != owed {
		t.Errorf("%s: the bills add up to %d, and the grid is owed %v", day.Date, sum, owed)
	}
}
