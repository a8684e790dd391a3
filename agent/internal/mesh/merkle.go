package mesh

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
)

// The first byte that is hashed tells a leaf from an inner node, so that one cannot pass for the other.
const (
	leafPrefix  = 0
	innerPrefix = 1
)

// Node is a node of a Merkle-sum tree: a binary hash tree in which each node also holds the sum of the leaves below
// it. A node's hash covers the hashes and the sums of both its children, so nobody can change a sum and keep the paths
// through it valid.
type Node struct {
	Hash [32]byte
	// Sum is an encoded consensus.Report.
	Sum []byte
}

// Leaf is the node of one member's own report. Its hash says only whose report it is, and on which topic. The report
// itself is covered by the hash of the node above.
func Leaf(topic Topic, member uint32, report consensus.Report) Node {
	label := []byte{leafPrefix, byte(topic.Kind)}
	label = binary.BigEndian.AppendUint32(label, topic.Day)
	label = binary.BigEndian.AppendUint32(label, topic.Step)
	label = binary.BigEndian.AppendUint32(label, member)
	return Node{Hash: sha256.Sum256(label), Sum: report.Encode()}
}

// Equal tells whether two nodes have the same hash and the same sum.
func (n Node) Equal(other Node) bool {
	return n.Hash == other.Hash && bytes.Equal(n.Sum, other.Sum)
}

// digest hashes a node's hash together with its sum.
func (n Node) digest() []byte {
	digest := sha256.Sum256(slices.Concat(n.Hash[:], n.Sum))
	return digest[:]
}

// parentOf is the node above two siblings, whose reports hold width values each.
func parentOf(a, b Node, width int) (Node, error) {
	sum, err := consensus.DecodeReport(a.Sum, width)
	if err != nil {
		return Node{}, err
	}
	other, err := consensus.DecodeReport(b.Sum, width)
	if err != nil {
		return Node{}, err
	}
	sum.Add(other)

	// The digests are sorted, so a path need not say on which side each sibling lies.
	first := a.digest()
	second := b.digest()
	if bytes.Compare(first, second) > 0 {
		first, second = second, first
	}
	hash := sha256.Sum256(slices.Concat([]byte{innerPrefix}, first, second))
	return Node{Hash: hash, Sum: sum.Encode()}, nil
}

// FollowPath climbs from a node to the top of its tree, and returns the top. A path lists the sibling at each level,
// from the bottom up. Each report must hold width values.
func FollowPath(node Node, path []Node, width int) (Node, error) {
	for _, sibling := range path {
		var err error
		node, err = parentOf(node, sibling, width)
		if err != nil {
			return Node{}, err
		}
	}
	return node, nil
}

// Join builds a balanced tree over nodes. It returns the top, and the path to the top from each of the nodes.
// Each report must hold width values.
func Join(nodes []Node, width int) (top Node, paths [][]Node, err error) {
	if len(nodes) == 0 {
		nothing := consensus.Report{Watts: make([]int64, width)}
		return Node{Sum: nothing.Encode()}, nil, nil
	}
	if len(nodes) == 1 {
		return nodes[0], [][]Node{nil}, nil
	}

	middle := len(nodes) / 2
	left, leftPaths, err := Join(nodes[:middle], width)
	if err != nil {
		return Node{}, nil, err
	}
	right, rightPaths, err := Join(nodes[middle:], width)
	if err != nil {
		return Node{}, nil, err
	}

	for _, path := range leftPaths {
		paths = append(paths, append(path, right))
	}
	for _, path := range rightPaths {
		paths = append(paths, append(path, left))
	}
	top, err = parentOf(left, right, width)
	return top, paths, err
}
