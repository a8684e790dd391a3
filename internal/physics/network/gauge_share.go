package network

import (
	"math"
	"slices"
)

const (
	// shareSteps is enough for the slopes to settle to well within spareShare.
	shareSteps = 3
	// leastStepKW gives a slope where a limit leaves no room.
	leastStepKW = 0.05
	// spareShare of a room is not shared out. It covers members that go further than the step at which
	// the slopes were measured, because they are behind other gauges.
	spareShare = 0.01
)

// Shares is how many kW every member can add to a power at each point, all at once, before each
// gauge meets a limit. UpKW is toward the limit of a rising level. A limit that is passed leaves 0.
func (g *Gauges) Shares(slot int, kW []float64) []Room {
	rooms := g.Rooms(slot, kW)
	if len(rooms) == 0 {
		return nil
	}

	// A level moves by most if each member goes the way of its weight.
	shares := make([]Room, len(rooms))
	for i, room := range rooms {
		usable := (1 - spareShare) / g.gauges[i].allWeights
		shares[i] = Room{UpKW: usable * max(0, room.UpKW), DownKW: usable * max(0, room.DownKW)}
	}

	for _, direction := range []float64{1, -1} {
		shares = g.steepened(slot, kW, rooms, shares, direction)
	}
	return shares
}

// steepened corrects the shares for all members drawing more, or with a direction of −1 less. A loaded
// network is steeper than the weights say, by a quarter where a small transformer is at its rating.
func (g *Gauges) steepened(slot int, kW []float64, rooms, shares []Room, direction float64) []Room {
	movesKW := make([]float64, len(kW))
	for point, members := range g.members {
		movesKW[point] = direction * float64(members)
	}

	corrected := slices.Clone(shares)
	for range shareSteps {
		stepKW := math.Inf(1)
		for i := range corrected {
			stepKW = min(stepKW, corrected[i].toward(g.Level(i, movesKW)))
		}
		stepKW = max(stepKW, leastStepKW)

		steppedKW := slices.Clone(kW)
		for point, moveKW := range movesKW {
			steppedKW[point] += stepKW * moveKW
		}
		for i, after := range g.Rooms(slot, steppedKW) {
			riseKW := stepKW * g.Level(i, movesKW)
			// Within a mesh, members on either side of a branch cancel, and then tell nothing of its slope.
			if math.Abs(riseKW) < stepKW*g.gauges[i].allWeights/2 {
				continue
			}
			steepness := (rooms[i].toward(riseKW) - after.toward(riseKW)) / math.Abs(riseKW)
			shareKW := shares[i].toward(riseKW) / max(1, steepness)
			if riseKW < 0 {
				corrected[i].DownKW = shareKW
			} else {
				corrected[i].UpKW = shareKW
			}
		}
	}
	return corrected
}

// toward is the side of a room that a change of the level uses up.
func (r Room) toward(riseKW float64) float64 {
	if riseKW < 0 {
		return r.DownKW
	}
	return r.UpKW
}
