package mesh

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
)

func TestTreeHoldsEveryMemberOnce(t *testing.T) {
	for _, tree := range []Tree{{1, 0}, {17, 16}, {18, 3}, {1000, 777}} {
		all := tree.Branch(tree.Root)
		for _, place := range all {
			for _, child := range tree.Children(place) {
				if !tree.Above(place, child) || !tree.Above(tree.Root, child) || tree.Above(child, place) {
					t.Errorf("%v: %d and its child %d", tree, place, child)
				}
			}
		}
		if slices.Sort(all); len(all) != tree.Size || len(slices.Compact(all)) != tree.Size {
			t.Errorf("%v holds %d members", tree, len(all))
		}
	}
}

func TestPathsProveInclusionAndNothingElse(t *testing.T) {
	luck := rand.New(rand.NewPCG(3, 4))
	for size := 1; size <= FanOut+1; size++ {
		var leaves []Node
		var want consensus.Report
		for member := range uint32(size) {
			r := consensus.Report{Count: 1, Watts: []int64{luck.Int64N(9000) - 4000, luck.Int64N(9000)}}
			want.Add(r)
			leaves = append(leaves, Leaf(Topic{}, member, r))
		}
		top, paths, err := Join(leaves, 2)
		if err != nil || !bytes.Equal(top.Sum, want.Encode()) {
			t.Fatal(size, err)
		}
		for i, leaf := range leaves {
			honest, _ := Fold(leaf, paths[i], 2)
			changed, _ := Fold(Leaf(Topic{}, uint32(i), consensus.Report{Count: 1, Watts: []int64{-5000, 0}}), paths[i], 2)
			if !honest.Equal(top) || changed.Equal(top) || size > 1 && changed.Hash == top.Hash {
				t.Errorf("leaf %d of %d", i, size)
			}
		}
	}
}

func FuzzWire(f *testing.F) {
	leaf := Leaf(Topic{}, 1, consensus.Report{Count: 1, Watts: []int64{7}})
	for _, message := range []any{Request{Path: []Node{leaf}}, Answer{leaf, [][]byte{{1}}}} {
		var seed bytes.Buffer
		if err := Write(&seed, message); err != nil {
			f.Fatal(err)
		}
		f.Add(seed.Bytes())
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var request Request
		for _, message := range []any{&request, &Answer{}} {
			var again bytes.Buffer
			if _, err := Read(bytes.NewReader(data), 4096, message); err == nil && (Write(&again, message) != nil || !bytes.HasPrefix(data, again.Bytes())) {
				t.Errorf("%x is read as %x", data, again.Bytes())
			}
		}
		_, _ = Fold(leaf, request.Path, 1)
	})
}
