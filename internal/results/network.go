package results

import (
	"cmp"
	"slices"
	"time"
)

// A limit counts as passed only beyond these, since a plan meets it only to its solver's tolerance.
const (
	voltageTolerancePU      = 1e-5
	loadingTolerancePercent = 0.01
)

// collapsedExcess stands for a slot whose flow does not converge. The voltage would fall by half, which is five times
// as far as the usual limit allows.
const collapsedExcess = 4

// networkDevice stands in a Violation for the device, when a limit of the network is passed.
const networkDevice = "network"

// noConvergence is the violation of the slots whose flow does not converge. Its worst is their number.
var noConvergence = networkLimit("no_convergence", "slots")

// IsNoConvergence tells the violation that counts the slots whose flow does not converge.
func (v Violation) IsNoConvergence() bool {
	return v.Member == WholeCommunity && v.Limit == noConvergence.Limit
}

func networkLimit(limit, unit string) Violation {
	return Violation{Member: WholeCommunity, Device: networkDevice, Limit: limit, Unit: unit}
}

// NetworkFigures describe the AC flows of one strategy over a whole run. An extreme is nil if no flow converged, or
// if the network has no such element.
type NetworkFigures struct {
	MinPU               *Extreme `json:"min_pu,omitempty"`
	MaxPU               *Extreme `json:"max_pu,omitempty"`
	LineLoadingPercent  *Extreme `json:"line_loading_percent,omitempty"`
	TrafoLoadingPercent *Extreme `json:"trafo_loading_percent,omitempty"`
	// SlotsBeyondLimits includes the SlotsNotConverged, which add nothing to the extremes or the losses.
	SlotsBeyondLimits int `json:"slots_beyond_limits"`
	SlotsNotConverged int `json:"slots_not_converged"`
	// ExcessHours sums, over the hours, how far the worst limit is passed, as a share of the way to that limit.
	ExcessHours float64 `json:"excess_hours"`
	LossKWh     float64 `json:"loss_kwh"`
	// CurtailedKWh is what the members' generators did not deliver, for any reason.
	CurtailedKWh float64 `json:"curtailed_kwh"`
	// Violations are those of the network alone. For a rival they are listed nowhere else.
	Violations []Violation `json:"violations"`
}

// Extreme is the worst value of a run, with where and when it first occurred.
type Extreme struct {
	Value float64 `json:"value"`
	// Index and Name are those of the bus, line or transformer in the network's file.
	Index int    `json:"index"`
	Name  string `json:"name"`
	Time  string `json:"time"`
}

// lowerOf and higherOf prefer the earlier of two equal extremes. Either may be nil.
func lowerOf(earlier, later *Extreme) *Extreme {
	if earlier != nil && later != nil && later.Value < earlier.Value {
		return later
	}
	return cmp.Or(earlier, later)
}

func higherOf(earlier, later *Extreme) *Extreme {
	if earlier != nil && later != nil && later.Value > earlier.Value {
		return later
	}
	return cmp.Or(earlier, later)
}

// join adds the figures of later slots, but not their violations.
func (f *NetworkFigures) join(later *NetworkFigures) {
	f.MinPU = lowerOf(f.MinPU, later.MinPU)
	f.MaxPU = higherOf(f.MaxPU, later.MaxPU)
	f.LineLoadingPercent = higherOf(f.LineLoadingPercent, later.LineLoadingPercent)
	f.TrafoLoadingPercent = higherOf(f.TrafoLoadingPercent, later.TrafoLoadingPercent)
	f.SlotsBeyondLimits += later.SlotsBeyondLimits
	f.SlotsNotConverged += later.SlotsNotConverged
	f.ExcessHours += later.ExcessHours
	f.LossKWh += later.LossKWh
	f.CurtailedKWh += later.CurtailedKWh
}

