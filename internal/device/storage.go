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
}

func (s *Storage) retention(hours float64) float64 {
	if s.SelfDischargePerH == 0 {
		return 1
	}
	return math.Pow(1-s.SelfDischargePerH, hours)
}

// plan models the slots [first, end) from a level, to end at target or more.
func (s *Storage) plan(m *planner.Model, first, end int, levelKWh, targetKWh float64) {
	hours := m.Hours()
	kept := s.retention(hours)
	lossless := s.ChargeEfficiency == 1 && s.DischargeEfficiency == 1 && s.MinChargeKW == 0
	level := m.Define(first, levelKWh)
	lowest, highest := levelKWh, levelKWh
	for slot := first; slot < end; slot++ {
		switch {
		case lossless || s.DischargeKW == 0:
			power := m.Decide(slot, -s.DischargeKW, s.ChargeKW)
			m.ZeroOrAtLeast(power, s.MinChargeKW)
			m.Draw(slot, 0, power.Times(1))
			level = m.Define(slot, 0, level.Times(kept), power.Times(hours*s.ChargeEfficiency))
		default:
			in, out := m.Decide(slot, 0, s.ChargeKW), m.Decide(slot, 0, s.DischargeKW)
			m.ZeroOrAtLeast(in, s.MinChargeKW)
			m.Exclusive(in, out)
			m.Draw(slot, 0, in.Times(1), out.Times(-1))
			level = m.Define(slot, 0, level.Times(kept), in.Times(hours*s.ChargeEfficiency), out.Times(-hours/s.DischargeEfficiency))
		}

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

// step charges or discharges, and returns the power that the cells allowed.
func (s *Storage) step(levelKWh *float64, hours, setpointKW float64) float64 {
	level := *levelKWh * s.retention(hours)
	power := clamp(setpointKW, -s.DischargeKW, s.ChargeKW)
	if power > 0 && power < s.MinChargeKW {
		power = s.MinChargeKW * math.Round(power/s.MinChargeKW)
	}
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
