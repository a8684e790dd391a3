package network

import "slices"

// feeders numbers the parts into which a network falls without its busbars, which are the slacks and the ends of
// the transformers. A part has the number of its first bus, and a busbar has none.
func (n *Network) feeders() []int {
	isBusbar := make([]bool, len(n.Buses))
	for _, slack := range n.Slacks {
		isBusbar[slack.Bus] = true
	}
	for _, branch := range n.Branches {
		if branch.Kind == Transformer {
			isBusbar[branch.From] = true
			isBusbar[branch.To] = true
		}
	}

	neighbours := make([][]int, len(n.Buses))
	for _, branch := range n.Branches {
		if !isBusbar[branch.From] && !isBusbar[branch.To] && !branch.OpenFrom && !branch.OpenTo {
			neighbours[branch.From] = append(neighbours[branch.From], branch.To)
			neighbours[branch.To] = append(neighbours[branch.To], branch.From)
		}
	}

	feeders := slices.Repeat([]int{none}, len(n.Buses))
	for first := range feeders {
		for waiting := []int{first}; len(waiting) > 0; {
			bus := waiting[0]
			waiting = waiting[1:]
			if feeders[bus] == none {
				feeders[bus] = first
				waiting = append(waiting, neighbours[bus]...)
			}
		}
	}
	for bus := range feeders {
		if isBusbar[bus] {
			feeders[bus] = none
		}
	}
	return feeders
}

// zoneKey tells zones apart. A zone is the voltages of one feeder, or its currents. A busbar, and a branch between
// two of them, is a zone of its own.
type zoneKey struct {
	feeder, bus, branch int
	isCurrent           bool
}

func (n *Network) zoneOf(g gauge, feeders []int) zoneKey {
	var feeder int
	if g.bus != none {
		feeder = feeders[g.bus]
	} else {
		branch := n.Branches[g.branch]
		feeder = max(feeders[branch.From], feeders[branch.To])
	}

	if feeder == none {
		return zoneKey{feeder: none, bus: g.bus, branch: g.branch}
	}
	return zoneKey{feeder: feeder, isCurrent: g.bus == none}
}

// zones groups some gauges, in the order in which the zones first occur.
func (n *Network) zones(gauges []gauge) [][]gauge {
	feeders := n.feeders()
	var zones [][]gauge
	places := map[zoneKey]int{}
	for _, g := range gauges {
		key := n.zoneOf(g, feeders)
		if _, isKnown := places[key]; !isKnown {
			places[key] = len(zones)
			zones = append(zones, nil)
		}
		zones[places[key]] = append(zones[places[key]], g)
	}
	return zones
}
