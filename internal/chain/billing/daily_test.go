package billing

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// A kWh is bought at (0.90 + 8 × 0.02) / 8 = 0.1325, and sold at 0.30 / 8 + 0.02 = 0.0575.
func TestDailyPricesTheWholeDayAlike(t *testing.T) {
	wantEnergy(t, twoSlotDay(), 6*0.1325+0.10, 2*0.1325+0.10, -8*0.0575+0.10)
}

func TestDailyPaysNoLocalPriceOnADayWithoutImports(t *testing.T) {
	day := newDay(exact(-2000), exact(-1000))
	day.Terms.LocalPrice = 0.02 * chain.PriceUnits
	wantEnergy(t, day, -0.20, -0.10)
}

func TestDailyPaysNothingForPowerThatNeighboursUse(t *testing.T) {
	wantEnergy(t, newDay(exact(5000), exact(-2000)), 0.90, 0)
}