// addFlows counts a day's flows. Only their extremes are kept, and the whole of a few slots.
func (t *Tally) addFlows(c *Community, day meteredDay, flows []slotFlow) {
	if t.Network == nil {
		t.Network = &NetworkFigures{}
	}
	for _, flow := range flows {
		t.Course.add(c.Network, flow)
		if flow.converged {
			t.addFlow(c, flow)
		} else {
			t.Network.SlotsBeyondLimits++
			t.Network.SlotsNotConverged++
			t.Network.ExcessHours += collapsedExcess * c.slotHours()
			t.addMiss(c, noConvergence, flow.slot, float64(t.Network.SlotsNotConverged))
		}
	}

	for _, trace := range day.traces {
		t.Network.CurtailedKWh += trace.Curtailment.CurtailedKWh
	}
	t.listNetworkViolations()
}

func (t *Tally) addFlow(c *Community, flow slotFlow) {
	limits := c.Network.Limits
	figures := flow.figures(c)
	check := func(limit Violation, excess, tolerance float64) {
		if excess > tolerance {
			figures.SlotsBeyondLimits = 1
			figures.ExcessHours = (flow.strain(c.Network) - 1) * c.slotHours()
			t.addMiss(c, limit, flow.slot, excess)
		}
	}
	check(networkLimit("min_pu", "pu"), limits.MinPU-flow.MinPU, voltageTolerancePU)
	check(networkLimit("max_pu", "pu"), flow.MaxPU-limits.MaxPU, voltageTolerancePU)
	check(networkLimit("max_loading_percent", "%"), flow.loading()-limits.LoadingPercent, loadingTolerancePercent)
	t.Network.join(&figures)
}

// figures are those of a run that has only this slot, and no limits.
func (f slotFlow) figures(c *Community) NetworkFigures {
	grid := c.Network.Network
	start := c.Calendar.Time(f.slot).Format(time.RFC3339)
	atBus := func(value float64, bus int) *Extreme {
		return &Extreme{Value: value, Index: grid.Buses[bus].Index, Name: grid.Buses[bus].Name, Time: start}
	}
	atBranch := func(value float64, branch int) *Extreme {
		if branch < 0 {
			return nil
		}
		return &Extreme{Value: value, Index: grid.Branches[branch].Index, Name: grid.Branches[branch].Name, Time: start}
	}
	return NetworkFigures{
		MinPU:               atBus(f.MinPU, f.MinBus),
		MaxPU:               atBus(f.MaxPU, f.MaxBus),
		LineLoadingPercent:  atBranch(f.LinePercent, f.Line),
		TrafoLoadingPercent: atBranch(f.TransformerPercent, f.Transformer),
		LossKWh:             f.LossKW * c.slotHours(),
	}
}

// joinNetwork adds another run's flows, once its violations have been added.
func (t *Tally) joinNetwork(other *NetworkFigures) {
	if other == nil {
		return
	}
	if t.Network == nil {
		t.Network = &NetworkFigures{}
	}

	t.Network.join(other)
	if other.SlotsNotConverged > 0 {
		t.violations[t.violationIndex[noConvergence]].Worst = float64(t.Network.SlotsNotConverged)
	}
	t.listNetworkViolations()
}

func (t *Tally) listNetworkViolations() {
	// A request of the grid operator can have the name network too, but it is in kW.
	isOther := func(v Violation) bool { return v.Member != WholeCommunity || v.Unit == "kW" }
	t.Network.Violations = slices.DeleteFunc(slices.Clone(t.violations), isOther)
}

// missesLimits tells whether the grid operator's requests or the network's limits are passed.
func (f Figures) missesLimits() bool {
	return f.ShortfallKWh > 0 || f.Network != nil && f.Network.SlotsBeyondLimits > 0
}

// networkExcessHours is 0 without a network.
func (f Figures) networkExcessHours() float64 {
	if f.Network == nil {
		return 0
	}
	return f.Network.ExcessHours
}
