package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

// liveReserveDivisor shrinks the reserve while the day is lived. Tracking may use
// most of it, and the rest is kept for what changes within a slot.
const liveReserveDivisor = 5

// waryShare is the part of the reserve that a wary plan keeps at both limits. Such a plan
// seeks the limits for money, where a little more cold or sun would be felt.
const waryShare = 0.5

// Comfort is a temperature's targets. MinC and MaxC hold at the end of each slot,
// and FinalC is the least at the end of a plan. An absent MinC or FinalC is −Inf,
// and an absent MaxC is +Inf.
type Comfort struct {
	MinC, MaxC, FinalC float64
	// ReserveK is what a plan keeps above MinC, for tracking to draw on.
	ReserveK float64
	// Cooled puts the reserve under MaxC, and makes FinalC the highest at the end.
	Cooled bool
}

func (c Comfort) hasFinal() bool {
	return !math.IsInf(c.FinalC, 0)
}

// finalRange is the temperatures that meet FinalC.
func (c Comfort) finalRange() (lo, hi float64) {
	if c.Cooled && c.hasFinal() {
		return -inf, c.FinalC
	}
	if c.hasFinal() {
		return c.FinalC, inf
	}
	return -inf, inf
}

// finalMissK is how far a temperature is from meeting FinalC.
func (c Comfort) finalMissK(temperatureC float64) float64 {
	lo, hi := c.finalRange()
	return max(0, lo-temperatureC, temperatureC-hi)
}

// plannedRange is the range that a plan aims for at the end of a slot.
func (c Comfort) plannedRange(m *planner.Model, slot int) (lo, hi float64) {
	reserveK := c.keptReserveK(m, slot)
	marginK := 0.0
	if m.IsWary() {
		marginK = min(waryShare*c.ReserveK, c.MaxC-c.MinC-c.ReserveK)
	}

	lo, hi = c.MinC+reserveK, c.MaxC-marginK
	if c.Cooled {
		lo, hi = c.MinC+marginK, c.MaxC-reserveK
	}
	if endTargetsHold(m, slot) && !m.MayEndShort() {
		finalLo, finalHi := c.finalRange()
		return max(lo, finalLo), min(hi, finalHi)
	}
	return lo, hi
}

// keptReserveK is as much of the reserve as a plan must keep at the end of a slot.
func (c Comfort) keptReserveK(m *planner.Model, slot int) float64 {
	switch {
	case !m.MayUseReserve(slot):
		return c.ReserveK
	case m.IsWary():
		return waryShare * c.ReserveK
	default:
		return c.ReserveK / liveReserveDivisor
	}
}

// chargeReserve prices a temperature at the end of a slot for being in the reserve.
func (c Comfort) chargeReserve(m *planner.Model, slot int, temperature planner.Var, kWhPerK float64) {
	if !m.MayUseReserve(slot) || c.ReserveK == 0 {
		return
	}
	if c.Cooled {
		m.ChargeReserve(temperature, -inf, c.MaxC-c.ReserveK, kWhPerK)
	} else {
		m.ChargeReserve(temperature, c.MinC+c.ReserveK, inf, kWhPerK)
	}
}

// misses lists the targets that a temperature misses at the end of a moment.
func (c Comfort) misses(at planner.Moment, temperatureC float64) []planner.Miss {
	if !at.EndsSlot() {
		return nil
	}

	var misses []planner.Miss
	check := func(limit string, byK float64) {
		if byK > noticeableK {
			misses = append(misses, planner.Miss{Limit: limit, By: byK, Unit: "K"})
		}
	}

	check("min_c", c.MinC-temperatureC)
	check("max_c", temperatureC-c.MaxC)
	if at.EndsRun() {
		check("final_c", c.finalMissK(temperatureC))
	}
	return misses
}
