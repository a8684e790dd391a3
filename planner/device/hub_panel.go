package device

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// A hub's power follows from its parts, so a controller outside Gridmoot sets those.

func (h *Hub) panel(state planner.State, _ *planner.Calendar, slot int) Panel {
	var parts []Panel
	for _, c := range h.Converters {
		parts = append(parts, Panel{Name: c.Name, Type: "converter", TakesSetpoint: true, MaxKW: c.InputKW})
	}
	for i, store := range h.Stores {
		parts = append(parts, store.panel(state[i]))
	}
	for i, own := range h.systemStates(state) {
		parts = append(parts, h.Systems[i].panels(own, slot)...)
	}

	for i := range parts {
		parts[i].Name = partName(h.Name(), parts[i].Name)
	}
	return Panel{Type: "hub", MinKW: -inf, MaxKW: inf, Parts: parts}
}

func (s Store) panel(levelKWh float64) Panel {
	return Panel{
		Name:          s.Name,
		Type:          "store",
		TakesSetpoint: true,
		MinKW:         -s.PowerKW,
		MaxKW:         s.PowerKW,
		Unit:          "kWh",
		Level:         levelKWh,
		MaxLevel:      s.CapacityKWh,
		HasFinal:      true,
		FinalLevel:    s.FinalKWh,
	}
}

// panels has one for each input, in its own unit, and one for each output as it stands with all inputs at 0.
func (s *System) panels(state planner.State, slot int) []Panel {
	var panels []Panel
	for _, input := range s.Inputs {
		panels = append(panels, Panel{
			Name:          partName(s.Name, input.Name),
			Type:          "input",
			TakesSetpoint: true,
			MinKW:         input.Min,
			MaxKW:         input.Max,
		})
	}

	x, _ := s.splitState(state)
	for _, output := range s.Outputs {
		panels = append(panels, Panel{
			Name:     partName(s.Name, output.Name),
			Type:     "output",
			Unit:     cmp.Or(output.Unit, "1"),
			Level:    floats.Dot(output.C, x),
			MinLevel: output.Min(slot),
			MaxLevel: output.Max(slot),
		})
	}
	return panels
}

// givenControls are a moment's controls, of which an outside controller may leave some as NaN. Those parts run as
// they would with no plan. It sets no targets, so the systems' rules do not correct it.
func (h *Hub) givenControls(state planner.State, at planner.Moment) []float64 {
	if !slices.ContainsFunc(at.Controls, math.IsNaN) {
		return h.ruledControls(state, at)
	}

	controls := h.unplannedControls(state, at)
	for i := range controls {
		if !math.IsNaN(at.Controls[i]) {
			controls[i] = at.Controls[i]
		}
	}
	return controls
}

// KeepControlsSafe corrects, in place, the controls that an outside controller gives a hub. It leaves those of other
// devices. A system's equations hold no limits, so a battery that is written as one could otherwise give for ever.
func KeepControlsSafe(d planner.Device, state planner.State, at planner.Moment, controls []float64) {
	h, isHub := d.(*Hub)
	if !isHub {
		return
	}

	inputs := controls[len(h.Converters)+len(h.Stores):]
	for i, own := range h.systemStates(state) {
		system := h.Systems[i]
		system.keepInputsSafe(own, at, inputs[:len(system.Inputs)])
		inputs = inputs[len(system.Inputs):]
	}
}

// keepInputsSafe moves the inputs toward the thermostat's, until no output ends the slot further beyond a limit than
// it would under those. Temperatures are left alone, since discomfort is counted.
func (s *System) keepInputsSafe(state planner.State, at planner.Moment, inputs []float64) {
	safe := s.thermostat(state, at)
	asked := slices.Clone(safe)
	for j, input := range s.Inputs {
		if !math.IsNaN(inputs[j]) {
			asked[j] = clamp(inputs[j], input.Min, input.Max)
		}
	}

	x, _ := s.splitState(state)
	_, safeOutputs := s.afterSlot(x, s.drive(at, safe))
	_, askedOutputs := s.afterSlot(x, s.drive(at, asked))

	// Within a slot, each output is linear in the inputs.
	share := 1.0
	for k, output := range s.Outputs {
		safeY, askedY := safeOutputs[k], askedOutputs[k]
		allowedY := clamp(askedY, min(output.Min(at.Slot), safeY), max(output.Max(at.Slot), safeY))
		isBeyond := math.Abs(askedY-allowedY) > noticeableK*output.missUnit(at.Slot)
		if isBeyond && output.Unit != "K" {
			share = min(share, (allowedY-safeY)/(askedY-safeY))
		}
	}
	if share == 1 {
		return
	}
	for j := range inputs {
		inputs[j] = safe[j] + share*(asked[j]-safe[j])
	}
}
