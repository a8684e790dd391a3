package network

import "fmt"

// groups sorts buses into disjoint sets. It holds for each bus a lower bus of its set, or the bus itself.
type groups []int

// first is the lowest bus of a bus's set.
func (g groups) first(bus int) int {
	for g[bus] != bus {
		g[bus] = g[g[bus]]
		bus = g[bus]
	}
	return bus
}

func (g groups) join(a, b int) {
	a, b = g.first(a), g.first(b)
	g[max(a, b)] = min(a, b)
}

// tied groups the buses that ties give one voltage.
func (n *Network) tied() groups {
	tied := make(groups, len(n.Buses))
	for bus := range tied {
		tied[bus] = bus
	}
	for _, tie := range n.Ties {
		tied.join(tie.From, tie.To)
	}
	return tied
}

// checkIslands names the first bus that has no path to a slack.
func (n *Network) checkIslands() error {
	connected := n.tied()
	for i := range n.Branches {
		branch := &n.Branches[i]
		if branch.conducts() {
			connected.join(branch.From, branch.To)
		}
	}
	grid := n.Slacks[0].Bus
	for _, slack := range n.Slacks {
		connected.join(grid, slack.Bus)
	}
	for position, bus := range n.Buses {
		if connected.first(position) != connected.first(grid) {
			return fmt.Errorf("%s is on an island: nothing connects it to the external grid", bus.label())
		}
	}
	return nil
}

// nodes are the sets of tied buses. The free nodes, whose voltages a flow finds, are numbered first.
type nodes struct {
	ofBus []int
	free  int
	// held are the voltages of the other nodes, which have a slack.
	held []complex128
}

func (n *Network) nodes() (nodes, error) {
	tied := n.tied()
	heldAt := make([]complex128, len(n.Buses))
	for _, slack := range n.Slacks {
		first := tied.first(slack.Bus)
		if heldAt[first] != 0 && heldAt[first] != slack.Voltage {
			return nodes{}, fmt.Errorf("two slacks hold %s at different voltages", n.Buses[slack.Bus].label())
		}
		heldAt[first] = slack.Voltage
	}

	numbered := nodes{ofBus: make([]int, len(n.Buses))}
	for bus, voltage := range heldAt {
		if tied.first(bus) == bus && voltage == 0 {
			numbered.ofBus[bus] = numbered.free
			numbered.free++
		}
	}
	for bus, voltage := range heldAt {
		if voltage != 0 {
			numbered.ofBus[bus] = numbered.free + len(numbered.held)
			numbered.held = append(numbered.held, voltage)
		}
	}
	for bus := range n.Buses {
		numbered.ofBus[bus] = numbered.ofBus[tied.first(bus)]
	}
	return numbered, nil
}

func (n nodes) isFree(node int) bool {
	return node < n.free
}

// neighbours lists for each free node the other free nodes that a branch joins it to.
func (n nodes) neighbours(branches []Branch) [][]int {
	neighbours := make([][]int, n.free)
	for i := range branches {
		from, to := n.ofBus[branches[i].From], n.ofBus[branches[i].To]
		if branches[i].conducts() && from != to && n.isFree(from) && n.isFree(to) {
			neighbours[from] = withPosition(neighbours[from], to)
			neighbours[to] = withPosition(neighbours[to], from)
		}
	}
	return neighbours
}

// renumber gives each free node its rank as its number.
func (n nodes) renumber(rank []int) {
	for bus, node := range n.ofBus {
		if n.isFree(node) {
			n.ofBus[bus] = rank[node]
		}
	}
}
