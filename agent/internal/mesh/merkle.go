package mesh

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"

	"github.com/gridmoot/gridmoot/consensus"
)

// Node is a node of a Merkle-sum tree. Its hash covers both children's hashes
// and sums, so nobody can change a sum and keep the paths through it valid.
type Node struct {
	Hash [32]byte
	Sum  []byte // an encoded consensus.Report
}

// Leaf is a member's own node.
func Leaf(t Topic, member uint32, r consensus.Report) Node {
	label := []byte{0, byte(t.Kind)}
	for _, x := range []uint32{t.Day, t.Step, member} {
		label = binary.BigEndian.AppendUint32(label, x)
	}
	return Node{sha256.Sum256(label), r.Encode()}
}

// Equal compares hash and sum.
func (n Node) Equal(other Node) bool { return n.Hash == other.Hash && bytes.Equal(n.Sum, other.Sum) }

// Fold joins a node with each sibling on a path.
func Fold(n Node, path []Node, slots int) (Node, error) {
	for _, sibling := range path {
		sum, err := consensus.DecodeReport(n.Sum, slots)
		if err != nil {
			return n, err
		}
		other, err := consensus.DecodeReport(sibling.Sum, slots)
		if err != nil {
			return n, err
		}
		sum.Add(other)
		a, b := sha256.Sum256(append(n.Hash[:], n.Sum...)), sha256.Sum256(append(sibling.Hash[:], sibling.Sum...))
		if bytes.Compare(a[:], b[:]) > 0 {
			a, b = b, a
		}
		n = Node{sha256.Sum256(append(append([]byte{1}, a[:]...), b[:]...)), sum.Encode()}
	}
	return n, nil
}

// Join builds a tree over nodes, and gives each one's path to its top.
func Join(nodes []Node, slots int) (top Node, paths [][]Node, err error) {
	switch len(nodes) {
	case 0:
		return Node{Sum: consensus.Report{Watts: make([]int64, slots)}.Encode()}, nil, nil
	case 1:
		return nodes[0], make([][]Node, 1), nil
	}
	var halves [2]Node
	for side, half := range [][]Node{nodes[:len(nodes)/2], nodes[len(nodes)/2:]} {
		var inner [][]Node
		if halves[side], inner, err = Join(half, slots); err != nil {
			return top, nil, err
		}
		paths = append(paths, inner...)
	}
	for i := range paths {
		sibling := halves[0]
		if i < len(nodes)/2 {
			sibling = halves[1]
		}
		paths[i] = append(paths[i], sibling)
	}
	top, err = Fold(halves[0], halves[1:], slots)
	return top, paths, err
}
