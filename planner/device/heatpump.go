package device

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// HeatPump heats or cools one node of a thermal network. With t in seconds, the
// temperature T of each [Node] follows
//
//	C·dT/dt = Σ (T_other − T)/R + SolarM2·G + GainW + 1000·COP·P
//
// with C = CapacityJPerK, G the irradiance, and a term for each [Link] with its
// R = ResistanceKPerW. Only the pump's node has the last term, which is negative if
// the pump cools. P is between 0 and the pump's rating, within the limits of [OnOff], and
// the nodes' [Comfort] targets are aims. The state begins with the nodes' temperatures.
type HeatPump struct {
	Label
	OnOff
	*network
	// Airing, if not nil, keeps a heated building from getting hot.
	Airing *Airing
	// Learns asks whoever runs the building to correct this model with a [Learner].
	Learns bool

	powerKW  float64
	cop      COP
	pumpNode int     // the node that it heats or cools
	sign     float64 // 1 if it heats, and −1 if it cools
	room     int     // the node whose temperature is the pump's level, or noRoom
	watched  []int   // the nodes that have targets
}

var _ interface {
	Sensed
	HasFallbackRule
	HasSafetyLimits
	hasThermostat
	hasLevelUnit
	hasModelError
	hasUpperTwin
	hasSwitch
} = (*HeatPump)(nil)

// noRoom is the room of a network in which no node has a comfort limit.
const noRoom = -1

const (
	// These cap a measurement, so that a broken sensor cannot put an absurd state
	// into a plan.
	minSensedRoomC = -50
	maxSensedRoomC = 100
)

// NewHeatPump joins a heat pump of the rating powerKW to the node nodes[heats]. It
// cools if that node is Cooled.
func NewHeatPump(name string, powerKW float64, cop COP, heats int, nodes []Node, links []Link) (*HeatPump, error) {
	net, err := newNetwork(nodes, links)
	if err != nil {
		return nil, err
	}

	h := &HeatPump{
		Label:    Label(name),
		network:  net,
		powerKW:  powerKW,
		cop:      cop,
		pumpNode: heats,
		sign:     1,
		room:     findRoom(nodes),
	}
	if nodes[heats].Cooled {
		h.sign = -1
	}
	for i := range nodes {
		if nodes[i].hasTargets() {
			h.watched = append(h.watched, i)
		}
	}
	return h, nil
}

// findRoom finds the first node with a lower limit, or else the first with an upper one.
func findRoom(nodes []Node) int {
	for i, node := range nodes {
		if node.MinC > -inf {
			return i
		}
	}
	for i, node := range nodes {
		if node.MaxC < inf {
			return i
		}
	}
	return noRoom
}

// Start implements planner.Device.
func (h *HeatPump) Start(*planner.Calendar) planner.State {
	state := make(planner.State, len(h.nodes))
	for i, node := range h.nodes {
		state[i] = node.InitialC
	}
	return h.withSwitchOff(state)
}

// temperatures is the nodes' part of a state. It shares the state's memory.
func (h *HeatPump) temperatures(state planner.State) []float64 {
	return state[:len(h.nodes)]
}

// runLinear moves the temperatures through a moment, with the pump's power and the
// effect of blinds and windows both given.
func (h *HeatPump) runLinear(temperatures []float64, at *planner.Moment, powerKW float64, effect airingEffect) {
	shaded := at.Conditions
	shaded.IrradianceWM2 *= effect.sunShare

	var stack [usualNodes]float64
	heatW := h.ambientW(stack[:0], at.Slot, &shaded)
	if powerKW != 0 {
		heatW[h.pumpNode] += units.WattsPerKW * h.sign * powerKW * h.cop(at.Slot, at.Conditions)
	}

	h.advance(temperatures, at.Length.Seconds(), heatW)
	if effect.dropK != 0 {
		floats.AddConst(-effect.dropK, temperatures)
	}
}

// Step implements planner.Device.
func (h *HeatPump) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	out := planner.Outcome{PowerKW: h.stepSwitch(state, at, setpointKW, h.powerKW)}
	h.run(h.temperatures(state), &at, out.PowerKW)

	if h.room != noRoom {
		out.Level = state[h.room]
		out.HasLevel = true
	}
	if at.EndsSlot() {
		for _, i := range h.watched {
			node := &h.nodes[i]
			addPartMisses(&out, node.Name, node.comfortIn(at.Slot).misses(at, state[i]))
		}
	}
	if at.EndsRun() {
		out.RefillKWh = h.refillKWh(h.temperatures(state), at)
	}
	return out
}

// Sense implements Sensed. Only the first node with a comfort limit is measured.
// The others are taken to be off by as much.
func (h *HeatPump) Sense(state planner.State, level float64) {
	measured := h.room
	if measured == noRoom {
		measured = 0
	}

	errorK := clamp(level, minSensedRoomC, maxSensedRoomC) - state[measured]
	for i := range h.nodes {
		state[i] += errorK
	}
}

func (h *HeatPump) levelUnit() string {
	return "room °C"
}

func (h *HeatPump) mismatched(factor func() float64) (planner.Device, error) {
	return h.scaled(factor)
}

// scaled multiplies each capacity, and then each resistance, by a new factor.
func (h *HeatPump) scaled(factor func() float64) (*HeatPump, error) {
	nodes := slices.Clone(h.nodes)
	for i := range nodes {
		nodes[i].CapacityJPerK *= factor()
	}

	links := slices.Clone(h.links)
	for i := range links {
		links[i].ResistanceKPerW *= factor()
	}

	actual, err := NewHeatPump(h.Name(), h.powerKW, h.cop, h.pumpNode, nodes, links)
	if err != nil {
		return nil, err
	}
	actual.Airing = h.Airing
	actual.OnOff = h.OnOff
	return actual, nil
}

func (h *HeatPump) upper(planner.Series) (planner.Device, bool) {
	return h, !h.switches()
}
