package pandapower

import "github.com/gridmoot/gridmoot/internal/physics/network"

// groups is a union-find over the positions of buses. Each entry leads towards the bus that stands for its group.
type groups []int

func (g groups) find(position int) int {
	for g[position] != position {
		g[position] = g[g[position]]
		position = g[position]
	}
	return position
}

func (g groups) join(a, b int) {
	g[g.find(a)] = g.find(b)
}

// tiedBuses groups the buses that have one voltage.
func tiedBuses(n *network.Network) groups {
	g := make(groups, len(n.Buses))
	for position := range g {
		g[position] = position
	}
	for _, tie := range n.Ties {
		g.join(tie.From, tie.To)
	}
	return g
}

// checkIslands refuses buses with no path to a slack. pandapower would silently drop them and their loads.
func (r *reader) checkIslands() {
	connected := tiedBuses(r.Network)
	for _, branch := range r.Network.Branches {
		if !branch.OpenFrom && !branch.OpenTo {
			connected.join(branch.From, branch.To)
		}
	}
	supply := r.Network.Slacks[0].Bus
	for _, slack := range r.Network.Slacks {
		connected.join(slack.Bus, supply)
	}

	var cutOff []bus
	for position, b := range r.Network.Buses {
		if connected.find(position) != connected.find(supply) {
			cutOff = append(cutOff, r.buses[b.Index])
		}
	}

	const cause = "it is on an island, with no path to an ext_grid"
	switch {
	case len(cutOff) == 1:
		cutOff[0].fail("%s; connect it, or take it out of service", cause)
	case len(cutOff) > 1:
		last := cutOff[len(cutOff)-1]
		cutOff[0].fail("%s; %d buses are cut off, up to %s; connect them, or take them out of service",
			cause, len(cutOff), last)
	}
}
