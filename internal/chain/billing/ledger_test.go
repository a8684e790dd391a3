package billing

import (
	"flag"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const testConnectionW = 10_000

// TestMain fixes the seed of the property tests. The flag -rapid.seed still chooses another.
func TestMain(m *testing.M) {
	testkit.OK(flag.Set("rapid.seed", "1"))
	m.Run()
}

// member is what a member promised and what it used, in watts.
type member struct {
	baselineW []int64
	usedW     []int64
}

// exact is a member that uses what it promised.
func exact(watts ...int64) member {
	return member{baselineW: watts, usedW: watts}
}

// newDay has slots of an hour, so a kW is a kWh. A kWh costs 0.30 and earns 0.10, and there is no band.
func newDay(members ...member) *chain.Day {
	slots := len(members[0].usedW)
	flat := func(price float64) []float64 { return slices.Repeat([]float64{price}, slots) }
	day := &chain.Day{
		Version: chain.LatestVersion,
		Frame:   chain.Frame{LargestW: testConnectionW},
		Terms:   chain.Terms{Slots: uint16(slots), SlotSeconds: secondsPerHour},
		Tariff:  chain.PackTariff(flat(0.30), flat(0.10), flat(0)),
		Plan:    make([]int64, slots),
		Band:    make([]int64, slots),
	}
	for _, m := range members {
		record := chain.Record{Baseline: chain.Pack(m.baselineW), Watts: chain.Pack(m.usedW)}
		day.Entries = append(day.Entries, chain.Entry{Record: record})
		for slot, watts := range m.baselineW {
			day.Plan[slot] += watts
		}
	}
	return day
}

// twoSlotDay imports 3 kWh for 0.90 in its first slot, and exports 3 kWh for 0.30 in its second. Its members buy
// 8 kWh and sell 8 kWh in all. The local price is 0.02, and each member's part of the fixed charge is 0.10.
func twoSlotDay() *chain.Day {
	day := newDay(exact(4000, 2000), exact(2000, 0), exact(-3000, -5000))
	day.Terms.LocalPrice = 0.02 * chain.PriceUnits
	day.Terms.FixedCharge = 0.30 * chain.MoneyUnits
	return day
}

func billsOf(day *chain.Day) []Bill {
	ledger := NewLedger(day)
	var bills []Bill
	for _, entry := range day.Entries {
		bills = append(bills, ledger.Bill(entry, testConnectionW))
	}
	return bills
}

// coins is money as the nearest float64, which equals the literal of a hand-worked amount.
func coins(money *big.Rat) float64 {
	nearest, _ := divOrZero(money, whole(chain.MoneyUnits)).Float64()
	return nearest
}

// wantEnergy checks each member's energy bill, in coins.
func wantEnergy(t *testing.T, day *chain.Day, want ...float64) {
	t.Helper()
	var got []float64
	for _, bill := range billsOf(day) {
		got = append(got, coins(bill.Energy))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the energy bills are %v, want %v", got, want)
	}
}

func TestOwedIsCostLessRevenuePlusTheFixedCharge(t *testing.T) {
	got := coins(NewLedger(twoSlotDay()).Owed())
	if got != 0.90 {
		t.Errorf("the grid is owed %v, want 0.90 − 0.30 + 0.30", got)
	}
}

func TestQuadraticPriceRaisesImportsOnly(t *testing.T) {
	day := newDay(exact(4000, -4000))
	day.Terms.SlotSeconds = secondsPerHour / 2
	day.Tariff = chain.PackTariff([]float64{0.30, 0.30}, []float64{0.10, 0.10}, []float64{0.01, 0.01})

	got := coins(NewLedger(day).Owed())
	if got != 0.48 {
		t.Errorf("the grid is owed %v, want 2 kWh at 0.30 + 4 × 0.01, less 2 kWh at 0.10", got)
	}
}

// drawDay draws a rule, prices that may be negative, and members that stray as they like.
func drawDay(t *rapid.T) *chain.Day {
	slots := rapid.IntRange(1, 6).Draw(t, "slots")
	profile := rapid.SliceOfN(rapid.Int64Range(-testConnectionW, testConnectionW), slots, slots)
	anyMember := rapid.Custom(func(t *rapid.T) member {
		return member{baselineW: profile.Draw(t, "baseline"), usedW: profile.Draw(t, "used")}
	})
	day := newDay(rapid.SliceOfN(anyMember, 1, 5).Draw(t, "members")...)

	price := rapid.SliceOfN(rapid.Float64Range(-1, 1), slots, slots)
	quadratic := rapid.SliceOfN(rapid.Float64Range(0, 0.01), slots, slots)
	day.Tariff = chain.PackTariff(price.Draw(t, "import"), price.Draw(t, "export"), quadratic.Draw(t, "quadratic"))
	day.Band = rapid.SliceOfN(rapid.Int64Range(0, 2000), slots, slots).Draw(t, "band")

	day.Terms.Rule = chain.Rule(rapid.IntRange(0, int(chain.Market)).Draw(t, "rule"))
	if day.Terms.Rule == chain.Market && rapid.Bool().Draw(t, "has prices") {
		day.Prices = chain.PackPrices(price.Draw(t, "agreed"))
	}
	if rapid.Bool().Draw(t, "has a peak charge") {
		day.Terms.PeakPrice = rapid.Uint64Max(10*chain.PriceUnits).Draw(t, "peak price")
		day.PaidPeakW = rapid.Int64Range(0, testConnectionW).Draw(t, "paid peak")
	}
	day.Terms.SlotSeconds = rapid.Uint16Range(60, secondsPerHour).Draw(t, "slot seconds")
	day.Terms.LocalPrice = rapid.Uint64Max(chain.PriceUnits).Draw(t, "local price")
	day.Terms.PenaltyPrice = rapid.Uint64Max(chain.PriceUnits).Draw(t, "penalty price")
	day.Terms.FixedCharge = rapid.Uint64Max(chain.MoneyUnits).Draw(t, "fixed charge")
	day.Terms.RewardShare = rapid.Uint16Max(chain.ShareUnits).Draw(t, "reward share")
	return day
}

func TestEnergyBillsAddUpToWhatTheGridIsOwed(t *testing.T) {
	trimmingError := big.NewRat(1, 1e18)
	rapid.Check(t, func(t *rapid.T) {
		day := drawDay(t)
		sum := whole(0)
		for _, bill := range billsOf(day) {
			sum = add(sum, bill.Energy)
		}

		owed := NewLedger(day).Owed()
		if new(big.Rat).Abs(sub(sum, owed)).Cmp(trimmingError) > 0 {
			t.Errorf("the bills add up to %v, and the grid is owed %v", coins(sum), coins(owed))
		}
	})
}

func TestRewardsNeverExceedPenalties(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		penalties := whole(0)
		rewards := whole(0)
		for _, bill := range billsOf(drawDay(t)) {
			penalties = add(penalties, bill.Penalty)
			rewards = add(rewards, bill.Reward)
		}

		if rewards.Sign() < 0 || rewards.Cmp(penalties) > 0 {
			t.Errorf("the rewards are %v, and the penalties %v", coins(rewards), coins(penalties))
		}
	})
}
