package series

import (
	"slices"
	"strings"
)

// Some files have a row for each time and register, sensor, area or home. The rows of one
// of them are a group, and one or two columns tell the groups apart.

const (
	// maxGroups is well over the homes of a community. A column with more texts is no label.
	maxGroups = 2000
	// maxLabelColumns bounds the pairs of columns that are tried.
	maxLabelColumns = 8

	// Stamps repeat, beyond what a clock change explains, in one row out of so many.
	rowsPerRepeat = 3
	// Labels explain the repeats if they leave at most one out of so many.
	repeatsPerLeftover = 10
)

// group is the rows of one series. A table that is not split has one group, with no name.
type group struct {
	name string
	rows []int
}

// labels numbers the different texts of one or two columns.
type labels struct {
	columns []int
	names   []string
	ofRow   []int
	// takeTurns is set if the stamps do not repeat even without the labels.
	takeTurns bool
}

// findGroups splits the rows by their labels.
func (t *table) findGroups() error {
	found, ok := t.findLabels()
	if !ok && t.layout.groupColumn != noColumn {
		return t.errorf(t.firstDataLine(), "the file has more than the limit of %d series", maxGroups)
	}
	if !ok {
		t.groups = []group{{rows: firstNumbers(len(t.data))}}
		return nil
	}

	t.groupColumns = found.columns
	if found.takeTurns {
		t.groupOfRow = found.ofRow
	}
	t.groups = make([]group, len(found.names))
	sizes := make([]int, len(found.names))
	for _, label := range found.ofRow {
		sizes[label]++
	}
	for i, size := range sizes {
		t.groups[i] = group{name: found.names[i], rows: make([]int, 0, size)}
	}
	for row, label := range found.ofRow {
		t.groups[label].rows = append(t.groups[label].rows, row)
	}
	t.shareCommonRows()
	return nil
}

// shareCommonRows gives ENTSO-E's rows with no sequence to each sequence.
func (t *table) shareCommonRows() {
	at := slices.IndexFunc(t.groups, func(g group) bool { return strings.EqualFold(g.name, entsoeNoSequence) })
	if at < 0 || len(t.groups) == 1 || len(t.groups) > maxSequences {
		return
	}
	common := t.groups[at].rows
	t.groups = slices.Delete(t.groups, at, at+1)
	for i := range t.groups {
		t.groups[i].rows = append(t.groups[i].rows, common...)
		slices.Sort(t.groups[i].rows)
	}
}

// findLabels takes the format's column, or else looks for those under which stamps no longer
// repeat. If they do not repeat anyway, only a column of registers counts.
func (t *table) findLabels() (labels, bool) {
	if t.layout.groupColumn != noColumn {
		return t.labelsIn(t.layout.groupColumn)
	}
	repeats := t.countRepeats(nil)
	areRepeated := repeats*rowsPerRepeat >= len(t.data)
	candidates := t.labelCandidates(areRepeated)
	if len(candidates) > 0 && !areRepeated {
		candidates[0].takeTurns = len(candidates[0].names) > 1
		return candidates[0], true
	}

	explains := func(l labels) bool { return t.countRepeats(l.ofRow)*repeatsPerLeftover <= repeats }
	for _, candidate := range candidates {
		if len(candidate.names) > 1 && explains(candidate) {
			return candidate, true
		}
	}
	for i, first := range candidates {
		for _, second := range candidates[i+1:] {
			pair, ok := t.labelsIn(min(first.columns[0], second.columns[0]), max(first.columns[0], second.columns[0]))
			if ok && explains(pair) {
				return pair, true
			}
		}
	}
	return labels{}, false
}

// labelCandidates lists the columns of registers, and then any others with few texts.
func (t *table) labelCandidates(withOthers bool) []labels {
	var registers, others []labels
	for column, cell := range t.data[0].Cells {
		isValue := cell == "" || t.holdsValue(column, cell) && !idWords.isIn(t.headerOf(column))
		if t.stamps.includes(column) || isValue || !withOthers && directionOf(cell) == noDirection {
			continue
		}
		found, ok := t.labelsIn(column)
		switch {
		case !ok:
		case areRegisters(found.names):
			registers = append(registers, found)
		case withOthers && len(found.names) > 1 && 2*len(found.names) <= len(t.data):
			others = append(others, found)
		}
		if len(registers)+len(others) == maxLabelColumns {
			break
		}
	}
	slices.SortStableFunc(registers, func(a, b labels) int { return len(b.names) - len(a.names) })
	return append(registers, others...)
}

// areRegisters tells whether each name says what it measures, and some name a flow of energy.
func areRegisters(names []string) bool {
	hasFlow := false
	for _, name := range names {
		named := directionOf(name)
		if named == noDirection {
			return false
		}
		hasFlow = hasFlow || named != unrelated
	}
	return hasFlow
}

// labelsIn reports false if there are too many.
func (t *table) labelsIn(columns ...int) (labels, bool) {
	found := labels{columns: columns, ofRow: make([]int, len(t.data))}
	// A label that was typed in another way is still the same.
	byName := map[string]int{}
	byPlainName := map[string]int{}
	for i, row := range t.data {
		name := row.Cell(columns[0])
		for _, column := range columns[1:] {
			name += " " + row.Cell(column)
		}
		number, known := byName[name]
		if known {
			found.ofRow[i] = number
			continue
		}
		number, known = byPlainName[plainName(name)]
		if !known {
			number = len(found.names)
			byPlainName[plainName(name)] = number
			found.names = append(found.names, name)
		}
		byName[name] = number
		if len(found.names) > maxGroups {
			return labels{}, false
		}
		found.ofRow[i] = number
	}
	return found, true
}

// countRepeats counts the rows that have the start and the label of another. labelOfRow may be nil.
func (t *table) countRepeats(labelOfRow []int) int {
	keys := make([]int64, len(t.spans))
	for i := range t.spans {
		from := &t.spans[i].from
		keys[i] = from.sortKey(dayFirst) - int64(from.offsetSeconds)
		if labelOfRow != nil {
			keys[i] = keys[i]*maxGroups + int64(labelOfRow[i])
		}
	}
	slices.Sort(keys)
	return len(keys) - len(slices.Compact(keys))
}
