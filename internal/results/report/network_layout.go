package report

import (
	"cmp"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
)

// maxBusesInFull is the largest network of which every bus is drawn. A larger one loses those at which a cable
// merely goes on, which are most of those in a surveyed network.
const maxBusesInFull = 150

// layout places a network's buses as a one-line diagram, from its topology alone. The external grid is in column 0, and
// each bus is one column after the one that feeds it. The longest way on stays in its row, and the others go below.
type layout struct {
	// spots are the buses that are drawn, each after the one that feeds it.
	spots []spot
	// spotOf gives a drawn bus's position among the spots.
	spotOf map[int]int
	// loops are the branches that close a loop or are open, and so feed no bus.
	loops []int
}

// spot is a bus that is drawn.
type spot struct {
	bus         int
	column, row int
	// feeder is the spot that feeds it by the branches. A spot in column 0 has neither, and a tie is no branch.
	feeder   int
	branches []int
	// next are the spots that it feeds, with the one that reaches furthest first.
	next []int
	// reach is the last column of the spots that it feeds, however indirectly.
	reach int
}

func newLayout(area *network.Area, tree results.Tree) *layout {
	l := &layout{spotOf: map[int]int{}, loops: loopsOf(area.Network, tree)}
	isDrawn := drawnBuses(area, tree, l.loops)
	for _, bus := range tree.Order {
		if isDrawn[bus] {
			l.addSpot(bus, tree, isDrawn)
		}
	}

	for i := range slices.Backward(l.spots) {
		s := &l.spots[i]
		slices.SortStableFunc(s.next, func(a, b int) int { return cmp.Compare(l.spots[b].reach, l.spots[a].reach) })
		s.reach = s.column
		if s.next != nil {
			s.reach = l.spots[s.next[0]].reach
		}
	}

	freeRows := make([]int, len(l.spots))
	for i, s := range l.spots {
		if s.column == 0 {
			l.placeRow(i, freeRows)
		}
	}
	return l
}

func loopsOf(n *network.Network, tree results.Tree) []int {
	var loops []int
	for i, branch := range n.Branches {
		if tree.Ways[branch.From].Branch != i && tree.Ways[branch.To].Branch != i {
			loops = append(loops, i)
		}
	}
	return loops
}

// drawnBuses tells for each bus whether it is drawn.
func drawnBuses(area *network.Area, tree results.Tree, loops []int) []bool {
	n := area.Network
	fedBuses := make([]int, len(n.Buses))
	for _, way := range tree.Ways {
		fedBuses[way.From]++
	}

	isDrawn := make([]bool, len(n.Buses))
	for bus, way := range tree.Ways {
		isDrawn[bus] = len(n.Buses) <= maxBusesInFull || fedBuses[bus] != 1 || way.From == bus
	}
	for _, seat := range area.Seats {
		isDrawn[seat.Bus] = true
	}
	for _, injection := range slices.Concat(n.Loads, n.Generators) {
		isDrawn[injection.Bus] = true
	}
	for i, branch := range n.Branches {
		_, isLoop := slices.BinarySearch(loops, i)
		if isLoop || branch.Kind == network.Transformer {
			isDrawn[branch.From] = true
			isDrawn[branch.To] = true
		}
	}
	return isDrawn
}

// addSpot walks back from a bus to the one that is drawn before it.
func (l *layout) addSpot(bus int, tree results.Tree, isDrawn []bool) {
	s := spot{bus: bus}
	l.spotOf[bus] = len(l.spots)
	for way := tree.Ways[bus]; way.From != bus; way = tree.Ways[way.From] {
		if way.Branch != results.NoBranch {
			s.branches = append(s.branches, way.Branch)
		}
		if isDrawn[way.From] {
			s.feeder = l.spotOf[way.From]
			feeder := &l.spots[s.feeder]
			feeder.next = append(feeder.next, len(l.spots))
			s.column = feeder.column + 1
			break
		}
	}
	l.spots = append(l.spots, s)
}

// placeRow puts the longest way on from a spot into the highest row that is free in all of its columns. Then it
// places the ways that leave that one, from the far end back, so that no two cross.
func (l *layout) placeRow(first int, freeRows []int) {
	row := slices.Max(freeRows[l.spots[first].column : l.spots[first].reach+1])
	way := []int{first}
	for last := first; l.spots[last].next != nil; {
		last = l.spots[last].next[0]
		way = append(way, last)
	}
	for _, i := range way {
		l.spots[i].row = row
		freeRows[l.spots[i].column] = row + 1
	}

	for _, i := range slices.Backward(way[:len(way)-1]) {
		// The short ways come first, so that a house stays beside its street.
		for _, side := range slices.Backward(l.spots[i].next[1:]) {
			l.placeRow(side, freeRows)
		}
	}
}
