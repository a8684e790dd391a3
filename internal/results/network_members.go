package results

import (
	"cmp"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/network"
)

// Seat is where a member is connected.
type Seat struct {
	Member string
	Bus    network.Bus
	// DistanceM is along the network from the transformer.
	DistanceM float64
}

// Seats are in the order of the members. There must be a network.
func (r *Recorder) Seats() []Seat {
	area := r.Community.Network
	seats := make([]Seat, len(area.Seats))
	for i, seat := range area.Seats {
		seats[i] = Seat{
			Member:    seat.Member,
			Bus:       area.Network.Buses[seat.Bus],
			DistanceM: r.Tree.Ways[seat.Bus].DistanceM,
		}
	}
	return seats
}

// Curtailed is what one member's generators did not deliver.
type Curtailed struct {
	Seat
	physics.Curtailment
}

// Share is the part of the available energy that was curtailed.
func (c Curtailed) Share() float64 {
	return ratio(c.CurtailedKWh, c.AvailableKWh)
}

// LeadingCurtailment is for a row of Summary.LeadingRows. It has the members whose generation can be curtailed, the
// nearest to its transformer first. There must be a network.
func (r *Recorder) LeadingCurtailment(strategy Strategy) []Curtailed {
	figures := r.leadingTally(strategy).Members
	var all []Curtailed
	for member, seat := range r.Seats() {
		if slices.ContainsFunc(r.Community.Members[member].Devices, physics.CanBeCurtailed) {
			all = append(all, Curtailed{Seat: seat, Curtailment: figures[member].curtailment})
		}
	}
	slices.SortStableFunc(all, func(a, b Curtailed) int { return cmp.Compare(a.DistanceM, b.DistanceM) })
	return all
}
