package device

import "github.com/gridmoot/gridmoot/planner"

// This file holds a heat pump's fallback rule and its safety limits.

const (
	// maxThermostatRiseK is the most by which the thermostat goes past the limit
	// that it defends. It stands in for the middle of a band that is wide or open.
	maxThermostatRiseK = 4
	// clearMissK is the miss from which the safety limits act. Rooms answer slowly,
	// so a smaller one is left to the plan.
	clearMissK = 0.5
)

// margins tells how far a node is within the limit that the pump defends, and
// within the opposite one.
func (h *HeatPump) margins(state planner.State, node, slot int) (defendedK, oppositeK float64) {
	minC, maxC := h.nodes[node].bandIn(slot)
	aboveMinK := state[node] - minC
	belowMaxK := maxC - state[node]
	if h.nodes[node].Cooled {
		return belowMaxK, aboveMinK
	}
	return aboveMinK, belowMaxK
}

// Rule is a thermostat. It starts when a node reaches its limit, and stops when
// every node has reached the middle of its band.
func (h *HeatPump) Rule(state planner.State, at planner.Moment, wasKW, _ float64) float64 {
	for _, node := range h.watched {
		defendedK, oppositeK := h.margins(state, node, at.Slot)
		atLimit := defendedK <= 0
		stillRunning := wasKW > 0 && defendedK < min(oppositeK, maxThermostatRiseK)
		if atLimit || stillRunning {
			return h.powerKW
		}
	}
	return 0
}

// Guard keeps the nodes near their limits, as far as a switch allows.
func (h *HeatPump) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	return h.afterSwitch(state, at, h.guardNodes(state, at, setpointKW))
}

func (h *HeatPump) afterSwitch(state planner.State, at planner.Moment, setpointKW float64) float64 {
	if !h.switches() {
		return setpointKW
	}
	return h.switchedKW(state, at, setpointKW, h.powerKW)
}

// guardNodes stops a pump that has clearly driven its own node too far. Otherwise it
// runs at full power while any node clearly misses its limit.
func (h *HeatPump) guardNodes(state planner.State, at planner.Moment, setpointKW float64) float64 {
	_, oppositeK := h.margins(state, h.pumpNode, at.Slot)
	if oppositeK < -clearMissK {
		return 0
	}

	for _, node := range h.watched {
		defendedK, _ := h.margins(state, node, at.Slot)
		if defendedK < -clearMissK {
			return h.powerKW
		}
	}
	return setpointKW
}
