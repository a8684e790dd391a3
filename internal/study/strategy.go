package study

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/results"
)

// strategies are those of a study, in the order of their rows in study.csv.
var strategies = results.Attainable

// outcome is a cell that is finished.
type outcome struct {
	cell
	summary results.Summary
	hosting []capacity
}

// rows are the cell's strategies, as lived if its days were.
//
// A lone member forms no community: it has nobody to agree with, and no reason to promise anything. Its best plan is
// the peak-aware one, and nobody fines it for leaving that, so those figures stand for both.
func (o outcome) rows() []results.Row {
	rows, _ := o.summary.LeadingRows()
	if o.isAlone() {
		rows[placeOf(rows, results.Cooperative)].LivedFigures = rows[placeOf(rows, results.PeakAware)].LivedFigures
	}
	return rows
}

// isAlone tells a cell whose cooperative row is the peak-aware one.
func (o outcome) isAlone() bool {
	return o.summary.Members == 1 && o.summary.PeakAware != nil
}

// rounds are those that a strategy's plan took.
func (o outcome) rounds(s results.Strategy) int {
	if s != results.Cooperative || o.isAlone() {
		return 0
	}
	return o.summary.Rounds
}

// row is missing if the cell was stored by a release that did not have the strategy.
func (o outcome) row(s results.Strategy) (row results.Row, ok bool) {
	rows := o.rows()
	place := placeOf(rows, s)
	if place < 0 {
		return results.Row{}, false
	}
	return rows[place], true
}

func placeOf(rows []results.Row, s results.Strategy) int {
	return slices.IndexFunc(rows, func(row results.Row) bool { return row.Strategy == s })
}
