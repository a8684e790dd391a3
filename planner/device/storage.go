package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

// Storage is the cells and converter of a battery or a vehicle.
type Storage struct {
	CapacityKWh, MinKWh                   float64
	ChargeKW, DischargeKW, MinChargeKW    float64
	ChargeEfficiency, DischargeEfficiency float64
	SelfDischargePerH                     float64
	// ChargeWear and DischargeWear are money per kWh at the meter.
	ChargeWear, DischargeWear float64
	// LocalOnly forbids charging from the grid and discharging into it.
	LocalOnly bool

	// likelyKW, if set, makes a plan use one efficiency in each slot, that of the
	// likely direction. The charge is then never under-estimated, and no room can
	// be made by charging and discharging at once.
	likelyKW planner.Series
}

const wattKW = 1e-3

func (s *Storage) retention(hours float64) float64 {
	if s.SelfDischargePerH == 0 {
		return 1
	}
	return math.Pow(1-s.SelfDischargePerH, hours)
}

// flow adds a slot's power, and gives the energy that it adds to the cells.
func (s *Storage) flow(m *planner.Model, slot int) []planner.Term {
	hours, lossless, efficiency := m.Hours(), s.ChargeEfficiency == 1 && s.DischargeEfficiency == 1, s.ChargeEfficiency
	if s.likelyKW != nil && s.likelyKW(slot) < 0 {
		efficiency = 1 / s.DischargeEfficiency
	}
	if s.likelyKW != nil || !s.LocalOnly && (s.DischargeKW == 0 || lossless && s.MinChargeKW == 0 && s.ChargeWear+s.DischargeWear == 0) {
		power := m.Decide(slot, -s.DischargeKW, s.ChargeKW)
		m.ZeroOrAtLeast(power, s.MinChargeKW)
		m.Charge(power, hours*s.ChargeWear)
		m.Draw(slot, 0, power.Times(1))
		return []planner.Term{power.Times(hours * efficiency)}
	}
	var in, out planner.Var
	if s.LocalOnly {
		in, out = s.decideLocally(m, slot)
	} else {
		in, out = m.Decide(slot, 0, s.ChargeKW), m.Decide(slot, 0, s.DischargeKW)
		m.ZeroOrAtLeast(in, s.MinChargeKW)
	}
	m.Exclusive(in, out)
	m.Charge(in, hours*s.ChargeWear)
	m.Charge(out, hours*s.DischargeWear)
	m.Draw(slot, 0, in.Times(1), out.Times(-1))
	return []planner.Term{in.Times(hours * s.ChargeEfficiency), out.Times(-hours / s.DischargeEfficiency)}
}

// decideLocally lets the store charge only from the surplus of the devices before
// it, and serve only their demand.
func (s *Storage) decideLocally(m *planner.Model, slot int) (in, out planner.Var) {
	others := m.Net(slot)
	lo, hi := m.Range(others)
	// side gives the flow that moves the meter, by sign, up to 0 and no further.
	side := func(sign, ratedKW, leastKW, roomKW, beyondKW float64) planner.Var {
		if roomKW < max(leastKW, wattKW) {
			return m.Decide(slot, 0, 0)
		}
		flow := m.Decide(slot, 0, min(ratedKW, roomKW))
		m.ZeroOrAtLeast(flow, leastKW)
		if hi > lo {
			meter := m.Define(slot, 0, others.Times(sign), flow.Times(1))
			// The other devices may go to the grid, but only while this side rests.
			if m.Limit(meter, -inf, max(0, beyondKW)); beyondKW > wattKW {
				m.Exclusive(flow, meter)
			}
		}
		return flow
	}
	return side(1, s.ChargeKW, s.MinChargeKW, -lo, hi), side(-1, s.DischargeKW, 0, hi, -lo)
}

// plan models the slots [first, end) from a level, to end at target or more.
func (s *Storage) plan(m *planner.Model, first, end int, levelKWh, targetKWh float64) {
	hours := m.Hours()
	kept := s.retention(hours)
	level := m.Define(first, levelKWh)
	lowest, highest := levelKWh, levelKWh
	for slot := first; slot < end; slot++ {
		level = m.Define(slot, 0, append([]planner.Term{level.Times(kept)}, s.flow(m, slot)...)...)

		// A limit that cannot be reached would only slow the solver.
		lowest = kept*lowest - hours*s.DischargeKW/s.DischargeEfficiency
		highest = kept*highest + hours*s.ChargeKW*s.ChargeEfficiency
		if lowest < 0 {
			m.Limit(level, 0, inf)
		}
		if highest > s.CapacityKWh && (s.DischargeKW > 0 || kept < 1 || slot == end-1) {
			m.Limit(level, -inf, s.CapacityKWh)
		}
		least := s.MinKWh
		if slot == end-1 {
			least = max(least, targetKWh)
		}
		if least > max(lowest, 0) {
			m.Aim(level, least, inf, s.CapacityKWh/10)
		}
	}
}

// convert is the power that the converter makes of a set-point.
func (s *Storage) convert(at planner.Moment, setpointKW float64) float64 {
	power := clamp(setpointKW, -s.DischargeKW, s.ChargeKW)
	if power > 0 && power < s.MinChargeKW {
		power = s.MinChargeKW * math.Round(power/s.MinChargeKW)
	}
	switch surplus := -at.OthersKW; {
	case !s.LocalOnly:
		return power
	case power > 0 && surplus+2*wattKW < s.MinChargeKW:
		return 0
	default:
		return clamp(power, min(0, surplus), max(0, surplus))
	}
}

func (s *Storage) wear(at planner.Moment, powerKW float64) float64 {
	return at.Length.Hours() * max(powerKW*s.ChargeWear, -powerKW*s.DischargeWear)
}

// step charges or discharges, and returns the power that the cells allowed.
func (s *Storage) step(levelKWh *float64, at planner.Moment, setpointKW float64) float64 {
	hours := at.Length.Hours()
	level, power := *levelKWh*s.retention(hours), s.convert(at, setpointKW)
	if power > 0 {
		power = min(power, max(0, s.CapacityKWh-level)/(hours*s.ChargeEfficiency))
		level += hours * power * s.ChargeEfficiency
	} else {
		power = max(power, -level*s.DischargeEfficiency/hours)
		level += hours * power / s.DischargeEfficiency
	}
	*levelKWh = max(0, level)
	return power
}

func (s *Storage) check(out *planner.Outcome, limit string, shortKWh float64) {
	if shortKWh > noticeableShare*s.CapacityKWh {
		out.Misses = append(out.Misses, planner.Miss{Limit: limit, By: shortKWh, Unit: "kWh"})
	}
}

func (s *Storage) local() bool { return s.LocalOnly }

// Precedence orders a building's devices: stores that keep to the surplus come
// after all others.
func Precedence(d planner.Device) int {
	if s, ok := d.(interface{ local() bool }); ok && s.local() {
		return 1
	}
	return 0
}
