package mesh

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var sampleTopic = Topic{Day: 20250115, Kind: KindRound, Step: 2, Epoch: 3}

func sampleLeaf(member uint32, watts ...int64) Node {
	return Leaf(sampleTopic, member, consensus.Report{Count: 1, Watts: watts})
}

// Roots go on the chain, where members of any release check them. These values are from the first release's code.
func TestNodesKeepTheirHashes(t *testing.T) {
	leaves := []Node{sampleLeaf(1, 100, -200), sampleLeaf(2, 30, 40), sampleLeaf(3, -5, 6000)}
	top, _, err := Join(leaves, 2)
	testkit.OK(err)

	for released, node := range map[string]Node{
		"ac5aca9dc4eb69865933f533b432d981591cce96f6bf55008d2dcbc937d863a0 0200000000000000c8018f03": leaves[0],
		"2da090eb4924b08309fbb18200d9c2fc00022c52932ce7ae7b5df4f038e9054c 0600000000000000fa01a05b": top,
	} {
		got := fmt.Sprintf("%x %x", node.Hash, node.Sum)
		if got != released {
			t.Errorf("the hash and the sum are\n%s, want\n%s", got, released)
		}
	}
}

func TestPathsProveInclusionAndNothingElse(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))

	// A member joins at most its own leaf and one node for each child.
	for size := 1; size <= fanOut+1; size++ {
		var leaves []Node
		var total consensus.Report
		for member := range uint32(size) {
			report := consensus.Report{Count: 1, Watts: []int64{random.Int64N(9000) - 4000, random.Int64N(9000)}}
			total.Add(report)
			leaves = append(leaves, Leaf(sampleTopic, member, report))
		}
		top, paths, err := Join(leaves, 2)
		if err != nil || !bytes.Equal(top.Sum, total.Encode()) {
			t.Fatalf("the top of %d leaves does not hold their sum (error: %v)", size, err)
		}

		for i, leaf := range leaves {
			honest := testkit.Must(FollowPath(leaf, paths[i], 2))
			if !honest.Equal(top) {
				t.Errorf("the path of leaf %d of %d does not lead to the top", i, size)
			}

			// The hash of a lone leaf does not cover its report.
			changed := testkit.Must(FollowPath(sampleLeaf(uint32(i), -5000, 0), paths[i], 2))
			hashIsKept := size > 1 && changed.Hash == top.Hash
			if changed.Equal(top) || hashIsKept {
				t.Errorf("the path of leaf %d of %d also proves another report", i, size)
			}
		}
	}
}

func TestJoinOfNothingSumsToZero(t *testing.T) {
	top, paths, err := Join(nil, 2)
	testkit.OK(err)

	// A report has eight numbers before its watts.
	want := Node{Sum: make([]byte, 8+2)}
	if !top.Equal(want) || len(paths) != 0 {
		t.Errorf("got %+v with %d paths, want %+v with none", top, len(paths), want)
	}
}

func TestReportsOfAnotherWidthAreNotJoined(t *testing.T) {
	fitting := sampleLeaf(1, 100, 200)
	short := sampleLeaf(2, 100)

	if _, _, err := Join([]Node{short, fitting, fitting, fitting}, 2); err == nil {
		t.Error("Join takes a report with a slot missing")
	}
	if _, err := FollowPath(fitting, []Node{short}, 2); err == nil {
		t.Error("FollowPath takes a sibling with a slot missing")
	}
}
