package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// Where one member moves and the others do not, each gauge's room is a fence on that member's power.

const (
	// The weights are those of an idle network, and a loaded one is often a tenth steeper. So a turn may
	// use only usableRoom of a room, and goes that much further to mend a passed limit.
	usableRoom = 0.9
	// farthestFenceKW leaves out fences that no building on a low-voltage network can reach.
	farthestFenceKW = 1000
	// leastFenceWeight leaves out the gauges that a member hardly moves.
	leastFenceWeight = 0.01
	// fenceWeightStep keeps the fences few. Behind one fence, only one that weighs this much more counts.
	fenceWeightStep = 2
)

// fencePost is one gauge as a member sees it in one direction.
type fencePost struct {
	// moveKW is how far the member can go that way. It is negative if the member should go back.
	moveKW float64
	weight float64
	sizeKW float64
}

// fencesAt gives the fences on the change of a member's power in one slot, for a Fine of 1. moveKW
// tells how far the member may go, for a gauge's room in that direction and its own weight.
func fencesAt(
	gauges *network.Gauges, point int, rooms []network.Room, moveKW func(roomKW, weight float64) float64,
) []planner.Fence {
	rising := make([]fencePost, 0, len(rooms))
	falling := make([]fencePost, 0, len(rooms))
	for gauge, room := range rooms {
		weight := gauges.Weights(gauge)[point]
		if weight < 0 {
			weight = -weight
			room.UpKW, room.DownKW = room.DownKW, room.UpKW
		}
		if weight < leastFenceWeight {
			continue
		}
		sizeKW := overloadSize(gauges, gauges.Zone(gauge))
		rising = append(rising, fencePost{moveKW: moveKW(room.UpKW, weight), weight: weight, sizeKW: sizeKW})
		falling = append(falling, fencePost{moveKW: moveKW(room.DownKW, weight), weight: weight, sizeKW: sizeKW})
	}

	var fences []planner.Fence
	for _, post := range nearestPosts(rising) {
		fences = append(fences, post.fence(math.Inf(-1), post.moveKW))
	}
	for _, post := range nearestPosts(falling) {
		fences = append(fences, post.fence(-post.moveKW, math.Inf(1)))
	}
	return fences
}

// nearestPosts is the nearest, then the nearest of those that weigh much more, and so on.
func nearestPosts(posts []fencePost) []fencePost {
	var kept []fencePost
	for leastWeight := 0.0; ; {
		nearest := fencePost{moveKW: farthestFenceKW}
		for _, post := range posts {
			if post.weight >= leastWeight && post.moveKW < nearest.moveKW {
				nearest = post
			}
		}
		if nearest.weight == 0 {
			return kept
		}
		kept = append(kept, nearest)
		leastWeight = fenceWeightStep * nearest.weight
	}
}

func (p fencePost) fence(floorKW, ceilingKW float64) planner.Fence {
	return planner.Fence{Floor: floorKW, Ceiling: ceilingKW, Fine: p.weight, SquareFine: p.weight * p.weight / p.sizeKW}
}

// placed puts fences on a change into a slot, around a power and at a fine.
func placed(fences []planner.Fence, slot int, kW, fine float64) []planner.Fence {
	fences = slices.Clone(fences)
	for i := range fences {
		fences[i].Slot = slot
		fences[i].Floor += kW
		fences[i].Ceiling += kW
		fences[i].Fine *= fine
		fences[i].SquareFine *= fine
	}
	return fences
}

// fences hold a member that takes its turn from ownW, with all the room to itself.
func (s *survey) fences(point int, ownW []int64, fine float64) []planner.Fence {
	moveKW := func(roomKW, weight float64) float64 {
		if roomKW < 0 {
			return (roomKW/usableRoom - marginKW) / weight
		}
		return max(0, usableRoom*roomKW-marginKW) / weight
	}

	var fences []planner.Fence
	for slot, state := range s.slots {
		change := fencesAt(s.gauges, point, state.rooms, moveKW)
		fences = append(fences, placed(change, slot, units.KW(ownW[slot]), fine)...)
	}
	return fences
}
