package network

import (
	"errors"
	"slices"
)

// maxFillWork bounds the products that the meshes add to one factorisation, and so the time and memory
// that a network from a stranger can take. A radial network of any size needs none of them.
const maxFillWork = 1 << 20

// pattern is where the triangular factors of a matrix are not zero. It is symmetric, so only the
// part above the diagonal is listed, by row and then by column.
type pattern struct {
	// start is each row's first entry. It ends with the number of entries.
	start []int
	// column is each entry's column.
	column []int
}

// entry finds a place above the diagonal, which must be in the pattern.
func (p *pattern) entry(row, column int) int {
	offset, _ := slices.BinarySearch(p.column[p.start[row]:p.start[row+1]], column)
	return p.start[row] + offset
}

// orderByDegree ranks the nodes for elimination, always taking one with the fewest neighbours left,
// which keeps the factors sparse. A tree goes from its leaves inwards and gains no entry.
// The pattern is numbered by rank. The lists of neighbours are sorted, and are used up.
func orderByDegree(neighbours [][]int) (rank []int, filled *pattern, err error) {
	waiting := degreeQueue{byDegree: make([][]int, len(neighbours))}
	for node := range neighbours {
		waiting.push(node, len(neighbours[node]))
	}

	order := make([]int, 0, len(neighbours))
	rank = slices.Repeat([]int{none}, len(neighbours))
	work := 0
	for len(order) < len(neighbours) {
		node, degree := waiting.pop()
		isStale := rank[node] != none || degree != len(neighbours[node])
		if isStale {
			continue
		}
		work += degree * (degree - 1)
		if work > maxFillWork {
			return nil, nil, errors.New("the network has too many meshes")
		}
		rank[node] = len(order)
		order = append(order, node)
		bypass(neighbours, node)
		for _, neighbour := range neighbours[node] {
			waiting.push(neighbour, len(neighbours[neighbour]))
		}
	}

	filled = &pattern{start: make([]int, len(order)+1)}
	for row, node := range order {
		for _, neighbour := range neighbours[node] {
			filled.column = append(filled.column, rank[neighbour])
		}
		slices.Sort(filled.column[filled.start[row]:])
		filled.start[row+1] = len(filled.column)
	}
	return rank, filled, nil
}

// bypass takes a node out of the lists of its neighbours, and joins them to each other.
func bypass(neighbours [][]int, node int) {
	for _, a := range neighbours[node] {
		neighbours[a] = withoutPosition(neighbours[a], node)
		for _, b := range neighbours[node] {
			if b != a {
				neighbours[a] = withPosition(neighbours[a], b)
			}
		}
	}
}

// withPosition adds a position to a sorted list that may have it already.
func withPosition(sorted []int, position int) []int {
	at, found := slices.BinarySearch(sorted, position)
	if found {
		return sorted
	}
	return slices.Insert(sorted, at, position)
}

// withoutPosition takes a position out of a sorted list that has it.
func withoutPosition(sorted []int, position int) []int {
	at, _ := slices.BinarySearch(sorted, position)
	return slices.Delete(sorted, at, at+1)
}

// degreeQueue hands out nodes by lowest degree, and among equals in the order of their arrival.
type degreeQueue struct {
	byDegree [][]int
	lowest   int
}

func (q *degreeQueue) push(node, degree int) {
	q.byDegree[degree] = append(q.byDegree[degree], node)
	q.lowest = min(q.lowest, degree)
}

func (q *degreeQueue) pop() (node, degree int) {
	for len(q.byDegree[q.lowest]) == 0 {
		q.lowest++
	}
	node = q.byDegree[q.lowest][0]
	q.byDegree[q.lowest] = q.byDegree[q.lowest][1:]
	return node, q.lowest
}
