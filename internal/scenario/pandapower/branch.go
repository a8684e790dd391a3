package pandapower

import "github.com/gridmoot/gridmoot/internal/physics/network"

// branchID names a line or a transformer.
type branchID struct {
	kind  network.Kind
	index int
}

// end is one end of a line or a transformer.
type end struct {
	bus
	isOpen bool
}

// isFed tells that current can flow between the branch and the bus.
func (e end) isFed() bool {
	return e.isLive() && !e.isOpen
}

// ends finds a branch's two buses, and the switches that are open there.
func (r *reader) ends(kind network.Kind, element row, fromColumn, toColumn string) (from, to end) {
	from.bus = r.busAt(element, fromColumn)
	to.bus = r.busAt(element, toColumn)

	id := branchID{kind: kind, index: element.index}
	for _, open := range r.openSwitches[id] {
		at := r.busAt(open, "bus")
		switch at.index {
		case to.index:
			to.isOpen = true
		case from.index:
			from.isOpen = true
		default:
			open.fail("%s is at neither end of %s", at, element)
		}
	}
	delete(r.openSwitches, id)
	return from, to
}

// leaveOut lists a branch that carries no current.
func (r *reader) leaveOut(kind network.Kind, element row, from, to end) {
	listed := ListedBranch{Kind: kind, Index: element.index, Position: Absent}
	listed.HasDeadEnd = !from.isFed() || !to.isFed()
	r.Branches = append(r.Branches, listed)
}

// connect adds a branch that is fed from one end at least.
func (r *reader) connect(branch network.Branch, element row, from, to end) {
	if from.index == to.index {
		element.fail("both its ends are at %s", from.bus)
	}

	branch.Index = element.index
	branch.Name = element.name()
	branch.From = from.position
	branch.To = to.position
	branch.OpenFrom = !from.isFed()
	branch.OpenTo = !to.isFed()
	// A bus that is out of service has no position. No current flows at that end, so the other bus can stand in.
	if !from.isLive() {
		branch.From = to.position
	}
	if !to.isLive() {
		branch.To = from.position
	}

	listed := ListedBranch{Kind: branch.Kind, Index: branch.Index, Position: len(r.Network.Branches)}
	r.Branches = append(r.Branches, listed)
	r.Network.Branches = append(r.Network.Branches, branch)
}
