package results

import (
	"container/heap"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

// NoBranch stands for a tie, or for the way into a bus of the external grid.
const NoBranch = -1

// Tree is the shortest way from the external grid to each bus of a network.
type Tree struct {
	// Ways are in the order of the buses.
	Ways []Way
	// Order lists the buses so that each comes after the one that feeds it.
	Order []int
}

// Way is how a bus is reached.
type Way struct {
	// From is the bus that feeds it. A bus of the external grid has itself.
	From   int
	Branch int
	// DistanceM is the length of line since the last transformer, or else since the external grid.
	DistanceM float64
}

// step is a way that the search may take to a bus.
type step struct {
	Way
	bus int
	// totalM counts from the external grid, across transformers.
	totalM float64
}

// steps is a heap with the shortest first.
type steps []step

func (s *steps) Len() int           { return len(*s) }
func (s *steps) Less(i, j int) bool { return (*s)[i].totalM < (*s)[j].totalM }
func (s *steps) Swap(i, j int)      { (*s)[i], (*s)[j] = (*s)[j], (*s)[i] }
func (s *steps) Push(x any)         { *s = append(*s, x.(step)) }

func (s *steps) Pop() any {
	last := (*s)[len(*s)-1]
	*s = (*s)[:len(*s)-1]
	return last
}

// newTree is Dijkstra's search. The network must have no island.
func newTree(n *network.Network) Tree {
	tree := Tree{Ways: make([]Way, len(n.Buses))}
	exits := exitsOf(n)
	isReached := make([]bool, len(n.Buses))
	queue := &steps{}
	reach := func(at step) {
		if isReached[at.bus] {
			return
		}
		isReached[at.bus] = true
		tree.Ways[at.bus] = at.Way
		tree.Order = append(tree.Order, at.bus)
		for _, exit := range exits[at.bus] {
			heap.Push(queue, at.through(n, exit))
		}
	}

	for _, slack := range n.Slacks {
		reach(step{Way: Way{From: slack.Bus, Branch: NoBranch}, bus: slack.Bus})
	}
	for queue.Len() > 0 {
		reach(heap.Pop(queue).(step))
	}
	return tree
}

// exit leads from a bus to a neighbour.
type exit struct {
	branch, to int
}

// exitsOf leaves out the branches that a switch has opened.
func exitsOf(n *network.Network) [][]exit {
	exits := make([][]exit, len(n.Buses))
	join := func(branch, a, b int) {
		exits[a] = append(exits[a], exit{branch: branch, to: b})
		exits[b] = append(exits[b], exit{branch: branch, to: a})
	}
	for i, branch := range n.Branches {
		if !branch.OpenFrom && !branch.OpenTo {
			join(i, branch.From, branch.To)
		}
	}
	for _, tie := range n.Ties {
		join(NoBranch, tie.From, tie.To)
	}
	return exits
}

// through is the step that follows by an exit.
func (s step) through(n *network.Network, by exit) step {
	const metresPerKM = 1000
	next := step{Way: Way{From: s.bus, Branch: by.branch, DistanceM: s.DistanceM}, bus: by.to, totalM: s.totalM}
	if by.branch == NoBranch {
		return next
	}

	branch := n.Branches[by.branch]
	next.totalM += branch.LengthKM * metresPerKM
	next.DistanceM += branch.LengthKM * metresPerKM
	if branch.Kind == network.Transformer {
		next.DistanceM = 0
	}
	return next
}
