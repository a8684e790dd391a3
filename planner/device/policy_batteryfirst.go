package device

import "github.com/gridmoot/gridmoot/planner"

// BatteryFirst is the [Policy] that Yamashita compares with; see [Hydrogen] for her
// thesis. Batteries take surplus and deficit. Once they are full, the electrolyser
// goes first until they have fallen by Band. Once they are empty, the fuel cell does
// likewise.
type BatteryFirst struct {
	// Band is a share of the batteries' range, from their MinKWh to their capacity.
	Band float64
}

// fillMargin is the share of their range within which batteries count as full or
// empty. Self-discharge can keep them from ever being quite full.
const fillMargin = 0.02

// The values of a hydrogen device's latch. Each is the sign of the power that it allows.
const (
	hydrogenOff    = 0
	electrolyserOn = 1
	fuelCellOn     = -1
)

// Runs implements Policy.
func (b *BatteryFirst) Runs(d planner.Device) bool {
	_, isHydrogen := d.(*Hydrogen)
	return isHydrogen || isBattery(d)
}

func (b *BatteryFirst) decide(p *period) {
	hours := p.Length.Hours()
	surplusKW := p.surplusKW
	fill, hasBatteries := batteryFill(p)

	for i, d := range p.devices {
		hydrogen, ok := d.(*Hydrogen)
		if !ok {
			continue
		}

		if hasBatteries {
			p.latches[i] = b.nextLatch(p.latches[i], fill)
		} else {
			p.latches[i] = latchFor(surplusKW)
		}

		powerKW := hydrogen.sustainableKW(p.states[i][batteryLevel], hours, surplusKW)
		againstLatch := powerKW*p.latches[i] <= 0
		underMinimum := powerKW > 0 && powerKW < hydrogen.MinChargeKW
		if againstLatch || underMinimum {
			powerKW = 0
		}
		p.setpointsKW[i] = powerKW
		surplusKW -= powerKW
	}

	for i, d := range p.devices {
		battery, ok := batteryOf(d)
		if ok {
			p.setpointsKW[i] = battery.sustainableKW(p.states[i][batteryLevel], hours, surplusKW)
			surplusKW -= p.setpointsKW[i]
		}
	}
}

// batteryFill is the share of all batteries' range that is charged, if they have any range.
func batteryFill(p *period) (fill float64, hasBatteries bool) {
	storedKWh := 0.0
	rangeKWh := 0.0
	for i, d := range p.devices {
		battery, ok := batteryOf(d)
		if ok {
			storedKWh = storedKWh + p.states[i][batteryLevel] - battery.MinKWh
			rangeKWh = rangeKWh + battery.CapacityKWh - battery.MinKWh
		}
	}

	if rangeKWh == 0 {
		return 0, false
	}
	return storedKWh / rangeKWh, true
}

// nextLatch moves a latch by the batteries' fill.
func (b *BatteryFirst) nextLatch(latch, fill float64) float64 {
	switch {
	case fill >= 1-fillMargin:
		return electrolyserOn
	case fill <= fillMargin:
		return fuelCellOn
	case latch == electrolyserOn && fill < 1-b.Band:
		return hydrogenOff
	case latch == fuelCellOn && fill > b.Band:
		return hydrogenOff
	default:
		return latch
	}
}

// latchFor is the latch that lets hydrogen follow a surplus or a deficit by itself.
func latchFor(surplusKW float64) float64 {
	switch {
	case surplusKW > 0:
		return electrolyserOn
	case surplusKW < 0:
		return fuelCellOn
	default:
		return hydrogenOff
	}
}
