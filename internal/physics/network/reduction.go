package network

import (
	"cmp"
	"math"
	"slices"
)

const (
	// negligibleLoading is the largest charging current, as a share of a rating, that may move from one
	// end of a branch to another. It is 0.01 points of loading.
	negligibleLoading = 1e-4
	// negligibleRisePU is the most that charging current may lift a bus that is left out above its neighbours.
	negligibleRisePU = 1e-6
)

// reduction is a network while buses and branches are taken out of it. They keep their old positions.
// A stub is a line that starts and ends at one bus, so that it draws only its charging current.
type reduction struct {
	branches   []Branch
	branchGone []bool
	// attached lists the branches at each bus.
	attached        [][]int
	needed, busGone []bool
}

// newReduction moves the branches to the first of tied buses, and makes stubs of lines that are open.
func newReduction(n *Network, tied groups) *reduction {
	r := &reduction{
		branches:   slices.Clone(n.Branches),
		branchGone: make([]bool, len(n.Branches)),
		attached:   make([][]int, len(n.Buses)),
		needed:     make([]bool, len(n.Buses)),
		busGone:    make([]bool, len(n.Buses)),
	}
	for i := range r.branches {
		branch := &r.branches[i]
		branch.From, branch.To = tied.first(branch.From), tied.first(branch.To)
		if branch.isPlainLine() && branch.OpenFrom {
			branch.From = branch.To
		}
		if branch.isPlainLine() && branch.OpenTo {
			branch.To = branch.From
		}
		r.attached[branch.From] = withPosition(r.attached[branch.From], i)
		r.attached[branch.To] = withPosition(r.attached[branch.To], i)
	}
	return r
}

// simplify visits every bus, and again whenever one of its branches has changed.
func (r *reduction) simplify() {
	waiting := make([]int, len(r.attached))
	for bus := range waiting {
		waiting[bus] = bus
	}
	for len(waiting) > 0 {
		bus := waiting[0]
		waiting = waiting[1:]
		r.absorbStubs(bus)
		if r.needed[bus] || slices.ContainsFunc(r.attached[bus], r.isStub) {
			continue
		}
		switch len(r.attached[bus]) {
		case 1:
			waiting = append(waiting, r.dropDeadEnd(bus)...)
		case 2:
			waiting = append(waiting, r.joinLines(bus)...)
		}
	}
}

func (r *reduction) isStub(branch int) bool {
	b := &r.branches[branch]
	return b.From == b.To && b.isPlainLine()
}

// absorbStubs adds the stubs at a bus to the shunt of another branch there, since a bus has no shunt of its own.
func (r *reduction) absorbStubs(bus int) {
	at := slices.IndexFunc(r.attached[bus], func(i int) bool { return !r.isStub(i) && r.branches[i].conducts() })
	if at == none {
		return
	}
	host := &r.branches[r.attached[bus][at]]
	for _, i := range slices.Clone(r.attached[bus]) {
		if !r.isStub(i) {
			continue
		}
		stub := r.branches[i].section()
		shunt := stub.shuntFrom + stub.shuntTo
		if !isNegligible(shunt, host, &r.branches[i]) {
			continue
		}
		host.addShunt(bus, shunt)
		r.branchGone[i] = true
		r.detach(bus, i)
	}
}

// dropDeadEnd makes a stub of the only line to a bus. It returns the bus that has the stub, if it did.
func (r *reduction) dropDeadEnd(bus int) (changed []int) {
	i := r.attached[bus][0]
	line := r.branches[i].endingAt(bus)
	if magnitude(product(line.ShuntTo, line.Impedance)) > negligibleRisePU {
		return nil
	}
	line.To, line.OpenTo = line.From, true
	r.branches[i] = line
	r.dropBus(bus)
	return []int{line.From}
}

// joinLines makes one line of the two at a bus, by the star-delta transform of their impedances and
// the shunt between them. It returns the new line's ends, if it did.
func (r *reduction) joinLines(bus int) (changed []int) {
	stays, goes := r.attached[bus][0], r.attached[bus][1]
	first, second := r.branches[stays].endingAt(bus), r.branches[goes].endingAt(bus)
	shunt := first.ShuntTo + second.ShuntTo
	crossTerm := product(shunt, product(first.Impedance, second.Impedance))
	impedance := first.Impedance + second.Impedance + crossTerm
	isSlight := isDivisor(impedance) && magnitude(quotient(crossTerm, impedance)) <= negligibleRisePU
	if !isSlight || !isNegligible(shunt, &first, &second) {
		return nil
	}

	joined := first
	if second.lowestRating() < first.lowestRating() {
		joined = second
	}
	joined.From, joined.To = first.From, second.From
	joined.Impedance = impedance
	joined.ShuntFrom = first.ShuntFrom + product(shunt, quotient(second.Impedance, impedance))
	joined.ShuntTo = second.ShuntFrom + product(shunt, quotient(first.Impedance, impedance))
	joined.LengthKM = first.LengthKM + second.LengthKM
	r.branches[stays] = joined
	r.branchGone[goes] = true
	r.detach(joined.To, goes)
	r.attached[joined.To] = withPosition(r.attached[joined.To], stays)
	r.dropBus(bus)
	return []int{joined.From, joined.To}
}

func (r *reduction) detach(bus, branch int) {
	r.attached[bus] = withoutPosition(r.attached[bus], branch)
}

func (r *reduction) dropBus(bus int) {
	r.busGone[bus] = true
	r.attached[bus] = nil
}

// isNegligible tells that a shunt's current does not show in the loading of either branch.
func isNegligible(shunt complex128, a, b *Branch) bool {
	return magnitude(shunt) <= mul(negligibleLoading, min(a.lowestRating(), b.lowestRating()))
}

func (b *Branch) isPlainLine() bool {
	return b.Kind == Line && b.Ratio == 1
}

// lowestRating is infinite for a branch without a rating.
func (b *Branch) lowestRating() float64 {
	return min(cmp.Or(b.RatedFrom, math.Inf(1)), cmp.Or(b.RatedTo, math.Inf(1)))
}

// endingAt is a closed plain line, turned round if need be so that its To end is at the bus.
func (b *Branch) endingAt(bus int) Branch {
	line := *b
	if line.To != bus {
		line.From, line.To = b.To, b.From
		line.ShuntFrom, line.ShuntTo = b.ShuntTo, b.ShuntFrom
		line.RatedFrom, line.RatedTo = b.RatedTo, b.RatedFrom
	}
	return line
}

// addShunt connects an admittance to the end at the bus.
func (b *Branch) addShunt(bus int, shunt complex128) {
	if b.To == bus {
		b.ShuntTo += shunt
		return
	}
	b.ShuntFrom += times(shunt, squaredMagnitude(b.Ratio))
}
