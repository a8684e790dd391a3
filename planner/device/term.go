package device

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
)

// Term is a member's own contract for the power at its meter. It draws nothing,
// and comes after the devices that do.
type Term interface {
	planner.Device
	// Settle closes a slot at the meter's mean power.
	Settle(state planner.State, at planner.Moment, meanKW float64) planner.Outcome
}

// A term's state starts with the slot's mean power so far.
type metered struct{}

// Start implements planner.Device.
func (metered) Start(*planner.Calendar) planner.State { return make(planner.State, 3) }

func meter(t Term, state planner.State, at planner.Moment) planner.Outcome {
	if state[0] += at.OthersKW * (float64(at.Length) / float64(at.Calendar.Step())); !at.EndsSlot() {
		return planner.Outcome{}
	}
	meanKW := state[0]
	state[0] = 0
	return t.Settle(state, at, meanKW)
}

// EnergyCharge is a price on the member's own imports.
type EnergyCharge struct {
	Label
	metered
	PerKWh planner.Series
}

// Plan implements planner.Device.
func (e *EnergyCharge) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End && m.Costs; slot++ {
		m.ChargeOutside(m.Net(slot), -inf, 0, m.Hours()*e.PerKWh(slot))
	}
}

// Step implements planner.Device.
func (e *EnergyCharge) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	return meter(e, state, at)
}

// Settle implements Term.
func (e *EnergyCharge) Settle(_ planner.State, at planner.Moment, meanKW float64) planner.Outcome {
	return planner.Outcome{Cost: at.Calendar.Step().Hours() * e.PerKWh(at.Slot) * max(0, meanKW)}
}

// DemandCharge is a price on each month's highest import within a period. A plan
// pays only for what it adds to the peak so far, thesis (5.10) to (5.12).
type DemandCharge struct {
	Label
	metered
	PerKW      float64
	During     func(slot int) bool
	ExpectedKW float64
	// Naive plans pay for the whole of the horizon's peak, whenever it is.
	Naive bool
}

// The rest of a demand charge's state.
const (
	peakKW = iota + 1
	peakMonth
)

func month(c *planner.Calendar, slot int) float64 {
	year, month, _ := c.Time(slot).Date()
	return float64(12*year + int(month))
}

// Plan implements planner.Device.
func (d *DemandCharge) Plan(m *planner.Model, state planner.State) {
	var nets []planner.Var
	var slots []int
	for slot := m.First; slot < m.End && m.Costs; slot++ {
		if d.Naive || d.During(slot) {
			nets, slots = append(nets, m.Net(slot)), append(slots, slot)
		}
		now := month(m.Calendar, slot)
		if len(nets) == 0 || slot+1 < m.End && (d.Naive || month(m.Calendar, slot+1) == now) {
			continue
		}
		paidKW, mostKW := d.ExpectedKW, 0.0
		if d.Naive {
			paidKW = 0
		} else if state[peakMonth] == now {
			paidKW = max(paidKW, state[peakKW])
		}
		for _, net := range nets {
			_, hi := m.Range(net)
			mostKW = max(mostKW, hi-paidKW)
		}
		// The room on top keeps a plan at full power off the bound.
		rise := m.Decide(slots[0], 0, 2*mostKW)
		m.Charge(rise, d.PerKW)
		for k, net := range nets {
			m.Limit(m.Define(slots[k], 0, net.Times(1), rise.Times(-1)), -inf, paidKW)
		}
		nets, slots = nil, nil
	}
}

// Step implements planner.Device.
func (d *DemandCharge) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	return meter(d, state, at)
}

// Settle implements Term.
func (d *DemandCharge) Settle(state planner.State, at planner.Moment, meanKW float64) planner.Outcome {
	if now := month(at.Calendar, at.Slot); state[peakMonth] != now {
		state[peakKW], state[peakMonth] = 0, now
	}
	before := state[peakKW]
	if d.During(at.Slot) {
		state[peakKW] = max(before, meanKW)
	}
	return planner.Outcome{Cost: d.PerKW * (state[peakKW] - before)}
}

// Declared is a price on leaving a declared profile, Marušić's (9). With a
// Request it is his (10): it counts only where the request is not 0, which moves
// the profile and is rewarded.
type Declared struct {
	Label
	metered
	DeclaredKW, PerKWh      planner.Series
	RequestKW, RewardPerKWh planner.Series // nil for none
}

// terms gives a slot's target, and per hour the price of a kW off it and the reward.
func (d *Declared) terms(slot int) (targetKW, price, reward float64) {
	if d.RequestKW == nil {
		return d.DeclaredKW(slot), d.PerKWh(slot), 0
	}
	if request := d.RequestKW(slot); request != 0 {
		return d.DeclaredKW(slot) + request, d.PerKWh(slot), d.RewardPerKWh(slot) * math.Abs(request)
	}
	return 0, 0, 0
}

