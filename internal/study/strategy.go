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
}

// rows are the cell's strategies, as lived if its days were.
//
// A lone member has nobody to cooperate with, and nobody to fine it. Its best plan is the peak-aware one, which the
// rounds only approach to their tolerance, so that plan stands for both.
func (o outcome) rows() []results.Row {
	rows, _ := o.summary.LeadingRows()
	peakAware := placeOf(rows, results.PeakAware)
	if o.summary.Members == 1 && peakAware >= 0 {
		rows[placeOf(rows, results.Cooperative)].LivedFigures = rows[peakAware].LivedFigures
	}
	return rows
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
