package mesh

import (
	"slices"
	"testing"
)

func TestTreeFillsLevelsFromTheRoot(t *testing.T) {
	tree := Tree{Size: 20, Root: 15}
	for place, want := range map[int][]int{
		15: {16, 17, 18, 19, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11},
		16: {12, 13, 14},
		17: nil,
		12: nil,
	} {
		got := tree.Children(place)
		if !slices.Equal(got, want) {
			t.Errorf("the children of %d are %v, want %v", place, got, want)
		}
	}
}

func TestTreeHoldsEveryMemberOnce(t *testing.T) {
	trees := []Tree{{Size: 1}, {Size: 17, Root: 16}, {Size: 18, Root: 3}, {Size: 1000, Root: 777}}
	for _, tree := range trees {
		all := tree.Branch(tree.Root)
		for _, place := range all {
			checkAboveChildren(t, tree, place)
		}

		slices.Sort(all)
		listed := len(all)
		distinct := len(slices.Compact(all))
		if listed != tree.Size || distinct != tree.Size {
			t.Errorf("%+v lists %d members, of which %d are distinct", tree, listed, distinct)
		}
	}
}

func checkAboveChildren(t *testing.T, tree Tree, place int) {
	t.Helper()
	if tree.IsAbove(place, place) {
		t.Errorf("%+v: %d is above itself", tree, place)
	}
	for _, child := range tree.Children(place) {
		if !tree.IsAbove(place, child) || !tree.IsAbove(tree.Root, child) {
			t.Errorf("%+v: %d is not below both its parent %d and the root", tree, child, place)
		}
		if tree.IsAbove(child, place) {
			t.Errorf("%+v: %d is above its parent %d", tree, child, place)
		}
	}
}
