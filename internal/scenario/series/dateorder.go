package series

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// dateOrder tells whether 03/04 is the third of April or the fourth of March.
type dateOrder int8

const (
	unknownOrder dateOrder = iota
	dayFirst
	monthFirst
)

// maxUnbrokenStep is the longest step between two rows that is not a break. Read in the
// wrong order, a file jumps by about a month at each midnight.
const maxUnbrokenStep = 12 * time.Hour

// pickDateOrder takes the order from the options, else from the format, else from the stamps.
func (t *table) pickDateOrder(o Options) (dateOrder, error) {
	switch {
	case o.DateOrder == orderDMY:
		return dayFirst, nil
	case o.DateOrder == orderMDY:
		return monthFirst, nil
	case t.layout.dateOrder != unknownOrder:
		return t.layout.dateOrder, nil
	default:
		return t.findDateOrder(t.spans)
	}
}

// findDateOrder goes by a number over 12, or else by the order in which the rows follow
// each other without a break.
func (t *table) findDateOrder(spans []span) (dateOrder, error) {
	var ambiguous *Row
	for i, s := range spans {
		if s.from.order != unknownOrder {
			continue
		}
		if s.from.first > 12 {
			return dayFirst, nil
		}
		if s.from.second > 12 {
			return monthFirst, nil
		}
		if ambiguous == nil && s.from.first != s.from.second {
			ambiguous = &t.data[i]
		}
	}
	if ambiguous == nil {
		return dayFirst, nil // either order gives the same dates
	}

	fitsDayFirst := isUnbroken(spans, dayFirst)
	fitsMonthFirst := isUnbroken(spans, monthFirst)
	switch {
	case fitsDayFirst && !fitsMonthFirst:
		return dayFirst, nil
	case fitsMonthFirst && !fitsDayFirst:
		return monthFirst, nil
	default:
		return unknownOrder, t.errorf(ambiguous.Line,
			"%q may have the day or the month first; set date_order to dmy or mdy",
			input.Clip(t.stamps.text(*ambiguous)))
	}
}

// looksSwapped tells a column that a spreadsheet has read with day and month the wrong way round.
// It then has made date cells of the days up to the 12th, and left the others as text.
func looksSwapped(spans []span, order dateOrder) bool {
	isCell := func(s span) bool { return s.from.order == monthFirst }
	isText := func(s span) bool { return !isCell(s) }
	if !slices.ContainsFunc(spans, isCell) || !slices.ContainsFunc(spans, isText) {
		return false
	}
	swapped := slices.Clone(spans)
	for i := range swapped {
		if isCell(swapped[i]) {
			swapped[i].from.order = dayFirst
		}
	}
	return !isUnbroken(spans, order) && isUnbroken(swapped, order)
}

// isUnbroken lets the rows come in any order, since a file may list one register after another.
func isUnbroken(spans []span, order dateOrder) bool {
	walls := make([]time.Time, len(spans))
	for i, s := range spans {
		walls[i], _ = s.from.wallTime(order)
	}
	slices.SortFunc(walls, time.Time.Compare)
	for i := 1; i < len(walls); i++ {
		if walls[i].Sub(walls[i-1]) > maxUnbrokenStep {
			return false
		}
	}
	return true
}
