package device

import (
	"cmp"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// Surplus is the [Policy] of algorithms 1 to 5 in P. Boudou Perez, Design of an Energy
// Management System for buildings, 2019. A tank at its lower limit heats at full
// power. What is left of the surplus goes to the tanks, the emptiest first, and
// then to the batteries, which also cover a deficit.
type Surplus struct {
	// HysteresisK keeps a tank heating until it is that far above its limit.
	HysteresisK float64
	// Batteries lets the policy run batteries as well as tanks.
	Batteries bool
	// Detailed counts losses, draws and efficiencies.
	Detailed bool
	// Expected, if not nil, is the forecast surplus of loads and generators in a
	// slot. Batteries then ramp toward that of the period's end.
	Expected planner.Series
}

// The values of a tank's latch.
const (
	tankFree       = 0
	tankRecovering = 1 // from its lower limit, at full power
)

// Runs implements Policy.
func (s *Surplus) Runs(d planner.Device) bool {
	_, isTank := d.(*WaterHeater)
	return isTank || s.Batteries && isBattery(d)
}

func (s *Surplus) decide(p *period) {
	surplusKW := s.heatTanks(p)
	if s.Batteries {
		s.runBatteries(p, surplusKW)
	}
}

// freeTank is a tank that may take surplus.
type freeTank struct {
	*WaterHeater
	device int
	fill   float64 // 0 at its lower limit, and 1 at its upper one
}

// heatTanks sets the tanks, and gives the surplus that is left.
func (s *Surplus) heatTanks(p *period) float64 {
	surplusKW := p.surplusKW

	var free []freeTank
	for i, d := range p.devices {
		tank, ok := d.(*WaterHeater)
		if !ok {
			continue
		}

		aboveMinK := p.states[i][tankTemperature] - tank.MinC
		wasRecovering := p.latches[i] == tankRecovering || p.From == 0 // a run starts as if it was
		stillRecovering := wasRecovering && aboveMinK < s.HysteresisK
		if aboveMinK <= 0 || stillRecovering {
			p.latches[i] = tankRecovering
			p.setpointsKW[i] = tank.PowerKW
			surplusKW -= tank.PowerKW
		} else {
			p.latches[i] = tankFree
			free = append(free, freeTank{WaterHeater: tank, device: i, fill: aboveMinK / (tank.MaxC - tank.MinC)})
		}
	}

	slices.SortStableFunc(free, func(a, b freeTank) int { return cmp.Compare(a.fill, b.fill) })
	for _, tank := range free {
		powerKW := max(0, min(surplusKW, tank.PowerKW, s.fillingKW(p, tank)))
		powerKW = tank.afterSwitch(p.states[tank.device], p.Moment, powerKW)
		p.setpointsKW[tank.device] = powerKW
		surplusKW -= powerKW
	}
	return surplusKW
}

// fillingKW is the power that brings a tank to its upper limit by the period's end.
func (s *Surplus) fillingKW(p *period, tank freeTank) float64 {
	eq := tankEquation{decay: 1, perKW: units.WattsPerKW * p.Length.Seconds() / tank.capacityJPerK()}
	if s.Detailed {
		eq = tank.equation(&p.Moment)
	}

	temperatureC := p.states[tank.device][tankTemperature]
	return (tank.MaxC - eq.decay*temperatureC - eq.drift) / eq.perKW
}

// runBatteries lets each battery in turn take what it can of the surplus, and of
// its expected change.
func (s *Surplus) runBatteries(p *period, surplusKW float64) {
	hours := p.Length.Hours()
	changeKW := s.expectedChangeKW(p)

	for i, d := range p.devices {
		battery, ok := batteryOf(d)
		if !ok {
			continue
		}

		model := *battery
		if !s.Detailed {
			model.ChargeEfficiency = 1
			model.DischargeEfficiency = 1
			model.SelfDischargePerH = 0
		}

		levelKWh := p.states[i][batteryLevel]
		startKW := model.sustainableKW(levelKWh, hours, surplusKW)
		endKW := model.sustainableKW(levelKWh, hours, surplusKW+changeKW)
		p.setpointsKW[i] = startKW
		p.rampsKW[i] = endKW - startKW

		surplusKW -= startKW
		changeKW -= p.rampsKW[i]
	}
}

// expectedChangeKW is how much the surplus is forecast to grow by the period's last minute.
func (s *Surplus) expectedChangeKW(p *period) float64 {
	if s.Expected == nil {
		return 0
	}

	lastMinute := p.Until() - time.Minute
	lastSlot := min(int(lastMinute/p.Calendar.Step()), p.Calendar.Slots()-1)
	return s.Expected(lastSlot) - s.Expected(p.Slot)
}
