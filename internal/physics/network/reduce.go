package network

import "slices"

// Reduce makes a smaller network with the same flows. It merges tied buses, drops dead ends and joins lines in
// series. It keeps the given buses, the ends of transformers and switches, and buses with a slack, a load or
// a generator. Position tells where each old bus went, and is -1 for one that is gone.
//
// The voltages that remain and the total loss are exact, and the highest loadings change by about 0.01 points
// at most. A joined line has the rating, index and name of its weakest part. A joint that is gone lay between
// its neighbours in voltage, unless active and reactive power flow against each other and almost cancel in
// their effect on the voltage.
func (n *Network) Reduce(keep []int) (reduced *Network, position []int) {
	tied := n.tied()
	r := newReduction(n, tied)
	for _, bus := range slices.Concat(keep, n.occupiedBuses()) {
		r.needed[tied.first(bus)] = true
	}
	r.simplify()

	reduced = &Network{}
	position = make([]int, len(n.Buses))
	for bus := range n.Buses {
		switch {
		case tied.first(bus) != bus:
			position[bus] = position[tied.first(bus)]
		case r.busGone[bus]:
			position[bus] = none
		default:
			position[bus] = len(reduced.Buses)
			reduced.Buses = append(reduced.Buses, n.Buses[bus])
		}
	}
	for i, branch := range r.branches {
		if !r.branchGone[i] {
			branch.From, branch.To = position[branch.From], position[branch.To]
			reduced.Branches = append(reduced.Branches, branch)
		}
	}
	for _, slack := range n.Slacks {
		reduced.Slacks = append(reduced.Slacks, Slack{Bus: position[slack.Bus], Voltage: slack.Voltage})
	}
	reduced.Loads = moved(n.Loads, position)
	reduced.Generators = moved(n.Generators, position)
	return reduced, position
}

// occupiedBuses have something other than lines.
func (n *Network) occupiedBuses() []int {
	var buses []int
	for _, slack := range n.Slacks {
		buses = append(buses, slack.Bus)
	}
	for _, injection := range slices.Concat(n.Loads, n.Generators) {
		buses = append(buses, injection.Bus)
	}
	for _, branch := range n.Branches {
		if !branch.isPlainLine() {
			buses = append(buses, branch.From, branch.To)
		}
	}
	return buses
}

func moved(injections []Injection, position []int) []Injection {
	injections = slices.Clone(injections)
	for i := range injections {
		injections[i].Bus = position[injections[i].Bus]
	}
	return injections
}
