package billing

import (
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// fined is a member's penalty and reward, in coins.
type fined struct{ penalty, reward float64 }

// finedDay has a band of 1 kW and a penalty price of 0.40, of which half is paid as a reward.
func finedDay(members ...member) *chain.Day {
	day := newDay(members...)
	day.Terms.PenaltyPrice = 0.40 * chain.PriceUnits
	day.Terms.RewardShare = 0.5 * chain.ShareUnits
	day.Band = slices.Repeat([]int64{1000}, len(day.Band))
	return day
}

// strays is a member on a day of one slot.
func strays(baselineW, usedW int64) member {
	return member{baselineW: []int64{baselineW}, usedW: []int64{usedW}}
}

func wantFines(t *testing.T, day *chain.Day, want ...fined) {
	t.Helper()
	var got []fined
	for _, bill := range billsOf(day) {
		got = append(got, fined{penalty: coins(bill.Penalty), reward: coins(bill.Reward)})
	}
	if !slices.Equal(got, want) {
		t.Errorf("the fines are %+v, want %+v", got, want)
	}
}

// The example of docs/settlement.md: a quarter-hour that is 4 kW over, at a rate of 0.40 × 3/4 = 0.30.
func TestFinesOfTheWorkedExample(t *testing.T) {
	day := finedDay(strays(4000, 8000), strays(3000, 5000), strays(3000, 1000))
	day.Terms.SlotSeconds = secondsPerHour / 4
	wantFines(t, day, fined{penalty: 0.30}, fined{penalty: 0.15}, fined{reward: 0.075})
}

func TestUsingTooLittleIsFinedLikeUsingTooMuch(t *testing.T) {
	day := finedDay(strays(5000, 0), strays(0, 1000))
	wantFines(t, day, fined{penalty: 5 * 0.30}, fined{reward: 1 * 0.15})
}

func TestNobodyIsFinedInsideTheBand(t *testing.T) {
	day := finedDay(strays(0, 6000), strays(0, -5000))
	wantFines(t, day, fined{}, fined{})
}

func TestSlotsDoNotCancel(t *testing.T) {
	day := finedDay(member{baselineW: []int64{0, 0}, usedW: []int64{4000, -4000}})
	wantFines(t, day, fined{penalty: 8 * 0.30})
}

// The third member leans 16 kW against an error of 4 kW, on a connection of 10 kW.
func TestRewardCountsAtMostTheConnection(t *testing.T) {
	day := finedDay(strays(0, 10_000), strays(0, 10_000), strays(8000, -8000))
	wantFines(t, day, fined{penalty: 10 * 0.30}, fined{penalty: 10 * 0.30}, fined{reward: 10 * 0.15})
}

func TestCoverMovesTheFine(t *testing.T) {
	day := finedDay(strays(0, 4000), strays(0, 0))
	cover := chain.Pack([]int64{3000})
	day.Entries[0].Transfers = []chain.Transfer{{Taken: true, Watts: cover}}
	day.Entries[1].Transfers = []chain.Transfer{{Taken: false, Watts: cover}}
	wantFines(t, day, fined{penalty: 1 * 0.30}, fined{penalty: 3 * 0.30})
}

// The member could have strayed by 11 kWh and 12 kWh. The dearest price is the 0.50 that exporting costs in the second
// slot. The members export 5 kWh in all.
func TestMissingStatementForfeitsTheMostThatItCouldHide(t *testing.T) {
	day := finedDay(exact(1000, -2000), exact(0, -3000))
	day.Tariff = chain.PackTariff([]float64{0.30, 0.30}, []float64{0.10, -0.50}, []float64{0, 0})
	day.Terms.LocalPrice = 0.02 * chain.PriceUnits
	day.Version = 1
	day.Entries[0].Missing = true
	wantFines(t, day, fined{penalty: 23*(0.50+0.02+2*0.40) + 5*0.02}, fined{})
}

// Cover has raised the member's promise, so its baseline leans against the community's error. It could have strayed by
// 10 kWh, on top of the 4 kW that its neighbour imports.
func TestMissingStatementEarnsNoReward(t *testing.T) {
	day := finedDay(exact(0), strays(0, 4000))
	day.Tariff = chain.PackTariff([]float64{0.30}, []float64{0.10}, []float64{0.01})
	cover := chain.Pack([]int64{1000})
	day.Entries[0].Transfers = []chain.Transfer{{Taken: true, Watts: cover}}
	day.Entries[1].Transfers = []chain.Transfer{{Taken: false, Watts: cover}}
	day.Version = 1
	day.Entries[0].Missing = true
	wantFines(t, day, fined{penalty: 10 * (0.30 + 14*0.01 + 2*0.40)}, fined{penalty: 5 * 0.30})
}
