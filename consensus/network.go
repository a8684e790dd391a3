package consensus

import (
	"slices"
	"sync"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// A network adds one term to what the community minimises. Each voltage and current is a gauge, whose
// level is a weighted sum of the members' powers, in kW. For each zone of gauges, such as the voltages
// of one feeder, whose worst is v beyond a limit, a slot weighs, per hour,
//
//	Fine·(v + v²/size)
//
// as it does for a request. The sum of those brackets is called the overload. A flow needs the power
// at each bus, so only some rounds, the surveys, tell it exactly. Between them, the limits that bind
// are followed by their sums: see network_watch.go.

// Network is the low-voltage network that the members are connected to, with its limits. A member
// finds its bus by the name of its building. It is safe for concurrent use.
type Network struct {
	// Most terms are never planned with the network, so these are worked out when they are needed.
	reduced  func() *network.Area
	gauges   func() (*network.Gauges, error)
	ownShare func() *Envelope
}

// NewNetwork takes an area whose slots are those of the horizon.
func NewNetwork(area *network.Area) *Network {
	return networkOf(sync.OnceValue(area.Reduced))
}

func networkOf(reduced func() *network.Area) *Network {
	n := &Network{reduced: reduced}
	n.gauges = sync.OnceValues(func() (*network.Gauges, error) { return network.NewGauges(reduced()) })
	n.ownShare = sync.OnceValue(func() *Envelope { return newEnvelope(n, nil) })
	return n
}

// usableGauges is nil without a network, and for one that has no flow even when it is idle.
func (n *Network) usableGauges() *network.Gauges {
	if n == nil {
		return nil
	}
	gauges, err := n.gauges()
	if err != nil {
		return nil
	}
	return gauges
}

// Seats tells whether the network lists a member. One that it does not list plans as if there were none.
func (n *Network) Seats(member string) bool {
	return findSeat(n, member) != nil
}

// Overload is how much the members' powers in a slot of the horizon overload the network. Times
// [Terms.Fine], that is their weight per hour.
func (n *Network) Overload(slot int, members []string, kW []float64) float64 {
	gauges := n.usableGauges()
	if gauges == nil {
		return 0
	}
	return overloadOfRooms(gauges, gauges.Rooms(slot, gauges.AtPoints(members, kW)))
}

func overloadOfRooms(gauges *network.Gauges, rooms []network.Room) float64 {
	worstKW := make([]float64, gauges.Zones())
	for gauge, room := range rooms {
		zone := gauges.Zone(gauge)
		worstKW[zone] = max(worstKW[zone], room.ExcessKW())
	}

	overload := 0.0
	for zone, excessKW := range worstKW {
		overload += overloadOf(excessKW, overloadSize(gauges, zone))
	}
	return overload
}

func overloadOf(excessKW, sizeKW float64) float64 {
	return excessKW + mul(excessKW, excessKW)/sizeKW
}

// overloadSize is the excess at which the square part of a zone's overload equals its linear part.
func overloadSize(gauges *network.Gauges, zone int) float64 {
	// A zone can have next to no room at all.
	const leastSpanKW = 1
	return mul(fineDoublesAt, max(leastSpanKW, gauges.SpanKW(zone)))
}

// survey is the state of the network under a sum of plans. It never changes.
type survey struct {
	gauges *network.Gauges
	slots  []surveyedSlot
}

type surveyedSlot struct {
	// kW has the power at each point, and rooms the room of each gauge.
	kW       []float64
	rooms    []network.Room
	overload float64
}

// newSurvey runs the AC flows for a sum of reports. It takes over from an earlier survey, which may
// be nil, the slots in which nothing has changed.
func newSurvey(gauges *network.Gauges, sum Report, earlier *survey) *survey {
	s := &survey{gauges: gauges, slots: make([]surveyedSlot, len(sum.Watts))}
	unplaced := unplacedShares(gauges, sum)
	for slot := range s.slots {
		kW := powerAtPoints(sum, slot, unplaced)
		if earlier != nil && slices.Equal(kW, earlier.slots[slot].kW) {
			s.slots[slot] = earlier.slots[slot]
			continue
		}
		rooms := gauges.Rooms(slot, kW)
		s.slots[slot] = surveyedSlot{kW: kW, rooms: rooms, overload: overloadOfRooms(gauges, rooms)}
	}
	return s
}

// unplacedShares spreads the power that a sum holds at no bus, as it does for a silent member. It is taken
// to be at the buses that have not answered, or else at all.
func unplacedShares(gauges *network.Gauges, sum Report) []float64 {
	shares := slices.Repeat([]float64{1}, len(gauges.Members()))
	silent := len(shares)
	for _, bus := range sum.Buses {
		if bus.isIn(gauges) {
			shares[bus.Point] = 0
			silent--
		}
	}
	if silent == 0 {
		return slices.Repeat([]float64{1 / float64(len(shares))}, len(shares))
	}
	return scaled(shares, 1/float64(silent))
}

func powerAtPoints(sum Report, slot int, unplacedShares []float64) []float64 {
	kW := make([]float64, len(unplacedShares))
	unplacedW := sum.Watts[slot]
	for _, bus := range sum.Buses {
		if bus.Point < int64(len(kW)) {
			kW[bus.Point] = units.KW(bus.Watts[slot])
			unplacedW -= bus.Watts[slot]
		}
	}
	for point, share := range unplacedShares {
		kW[point] += mul(share, units.KW(unplacedW))
	}
	return kW
}

// overload sums that of all slots.
func (s *survey) overload() float64 {
	overload := 0.0
	for _, slot := range s.slots {
		overload += slot.overload
	}
	return overload
}

// levelW is the sum that the members who answered would report for a gauge in a slot.
func levelW(gauges *network.Gauges, sum Report, gauge, slot int) int64 {
	weights := gauges.Weights(gauge)
	var level int64
	for _, bus := range sum.Buses {
		if bus.isIn(gauges) {
			level += weightedW(weights[bus.Point], bus.Watts[slot])
		}
	}
	return level
}

func weightedW(weight float64, watts int64) int64 {
	return units.Watts(mul(weight, units.KW(watts)))
}
