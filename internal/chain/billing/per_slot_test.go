package billing

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// Shared power is priced at 0.20. In the first slot 3 kWh are shared, so a kWh is bought at (0.90 + 0.60) / 6 = 0.25
// and sold at 0.20. In the second 2 kWh are, so it is bought at 0.20 and sold at (0.30 + 0.40) / 5 = 0.14.
func TestPerSlotPricesEachSlotByItself(t *testing.T) {
	day := twoSlotDay()
	day.Terms.Rule = chain.PerSlot
	wantEnergy(t, day, 4*0.25+2*0.20+0.10, 2*0.25+0.10, -3*0.20-5*0.14+0.10)
}

func TestPerSlotPaysTheMiddlePriceForPowerThatNeighboursUse(t *testing.T) {
	day := newDay(exact(5000), exact(-2000))
	day.Terms.Rule = chain.PerSlot
	wantEnergy(t, day, 3*0.30+2*0.20, -2*0.20)
}
