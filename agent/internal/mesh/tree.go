package mesh

// FanOut is the most children that a member has.
const FanOut = 16

// Tree arranges a roster of Size members under any one of them. Members are
// named by their place in the roster.
type Tree struct{ Size, Root int }

func (t Tree) rank(place int) int { return (place - t.Root + t.Size) % t.Size }

// Children lists who reports to a member.
func (t Tree) Children(place int) (children []int) {
	first := FanOut*t.rank(place) + 1
	for rank := first; rank < min(first+FanOut, t.Size); rank++ {
		children = append(children, (rank+t.Root)%t.Size)
	}
	return children
}

// Above tells whether one member is an ancestor of another.
func (t Tree) Above(ancestor, place int) bool {
	for rank := t.rank(place); rank > 0; {
		if rank = (rank - 1) / FanOut; rank == t.rank(ancestor) {
			return true
		}
	}
	return false
}

// Branch lists a member and all below it.
func (t Tree) Branch(place int) []int {
	branch := []int{place}
	for i := 0; i < len(branch); i++ {
		branch = append(branch, t.Children(branch[i])...)
	}
	return branch
}