// Plan implements planner.Device.
func (d *Declared) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End && m.Costs; slot++ {
		target, price, reward := d.terms(slot)
		m.ChargeOutside(m.Net(slot), target, target, m.Hours()*price)
		m.Charge(m.Define(slot, -reward), m.Hours())
	}
}

// Step implements planner.Device.
func (d *Declared) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	return meter(d, state, at)
}

// Settle implements Term.
func (d *Declared) Settle(_ planner.State, at planner.Moment, meanKW float64) planner.Outcome {
	target, price, reward := d.terms(at.Slot)
	return planner.Outcome{Cost: at.Calendar.Step().Hours() * (price*math.Abs(meanKW-target) - reward)}
}

// ConnectionLimit keeps the meter within two powers. It is soft, because a given
// load can pass it, but it comes before comfort.
type ConnectionLimit struct {
	Label
	metered
	ImportKW, ExportKW float64
}

// HeadroomKW is what a building's connection limits leave above its set-points.
func HeadroomKW(devices []planner.Device, setpoints []float64) float64 {
	limit, net := inf, 0.0
	for i, d := range devices {
		if c, ok := d.(*ConnectionLimit); ok {
			limit = min(limit, c.ImportKW)
		}
		net += setpoints[i]
	}
	return max(0, limit-net)
}

// Hold keeps a power within the limit.
func (c *ConnectionLimit) Hold(m *planner.Model, net planner.Var) {
	const unitKW = 0.01
	m.Aim(net, -c.ExportKW, c.ImportKW, unitKW)
}

// Plan implements planner.Device.
func (c *ConnectionLimit) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End; slot++ {
		c.Hold(m, m.Net(slot))
	}
}

// Step implements planner.Device.
func (c *ConnectionLimit) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	return meter(c, state, at)
}

// Settle implements Term.
func (c *ConnectionLimit) Settle(_ planner.State, _ planner.Moment, meanKW float64) planner.Outcome {
	misses := []planner.Miss{{Limit: "import_kw", By: meanKW - c.ImportKW, Unit: "kW"}, {Limit: "export_kw", By: -meanKW - c.ExportKW, Unit: "kW"}}
	return planner.Outcome{Misses: slices.DeleteFunc(misses, func(m planner.Miss) bool { return m.By < wattKW })}
}

// SelfConsumption pays a premium on generation that is not exported, and charges
// for each kWh by which the run's exports so far pass what the target leaves.
type SelfConsumption struct {
	Label
	metered
	Target, PerKWh, PremiumPerKWh float64
	// Generation is the power of the member's generators, which are not curtailed.
	Generation Source
}

// The rest of its state, in kWh.
const (
	excessKWh     = iota + 1 // exports, less what the target leaves
	generatingKWh            // in the slot so far
)

// Plan implements planner.Device.
func (s *SelfConsumption) Plan(m *planner.Model, state planner.State) {
	if !m.Costs {
		return
	}
	hours, excess := m.Hours(), m.Define(m.First, state[excessKWh])
	for slot := m.First; slot < m.End; slot++ {
		net, generated := m.Net(slot), hours*s.Generation(slot, m.Forecast(slot))
		lo, _ := m.Range(net)
		exported := m.Decide(slot, 0, max(0, -2*lo))
		if lo < 0 {
			m.Limit(m.Define(slot, 0, exported.Times(1), net.Times(1)), 0, inf)
		}
		m.Charge(m.Define(slot, -generated, exported.Times(hours)), s.PremiumPerKWh)
		excess = m.Define(slot, -(1-s.Target)*generated, excess.Times(1), exported.Times(hours))
	}
	m.ChargeOutside(excess, -inf, 0, s.PerKWh)
	m.Charge(m.Define(m.First, max(0, state[excessKWh])), -s.PerKWh)
}

// Step implements planner.Device.
func (s *SelfConsumption) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	state[generatingKWh] += at.Length.Hours() * s.Generation(at.Slot, at.Conditions)
	return meter(s, state, at)
}

// Settle implements Term.
func (s *SelfConsumption) Settle(state planner.State, at planner.Moment, meanKW float64) planner.Outcome {
	generated, exported, before := state[generatingKWh], at.Calendar.Step().Hours()*max(0, -meanKW), state[excessKWh]
	state[excessKWh], state[generatingKWh] = before+exported-(1-s.Target)*generated, 0
	return planner.Outcome{Cost: s.PerKWh*(max(0, state[excessKWh])-max(0, before)) - s.PremiumPerKWh*(generated-exported)}
}
