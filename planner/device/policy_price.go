package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

// priceNoise is what rounding can leave of the distance between a price and a mean
// that is equal to it.
const priceNoise = 1e-9

// PriceThreshold is the [Policy] that Marušić et al. compare with; see [Declared] for
// their paper. Batteries charge at full power while the price is under the day's
// mean, and discharge while it is over.
type PriceThreshold struct {
	// Price has one value for each slot of the calendar.
	Price []float64
}

// Runs implements Policy.
func (t *PriceThreshold) Runs(d planner.Device) bool {
	return isBattery(d)
}

func (t *PriceThreshold) decide(p *period) {
	direction := t.direction(p.Calendar, p.Slot)
	for i, d := range p.devices {
		battery, ok := batteryOf(d)
		if ok {
			// The battery cuts this to its rating in that direction.
			p.setpointsKW[i] = direction * max(battery.ChargeKW, battery.DischargeKW)
		}
	}
}

// direction is 1 to charge in a slot, −1 to discharge and 0 to rest.
func (t *PriceThreshold) direction(c *planner.Calendar, slot int) float64 {
	day := c.Day(slot)
	aboveMean := 0.0 // times the number of the day's slots
	for _, price := range t.Price[c.DayStart(day):c.DayStart(day+1)] {
		aboveMean += t.Price[slot] - price
	}

	switch {
	case math.Abs(aboveMean) < priceNoise:
		return 0
	case aboveMean < 0:
		return 1
	default:
		return -1
	}
}
