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
	isSet := func(control float64) bool { return !math.IsNaN(control) }
	if !slices.ContainsFunc(at.Controls, isSet) {
		return nil
	}

	controls := h.unplannedControls(state, at)
	for i := range controls {
		if isSet(at.Controls[i]) {
			controls[i] = at.Controls[i]
		}
	}
	return controls
}
