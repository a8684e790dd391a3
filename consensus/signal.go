package consensus

import (
	"cmp"
	"encoding/binary"
	"math"
)

// Stage tells members what a round asks of them.
type Stage uint8

// The stages. Their numbers are recorded on the chain. [Rounds] goes through Begin,
// Relax, Fix, Settle and Search, and [Turns] through Begin, Turn and Certify. Version 2
// adds Reach and Compare to both, and Turn and Certify to Rounds. A network adds Survey to Rounds.
const (
	// Begin asks for a first plan, made alone.
	Begin Stage = iota
	// Relax lets whole-number decisions, such as a job's start, take fractions.
	Relax
	// Fix is Relax, after fixing some of those decisions.
	Fix
	// Settle asks for a plan that the devices can carry out.
	Settle
	// Search is Settle, in which some members try other decisions.
	Search
	// Turn asks one member for its best response.
	Turn
	// Certify asks only for the bound.
	Certify
	// Done ends the day's planning.
	Done
	// Reach asks for the lowest power that a member can have in each slot, and in its
	// second step for the highest.
	Reach
	// Compare asks for the plan that a member would make with no messages: against its
	// own meter, and in its second step as [PeakAware].
	Compare
	// Survey asks for the power of the kept plans at each bus of the network.
	Survey
)

var stageNames = map[Stage]string{
	Begin:   "begin",
	Relax:   "relax",
	Fix:     "fix",
	Settle:  "settle",
	Search:  "search",
	Turn:    "turn",
	Certify: "certify",
	Done:    "done",
	Reach:   "reach",
	Compare: "compare",
	Survey:  "survey",
}

// String is the stage's name in results and on pages.
func (s Stage) String() string {
	return cmp.Or(stageNames[s], stageNames[Done])
}

// Signal opens a round. Only a [Coordinator] makes a complete one.
type Signal struct {
	Stage Stage
	// Step counts the rounds within a stage. In a Turn it is the place, in the
	// roster, of the member whose turn it is.
	Step int
	// Keep says that the last round's plans are the best so far.
	Keep bool
	// Bound asks each member for its share of the lower bound at Price.
	Bound bool
	// Price is per kWh, for each slot.
	Price []float32
	// network is nil without a network: see network_round.go.
	network *networkSignal

	// The rest follows from the recorded sums, so it is not recorded itself.

	// stiffness is σ for each slot: see price.go.
	stiffness []float64
	// totalW is the community's profile, in a Turn.
	totalW []int64
	// surveyed is the network's state under that profile, if there is a network.
	surveyed *survey
	// cost is the cost function of the pass that a Begin opens.
	cost *costFunction
	// refining is set in the Turn and Certify rounds that refine a plan: see refine.go.
	refining *refiningSignal
}

// An encoded signal has a byte each for Stage, Keep and Bound, then Step as a uint32,
// then each price as a float32, and then any networkSignal. Numbers are big-endian.
const (
	stageOffset = 0
	boundOffset = 2
	stepOffset  = 3
	priceOffset = 7
)

// Encode packs a signal for the chain, where members compare it with their own.
func (s Signal) Encode() []byte {
	data := []byte{byte(s.Stage), flagByte(s.Keep), flagByte(s.Bound)}
	data = binary.BigEndian.AppendUint32(data, uint32(s.Step))
	for _, price := range s.Price {
		data = binary.BigEndian.AppendUint32(data, math.Float32bits(price))
	}
	if s.network != nil {
		data = s.network.appendTo(data)
	}
	return data
}

func flagByte(flag bool) byte {
	if flag {
		return 1
	}
	return 0
}

// WhoseTurn is the place in the roster that an encoded signal gives the turn to.
// It is −1 if the signal is not a Turn.
func WhoseTurn(signal []byte) int {
	if len(signal) < priceOffset || Stage(signal[stageOffset]) != Turn {
		return -1
	}
	return int(binary.BigEndian.Uint32(signal[stepOffset:]))
}
