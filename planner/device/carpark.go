package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

// CarPark is vehicles that are planned as one battery, after Yamashita. They have
// the same efficiencies and wear, and none is charged beyond its target. Its state
// is theirs, one after another.
type CarPark struct {
	Label
	Cars []*EV
	// Names are the cars' within the park.
	Names []string
}

const evStates = 2

func carState(state planner.State, car int) planner.State { return state[evStates*car:][:evStates] }

// Start implements planner.Device.
func (p *CarPark) Start(c *planner.Calendar) (state planner.State) {
	for _, car := range p.Cars {
		state = append(state, car.Start(c)...)
	}
	return state
}

// pooled is a slot of the one battery. Its charge is what all cars have gained
// since the horizon began.
type pooled struct{ chargeKW, dischargeKW, leastKWh, mostKWh float64 }

// pool sums each car's latest and earliest way to its target.
func (p *CarPark) pool(m *planner.Model, state planner.State) []pooled {
	slots := make([]pooled, m.End-m.First)
	for i, car := range p.Cars {
		gain, loss := m.Hours()*car.ChargeKW*car.ChargeEfficiency, m.Hours()*car.DischargeKW/car.DischargeEfficiency
		car.stays(m, carState(state, i), func(first, end int, level, target float64) {
			least, most := level, level
			for slot := first; slot < m.End; slot++ {
				s := &slots[slot-m.First]
				if slot < end {
					s.chargeKW, s.dischargeKW = s.chargeKW+car.ChargeKW, s.dischargeKW+car.DischargeKW
					most = min(most+gain, max(level, car.DepartureKWh))
					least = min(most, max(least-loss, min(level, car.MinKWh), target-float64(end-1-slot)*gain))
				}
				s.leastKWh, s.mostKWh = s.leastKWh+least-level, s.mostKWh+most-level
			}
		})
	}
	return slots
}

// Plan implements planner.Device.
func (p *CarPark) Plan(m *planner.Model, state planner.State) {
	// The sums allow profiles that the cars cannot share out.
	m.Relaxes()
	battery, gained := p.Cars[0].Storage, m.Define(m.First, 0)
	for k, s := range p.pool(m, state) {
		if s.chargeKW == 0 {
			continue
		}
		battery.ChargeKW, battery.DischargeKW = s.chargeKW, s.dischargeKW
		gained = m.Define(m.First+k, 0, append(battery.flow(m, m.First+k), gained.Times(1))...)
		m.Limit(gained, -inf, s.mostKWh)
		m.Aim(gained, s.leastKWh, inf, battery.CapacityKWh/10)
	}
}

// share is a car's part of the park's power, between what it must and can take.
type share struct{ kW, lo, hi, slackH float64 }

func (p *CarPark) shares(state planner.State, at planner.Moment) []share {
	shares := make([]share, len(p.Cars))
	for i, car := range p.Cars {
		own := carState(state, i)
		left := car.departure(own, at) - at.From
		if left < at.Length || car.ChargeKW == 0 {
			continue
		}
		lackKWh := max(0, car.DepartureKWh-own[evLevel]) / car.ChargeEfficiency
		s := share{hi: min(car.ChargeKW, lackKWh/at.Length.Hours()), slackH: max(left.Hours()-lackKWh/car.ChargeKW, 1e-3)}
		s.lo = min(car.Guard(own, at, -car.DischargeKW), s.hi)
		s.kW = max(0, s.lo)
		shares[i] = s
	}
	return shares
}

// shareOut adds charging by 1/slack or discharging by slack, and passes on what a
// car cannot take.
func shareOut(shares []share, kW float64) {
	for range len(shares) {
		weight := func(s share) float64 {
			switch {
			case kW > 0 && s.kW < s.hi:
				return 1 / s.slackH
			case kW < 0 && s.kW > s.lo:
				return s.slackH
			}
			return 0
		}
		total, given := 0.0, 0.0
		for _, s := range shares {
			total += weight(s)
		}
		if total == 0 || math.Abs(kW) < 1e-9 {
			return
		}
		for i, s := range shares {
			shares[i].kW = clamp(s.kW+kW*weight(s)/total, s.lo, s.hi)
			given += shares[i].kW - s.kW
		}
		kW -= given
	}
}

// Step implements planner.Device. A car with no slack charges, whatever the set-point.
func (p *CarPark) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	shares, most := p.shares(state, at), 0.0
	for _, s := range shares {
		setpointKW, most = setpointKW-s.kW, most+s.hi-s.lo
	}
	shareOut(shares, clamp(setpointKW, -most, most))
	out := planner.Outcome{HasLevel: true, Details: make([]float64, 0, 2*len(p.Cars))}
	for i, car := range p.Cars {
		own := carState(state, i)
		one := car.Step(own, at, shares[i].kW)
		if out.PowerKW, out.Cost = out.PowerKW+one.PowerKW, out.Cost+one.Cost; car.departure(own, at) >= at.Until() {
			out.Level += own[evLevel]
		}
		out.Details = append(out.Details, one.PowerKW, one.Level)
		within(&out, p.Names[i], one.Misses)
	}
	return out
}

// Details implements planner.Detailed.
func (p *CarPark) Details() (names []string) {
	for _, name := range p.Names {
		names = append(names, name+".power_kw", name+".charge_kwh")
	}
	return names
}

// Rule implements Ruled.
func (p *CarPark) Rule(planner.State, planner.Moment, float64, float64) float64 { return inf }
