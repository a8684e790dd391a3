package series

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// settleSigns leaves no negative value in either direction.
func (m *Meter) settleSigns(found *doubts) {
	if m.Export != nil && isAllNegative(m.Export) {
		m.Export = partWithSign(m.Export, -1)
		found.addf(0, "%q is negative throughout, and is read as export with its sign turned; "+
			"set --export-column to change it", input.Clip(m.Export.Column))
	}
	if m.Import != nil && isAllNegative(m.Import) && m.importNamesItself() {
		m.Import = partWithSign(m.Import, -1)
		found.addf(0, "%q is negative throughout, and is read as import with its sign turned; "+
			"set --import-column to change it", input.Clip(m.Import.Column))
	}

	if m.Export == nil && hasNegative(m.Import) {
		m.Export = partWithSign(m.Import, -1)
		m.Import = partWithSign(m.Import, +1)
		found.addf(0, "%q has a sign, and is read as import where it is positive and as export where it is negative; "+
			"set --export-column to it if it is the other way round", input.Clip(m.Import.Column))
	}
	if m.Import == nil && hasNegative(m.Export) && directionOf(m.Export.Column) != generated {
		m.Import = partWithSign(m.Export, -1)
		m.Export = partWithSign(m.Export, +1)
		found.addf(0, "%q has a sign, and is read as export where it is positive and as import where it is negative; "+
			"set --import-column to it if it is the other way round", input.Clip(m.Export.Column))
	}
	m.Import = withoutNegatives(m.Import, "--import-column", found)
	m.Export = withoutNegatives(m.Export, "--export-column", found)
}

// importNamesItself tells an import that cannot be a signed sum of both directions.
func (m *Meter) importNamesItself() bool {
	named := directionOf(m.Import.Column)
	return m.Export != nil || named == imported || named == consumed
}

// withoutNegatives is for a direction that has the other beside it, so that its sign means nothing.
func withoutNegatives(s *Series, option string, found *doubts) *Series {
	if s == nil || !hasNegative(s) {
		return s
	}
	found.addf(0, "%q has negative values, which are read as 0; set %s if it is the wrong column",
		input.Clip(s.Column), option)
	return partWithSign(s, +1)
}

func hasNegative(s *Series) bool {
	return slices.ContainsFunc(s.Intervals, func(v Interval) bool { return v.Value < 0 })
}

// isAllNegative allows zeros.
func isAllNegative(s *Series) bool {
	return hasNegative(s) && !slices.ContainsFunc(s.Intervals, func(v Interval) bool { return v.Value > 0 })
}

// partWithSign is a copy with the sizes of the values of one sign, and 0 for the others.
func partWithSign(s *Series, sign float64) *Series {
	part := *s
	part.Intervals = slices.Clone(s.Intervals)
	for i := range part.Intervals {
		part.Intervals[i].Value = max(sign*part.Intervals[i].Value, 0)
	}
	part.Conflicts = slices.Clone(s.Conflicts)
	for i := range part.Conflicts {
		conflict := &part.Conflicts[i]
		conflict.Value = max(sign*conflict.Value, 0)
		conflict.With.Value = max(sign*conflict.With.Value, 0)
	}
	return &part
}
