package device

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// Surplus is Boudou's algorithms 1 to 5. A tank at its lower limit heats at full
// power. What is left of the surplus goes to the tanks, the emptiest first, and
// then to the batteries, which also cover a deficit.
type Surplus struct {
	// HysteresisK keeps a tank heating until it is that far above its limit.
	HysteresisK float64
	Batteries   bool
	// Detailed counts losses, draws and efficiencies.
	Detailed bool
	// Expected, if not nil, is the forecast surplus of loads and generators in a
	// slot. Batteries then ramp toward that of the period's end.
	Expected planner.Series
}

// Runs implements Policy.
func (s *Surplus) Runs(d planner.Device) bool {
	_, tank := d.(*WaterHeater)
	return tank || s.Batteries && cells(d) != nil
}

// Decide implements Policy.
func (s *Surplus) Decide(r *Reading) {
	surplus, change := s.heatTanks(r), 0.0
	if s.Expected != nil {
		change = s.Expected(min(int((r.Until()-time.Minute)/r.Calendar.Step()), r.Calendar.Slots()-1)) - s.Expected(r.Slot)
	}
	for i, d := range r.Devices {
		if cells(d) == nil || !s.Batteries {
			continue
		}
		model := cells(d).Storage
		if !s.Detailed {
			model.ChargeEfficiency, model.DischargeEfficiency, model.SelfDischargePerH = 1, 1, 0
		}
		now, then := model.allowed(r.States[i][0], r.Length.Hours(), surplus), model.allowed(r.States[i][0], r.Length.Hours(), surplus+change)
		r.SetpointsKW[i], r.RampsKW[i] = now, then-now
		surplus, change = surplus-now, change-(then-now)
	}
}

// heatTanks gives the surplus that is left.
func (s *Surplus) heatTanks(r *Reading) float64 {
	surplus := r.SurplusKW
	var free []int
	for i, d := range r.Devices {
		w, ok := d.(*WaterHeater)
		if !ok {
			continue
		}
		if above := r.States[i][0] - w.MinC; above <= 0 || above < s.HysteresisK && (r.Latches[i] == 1 || r.From == 0) {
			r.Latches[i], r.SetpointsKW[i], surplus = 1, w.PowerKW, surplus-w.PowerKW
		} else {
			r.Latches[i], free = 0, append(free, i)
		}
	}
	fill := func(i int) float64 {
		w := r.Devices[i].(*WaterHeater)
		return (r.States[i][0] - w.MinC) / (w.MaxC - w.MinC)
	}
	slices.SortStableFunc(free, func(a, b int) int { return cmp.Compare(fill(a), fill(b)) })
	for _, i := range free {
		w := r.Devices[i].(*WaterHeater)
		decay, perKW, drift := 1.0, 1000*r.Length.Seconds()/(waterJPerLK*w.VolumeL), 0.0
		if s.Detailed {
			decay, perKW, drift = w.equation(r.Moment)
		}
		r.SetpointsKW[i] = max(0, min(surplus, w.PowerKW, (w.MaxC-decay*r.States[i][0]-drift)/perKW))
		surplus -= r.SetpointsKW[i]
	}
	return surplus
}

// PriceThreshold is Marušić's baseline: batteries charge at full power while the
// price is under the day's mean, and discharge while it is over.
type PriceThreshold struct{ Price []float64 }

// Runs implements Policy.
func (p *PriceThreshold) Runs(d planner.Device) bool { return cells(d) != nil }

// Decide implements Policy.
func (p *PriceThreshold) Decide(r *Reading) {
	day, above := r.Calendar.Day(r.Slot), 0.0
	for _, price := range p.Price[r.Calendar.DayStart(day):r.Calendar.DayStart(day+1)] {
		above += p.Price[r.Slot] - price
	}
	if math.Abs(above) < 1e-9 {
		above = 0 // what rounding leaves of a price that is the mean
	}
	for i, d := range r.Devices {
		if b := cells(d); b != nil {
			r.SetpointsKW[i] = float64(cmp.Compare(0, above)) * max(b.ChargeKW, b.DischargeKW)
		}
	}
}

// BatteryFirst is Yamashita's baseline. Batteries take surplus and deficit. Once
// they are full, the electrolyser goes first until they have fallen by Band, a
// share of their range; once they are empty, the fuel cell does likewise.
type BatteryFirst struct{ Band float64 }

// Runs implements Policy.
func (b *BatteryFirst) Runs(d planner.Device) bool {
	_, hydrogen := d.(*Hydrogen)
	return hydrogen || cells(d) != nil
}

// Decide implements Policy.
func (b *BatteryFirst) Decide(r *Reading) {
	const edge = 0.02
	var storedKWh, rangeKWh float64
	for i, d := range r.Devices {
		if c := cells(d); c != nil {
			storedKWh, rangeKWh = storedKWh+r.States[i][0]-c.MinKWh, rangeKWh+c.CapacityKWh-c.MinKWh
		}
	}
	surplus := r.SurplusKW
	for i, d := range r.Devices {
		h, ok := d.(*Hydrogen)
		if !ok {
			continue
		}
		latch := &r.Latches[i]
		switch fill := storedKWh / rangeKWh; {
		case rangeKWh == 0:
			*latch = float64(cmp.Compare(surplus, 0))
		case fill >= 1-edge:
			*latch = 1
		case fill <= edge:
			*latch = -1
		case *latch > 0 && fill < 1-b.Band, *latch < 0 && fill > b.Band:
			*latch = 0
		}
		kW := h.allowed(r.States[i][0], r.Length.Hours(), surplus)
		if kW**latch <= 0 || kW > 0 && kW < h.MinChargeKW {
			kW = 0
		}
		r.SetpointsKW[i], surplus = kW, surplus-kW
	}
	for i, d := range r.Devices {
		if c := cells(d); c != nil {
			r.SetpointsKW[i] = c.allowed(r.States[i][0], r.Length.Hours(), surplus)
			surplus -= r.SetpointsKW[i]
		}
	}
}

// GivenSurplusKW is the power of generators less that of loads.
func GivenSurplusKW(devices []planner.Device, slot int, c planner.Conditions) (kW float64) {
	for _, d := range devices {
		switch d := d.(type) {
		case *Load:
			kW -= d.power(slot, c)
		case *Generator:
			kW += d.Available(slot, c)
		}
	}
	return kW
}
