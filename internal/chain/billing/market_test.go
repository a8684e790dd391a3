package billing

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// marketDay has one agreed price for each slot.
func marketDay(agreed []float64, members ...member) *chain.Day {
	day := newDay(members...)
	day.Terms.Rule = chain.Market
	day.Prices = chain.PackPrices(agreed)
	return day
}

// The plan is balanced at 0.15. The second member helps with 1 kWh, whichever way the first one errs.
func TestMarketPaysForHelpAtTheRealTimePrice(t *testing.T) {
	short := marketDay([]float64{0.15}, strays(4000, 8000), strays(2000, 1000), exact(-6000))
	wantEnergy(t, short, 4*0.15+4*0.30, 2*0.15-1*0.30, -6*0.15)

	long := marketDay([]float64{0.15}, strays(4000, 0), strays(2000, 3000), exact(-6000))
	wantEnergy(t, long, 4*0.15-4*0.10, 2*0.15+1*0.10, -6*0.15)
}

// At 5 kW the marginal price is 0.40, and the grid is owed 1.75. So 0.25 is left over.
func TestMarketSharesWhatIsLeftOverEqually(t *testing.T) {
	day := marketDay([]float64{0.40}, exact(4000), exact(1000))
	day.Tariff = chain.PackTariff([]float64{0.30}, []float64{0.10}, []float64{0.01})
	wantEnergy(t, day, 4*0.40-0.125, 1*0.40-0.125)
}

// The rounds have put the peak's price of 2 on the second slot. The first member then adds 1 kW to it.
func TestMarketChargesThePeakToThoseWhoPlannedAndRaisedIt(t *testing.T) {
	day := marketDay([]float64{0.30, 2.30},
		member{baselineW: []int64{1000, 1000}, usedW: []int64{1000, 2000}}, exact(0, 3000))
	day.Terms.PeakPrice = 2 * chain.PriceUnits
	wantEnergy(t, day, 0.30+2*2.30, 3*2.30)
}

// Earlier days have paid for all but 0.5 kW of the peak, so only that is shared.
func TestPassingAPaidPeakMovesNoMoreThanItsRise(t *testing.T) {
	for _, rule := range []chain.Rule{chain.Daily, chain.PerSlot, chain.Market} {
		day := newDay(exact(9000), exact(1000))
		day.Terms.Rule = rule
		day.Terms.PeakPrice = 10 * chain.PriceUnits
		day.PaidPeakW = 9500
		wantEnergy(t, day, 9*0.30+4.5, 1*0.30+0.5)
	}
}

// The others keep to their plans. The member uses the same, whatever baseline it signs.
func TestFalseBaselineGainsNothingAgainstMembersThatKeepTheirPlans(t *testing.T) {
	const slots = 3
	profile := rapid.SliceOfN(rapid.Int64Range(-testConnectionW/2, testConnectionW/2), slots, slots)
	rapid.Check(t, func(t *rapid.T) {
		usedW := profile.Draw(t, "used")
		falseW := profile.Draw(t, "false baseline")
		others := rapid.SliceOfN(rapid.Map(profile, func(watts []int64) member { return exact(watts...) }), 1, 4).
			Draw(t, "others")
		quadratic := rapid.Float64Range(0, 0.01).Draw(t, "quadratic")

		// The rounds end on the marginal price at the true total.
		agreed := slices.Repeat([]float64{0.10}, slots)
		for slot, totalW := range newDay(append(others, exact(usedW...))...).Plan {
			if totalW > 0 {
				agreed[slot] = 0.30 + 2*quadratic*float64(totalW)/1000
			}
		}
		billWith := func(baselineW []int64) float64 {
			day := marketDay(agreed, append([]member{{baselineW: baselineW, usedW: usedW}}, others...)...)
			flat := func(price float64) []float64 { return slices.Repeat([]float64{price}, slots) }
			day.Tariff = chain.PackTariff(flat(0.30), flat(0.10), flat(quadratic))
			return coins(total(day))
		}

		const priceRounding = 1e-7
		if billWith(falseW) < billWith(usedW)-priceRounding {
			t.Errorf("the false baseline costs %v, and the true one %v", billWith(falseW), billWith(usedW))
		}
	})
}
