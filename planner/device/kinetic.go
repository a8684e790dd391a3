package device

import "github.com/gridmoot/gridmoot/planner"

// Kinetic is the two-well battery model, thesis (1.32) to (1.36). Of its whole
// charge E, only the part E₁ in the available well meets the converter:
//
//	dE/dt  = q                          q = ηc·P if P > 0, and otherwise P/ηd
//	dE₁/dt = q + k·(b·E − E₁)           0 ≤ E₁ ≤ b·CapacityKWh
//
// with b = AvailableShare and k = RatePerH. So its power falls as it nears empty
// or full, and recovers with rest. All else is as in [Battery], but it has no
// self-discharge.
type Kinetic struct {
	Battery
	AvailableShare, RatePerH float64
}

var _ planner.Detailed = (*Kinetic)(nil)

// kineticAvailable is the place of E₁ in the state. E is at batteryLevel.
const kineticAvailable = 1

// wellEquation is the exact step E₁′ = kept·E₁ + fromWhole·E + fromAdded·q·dt.
type wellEquation struct {
	kept, fromWhole, fromAdded float64
}

func (k *Kinetic) equation(hours float64) wellEquation {
	kept, gain := lag(k.RatePerH, hours)
	b := k.AvailableShare
	return wellEquation{kept: kept, fromWhole: b * (1 - kept), fromAdded: b + (1-b)*gain/hours}
}

// wellKWh is the capacity of the available well.
func (k *Kinetic) wellKWh() float64 {
	return k.AvailableShare * k.CapacityKWh
}

// Start implements planner.Device. The wells start level.
func (k *Kinetic) Start(*planner.Calendar) planner.State {
	return planner.State{batteryLevel: k.InitialKWh, kineticAvailable: k.AvailableShare * k.InitialKWh}
}

// Plan implements planner.Device.
func (k *Kinetic) Plan(m *planner.Model, state planner.State) {
	eq := k.equation(m.Hours())
	whole := m.Define(m.First, state[batteryLevel])
	available := m.Define(m.First, state[kineticAvailable])

	for slot := m.First; slot < m.End; slot++ {
		added := m.Define(slot, 0, k.planFlow(m, slot)...)
		available = m.Define(slot, 0, available.Times(eq.kept), whole.Times(eq.fromWhole), added.Times(eq.fromAdded))
		whole = m.Define(slot, 0, whole.Times(1), added.Times(1))
		m.Limit(available, 0, k.wellKWh())

		leastKWh := k.MinKWh
		if slot == m.End-1 {
			leastKWh = max(leastKWh, k.targetKWh(m))
		}
		if leastKWh > 0 {
			k.aimAtLeast(m, whole, leastKWh)
		}
	}
	k.chargeRefill(m, whole)
}

// Step implements planner.Device.
func (k *Kinetic) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	hours := at.Length.Hours()
	eq := k.equation(hours)

	// From where the available well would be at rest, the power can at most empty or fill it.
	restKWh := clamp(eq.kept*state[kineticAvailable]+eq.fromWhole*state[batteryLevel], 0, k.wellKWh())
	emptyingKW := -restKWh / eq.fromAdded * k.DischargeEfficiency / hours
	fillingKW := (k.wellKWh() - restKWh) / eq.fromAdded / k.ChargeEfficiency / hours
	powerKW := clamp(k.converterKW(at, setpointKW), emptyingKW, fillingKW)

	addedKWh := hours * min(powerKW*k.ChargeEfficiency, powerKW/k.DischargeEfficiency)
	state[batteryLevel] += addedKWh
	state[kineticAvailable] = restKWh + eq.fromAdded*addedKWh

	out := k.outcome(at, powerKW, state[batteryLevel])
	out.Details = []float64{state[kineticAvailable]}
	return out
}

// Details implements planner.Detailed.
func (k *Kinetic) Details() []string {
	return []string{"available_kwh"}
}

// Sense implements Sensed. Both wells are taken to be off by the same height.
func (k *Kinetic) Sense(state planner.State, level float64) {
	level = clamp(level, 0, k.CapacityKWh)
	availableKWh := state[kineticAvailable] + k.AvailableShare*(level-state[batteryLevel])

	// Neither well may overflow or hold less than nothing.
	otherWellKWh := (1 - k.AvailableShare) * k.CapacityKWh
	state[kineticAvailable] = clamp(availableKWh, max(0, level-otherWellKWh), min(level, k.wellKWh()))
	state[batteryLevel] = level
}

func (k *Kinetic) upper(likelyKW planner.Series) (planner.Device, bool) {
	upper := *k
	upper.likelyKW = likelyKW
	return &upper, k.isMonotone()
}
