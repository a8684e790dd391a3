package study

import (
	"image/color"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

// strategy is a way to control a community's buildings. Its value is its name in study.csv.
type strategy string

const (
	thermostat  strategy = "thermostat"  // Nobody plans.
	individual  strategy = "individual"  // Each member plans alone.
	cooperative strategy = "cooperative" // The members agree on a plan.
)

var strategies = []strategy{thermostat, individual, cooperative}

// outcome is a cell that has been planned.
type outcome struct {
	cell
	summary results.Summary
}

// figures are those of the cell's community under one strategy.
func (o outcome) figures(s strategy) results.Figures {
	switch s {
	case thermostat:
		return o.summary.Thermostat
	case individual:
		return o.summary.Individual
	default:
		return o.summary.Figures
	}
}

// colour is the same as in the report of a run.
func (s strategy) colour() color.NRGBA {
	switch s {
	case thermostat:
		return chart.Grey
	case individual:
		return chart.Orange
	default:
		return chart.Blue
	}
}
