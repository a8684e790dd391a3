package study

import "github.com/gridmoot/gridmoot/internal/results"

// strategies are those of a plan, in the order of their rows in study.csv.
var strategies = results.Attainable

// outcome is a cell that has been planned.
type outcome struct {
	cell
	summary results.Summary
}

// figures are those of the cell's community under one strategy. They are nil if the cell was stored by a release that
// did not have the strategy.
func (o outcome) figures(s results.Strategy) *results.Figures {
	for _, row := range o.summary.PlannedRows() {
		if row.Strategy == s {
			return &row.Figures
		}
	}
	return nil
}

// has tells whether the cell holds a strategy. All cells of a study hold the same ones.
func (o outcome) has(s results.Strategy) bool {
	return o.figures(s) != nil
}
