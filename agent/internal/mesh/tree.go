package mesh

// fanOut is the most children that a member has. All members must use the same value.
const fanOut = 16

// Tree arranges a day's roster under any one of its members. A member is named by its place, which is its index in
// the roster.
//
// The tree is filled level by level. It starts at the root, follows the roster and wraps around at its end, so every
// member can work out the same tree without a message.
type Tree struct {
	// Size is the number of members.
	Size int
	// Root is the place of the member at the top.
	Root int
}

// rankOf counts places from the root, whose rank is 0.
func (t Tree) rankOf(place int) int {
	return (place - t.Root + t.Size) % t.Size
}

// placeOf undoes rankOf.
func (t Tree) placeOf(rank int) int {
	return (rank + t.Root) % t.Size
}

// Children lists the members directly below a member.
func (t Tree) Children(place int) []int {
	first := fanOut*t.rankOf(place) + 1
	end := min(first+fanOut, t.Size)

	var children []int
	for rank := first; rank < end; rank++ {
		children = append(children, t.placeOf(rank))
	}
	return children
}

// IsAbove tells whether one member is an ancestor of another. No member is its own ancestor.
func (t Tree) IsAbove(ancestor, place int) bool {
	rank := t.rankOf(place)
	for rank > 0 {
		rank = (rank - 1) / fanOut
		if rank == t.rankOf(ancestor) {
			return true
		}
	}
	return false
}

// Branch lists a member and all members below it.
func (t Tree) Branch(place int) []int {
	branch := []int{place}
	for i := 0; i < len(branch); i++ {
		branch = append(branch, t.Children(branch[i])...)
	}
	return branch
}
