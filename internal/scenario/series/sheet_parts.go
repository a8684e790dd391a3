package series

import (
	"errors"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// A workbook's sheets, an archive's files and the lists in a JSON file are its parts. Parts
// that hold the same column for different times make one series.

// partThenColumn stands between the two names in "Hours!Load", as in a spreadsheet's formulas.
const partThenColumn = "!"

// minDatedRows tells a table with a fault from a cover page with a few dates on it.
const minDatedRows = 10

// gather makes the first part that holds a series stand for all that do. It gives nil if none does.
func gather(parts []*Sheet) *Sheet {
	parts = slices.DeleteFunc(slices.Clone(parts), func(part *Sheet) bool { return !part.holdsSeries() })
	if len(parts) == 0 {
		return nil
	}
	for _, part := range parts {
		part.hasSiblings = len(parts) > 1
	}
	whole := *parts[0]
	whole.parts = parts
	return &whole
}

func (s *Sheet) holdsSeries() bool {
	t, err := s.recognise()
	if err != nil {
		return isNEM(s) || len(voteOnTimeCells(s.Rows).rows) >= minDatedRows
	}
	hasLength := len(t.data) > 1 || t.spans[0].hasEnd
	return hasLength && len(t.columnsWithNumbers()) > 0
}

func (s *Sheet) allParts() []*Sheet {
	if len(s.parts) == 0 {
		return []*Sheet{s}
	}
	return s.parts
}

// partsFor gives the parts in which a name may mean something, and what is left of it to name a column.
// If there are none, it gives the first part, whose error lists what there is.
func (s *Sheet) partsFor(wanted string) (parts []*Sheet, column string) {
	wanted = strings.TrimSpace(wanted)
	all := s.allParts()
	for _, part := range all {
		partName, column, namesBoth := strings.Cut(wanted, partThenColumn)
		if namesBoth && part.name != "" && strings.EqualFold(part.name, partName) {
			return []*Sheet{part}, column
		}
	}
	if len(all) == 1 {
		return all, wanted
	}

	for _, part := range all {
		t, err := part.recognise()
		if err != nil && part.mayMention(wanted) || err == nil && t.knows(wanted) {
			parts = append(parts, part)
		}
	}
	if len(parts) > 0 {
		return parts, wanted
	}
	for _, part := range all {
		if strings.EqualFold(part.name, wanted) {
			return []*Sheet{part}, ""
		}
	}
	return all[:1], wanted
}

// mayMention stands in for table.knows in a part that has a fault.
func (s *Sheet) mayMention(wanted string) bool {
	return slices.ContainsFunc(s.Rows[:min(len(s.Rows), maxTitleRows)], func(row Row) bool {
		return len(matchNames(row.Cells, wanted)) > 0
	})
}

// partSeries is what one part holds, or why it cannot be read.
type partSeries struct {
	part   *Sheet
	series *Series
	err    error
}

// readParts reads the same from each part, and joins that.
func (s *Sheet) readParts(parts []*Sheet, read func(*table) (*Series, error)) (*Series, error) {
	var found []partSeries
	for _, part := range parts {
		one := partSeries{part: part}
		t, err := part.recognise()
		if err == nil {
			one.series, err = read(t)
		}
		one.err = s.inPart(part, err)
		found = append(found, one)
	}
	return s.join(found)
}

// join puts the series of several parts end to end. If they do not fit, a workbook gives that of
// its first sheet, and any other file is ambiguous.
func (s *Sheet) join(found []partSeries) (*Series, error) {
	if found[0].err != nil || len(found) == 1 {
		return found[0].series, found[0].err
	}
	first := found[0].series
	var alike []*Series
	var names, unlike []string
	for _, one := range found {
		if one.err != nil && !s.isWorkbook {
			return nil, one.err
		}
		names = append(names, one.part.name+partThenColumn)
		if one.err == nil && isSameColumn(one.series, first) {
			alike = append(alike, one.series)
		} else {
			unlike = append(unlike, one.part.name)
		}
	}

	joined, fit := endToEnd(alike)
	switch {
	case fit && len(unlike) == 0:
		return joined, nil
	case !s.isWorkbook:
		return nil, input.Errorf(s.Path, 0,
			"the file holds several series; set column to one of %s, with a column's name after it if need be",
			quoteAll(names))
	case fit:
		joined.doubts.addf(0, "the sheets %s are left out; set column to SHEET!COLUMN to read one", quoteAll(unlike))
		return joined, nil
	default:
		first.doubts.addf(0,
			"only the sheet %q is read; set column to SHEET!COLUMN to read another", input.Clip(found[0].part.name))
		return first, nil
	}
}

func isSameColumn(a, b *Series) bool {
	return strings.EqualFold(a.Column, b.Column) && a.Quantity == b.Quantity
}

// endToEnd reports false if two of the series have different values for one time.
func endToEnd(all []*Series) (*Series, bool) {
	if len(all) == 1 {
		return all[0], true
	}
	joined := *all[0]
	joined.Intervals = nil
	joined.Conflicts = nil
	joined.doubts = nil

	var intervals []Interval
	for _, one := range all {
		if one.typical != nil {
			return nil, false
		}
		intervals = append(intervals, one.Intervals...)
		joined.doubts.addAll(one.doubts)
	}
	slices.SortStableFunc(intervals, byStart)
	for _, interval := range intervals {
		joined.add(interval)
	}
	if len(joined.Conflicts) > 0 {
		return nil, false
	}
	for _, one := range all {
		joined.Conflicts = append(joined.Conflicts, one.Conflicts...)
	}
	return &joined, true
}

// inPart adds the name of a part to its error, unless the file has no other.
func (s *Sheet) inPart(part *Sheet, err error) error {
	if len(s.parts) < 2 {
		return err
	}
	return inPart(part.name, err)
}

func inPart(name string, err error) error {
	var fault *input.Error
	if !errors.As(err, &fault) {
		return err
	}
	return input.Errorf(fault.File, fault.Line, "%s (in %q)", fault.Cause, input.Clip(name))
}
