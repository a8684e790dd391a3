// Package yearplan plans a building's stores coarsely to the end of the year, to find two prices for today's plan: that
// of exporting a kWh, and that of a kWh in the hydrogen tank.
//
// For each month and class of day it decides the kWh that the batteries cycle, that the electrolyser takes and that the
// fuel cell gives. It minimises
//
//	wear + exports forgone − imports saved − premium + PerKWh·(the year's excess export + margin)⁺
//
// and keeps the tank within its limits at the end of each month. The prices are the multipliers of the excess so far
// and of the tank's present level.
package yearplan

import (
	"errors"
	"time"

	"github.com/gridmoot/gridmoot/internal/annual"
	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

const (
	// spreadShare makes a cell's last kWh dearer than its first, by this share of the mean import price. With linear
	// costs, today's plan would be indifferent to the very store that the year needs in part, and could put it off
	// until too late. With the spread, it uses that store until the need is met.
	spreadShare = 0.1
	// finalFactor puts the tank's final level before all else: a miss costs this many times what it could save.
	finalFactor = 2
	// tolerance gives the prices to about a ten-thousandth of the import price.
	tolerance = 1e-8
	// fallbackTolerance is for the rare year that uses up the precision of the numbers just before that.
	fallbackTolerance = 1e-6
	// negligibleKWh is too little to give a decision to.
	negligibleKWh = 1e-6
)

// Problem is what is left to plan.
type Problem struct {
	Plant    annual.Plant
	Contract annual.Contract
	// Margin is a share of a whole year's generation.
	Margin float64
	// SoFar is the present year's account.
	SoFar annual.Account
	// Years has the days that the present year has left, and perhaps those of the next.
	Years [][]annual.Coming

	// TankKWh is the present level. The tank must hold FinalKWh after the last day, and on the morning of FinalDate.
	TankKWh, FinalKWh float64
	FinalDate         time.Time
}

// Prices gives those for today's plan.
func (p Problem) Prices() (annual.Steer, error) {
	m := newModel(p, spreadShare)
	var solver qp.Solver
	solution, err := m.solve(&solver)
	if err != nil {
		return annual.Steer{}, err
	}
	slopes := solver.Slopes(&m.qp, solution)
	return annual.Steer{ExportPerKWh: max(0, slopes[m.firstExcess]), HydrogenPerKWh: -slopes[m.firstLevel]}, nil
}

// Rest gives what the stores will do in the rest of the present year. It is found with no spread, because the days'
// plans have none, and use in full whatever pays.
func (p Problem) Rest() (annual.Rest, error) {
	m := newModel(p, 0)
	solution, err := m.solve(new(qp.Solver))
	if err != nil {
		return annual.Rest{}, err
	}

	rest := annual.Rest{Days: p.Years[0]}
	for _, d := range m.thisYear {
		rest.Use.Add(solution.X[d.v], d.use)
		rest.Saving += solution.X[d.v] * d.saving
	}
	return rest, nil
}

func (m *model) solve(solver *qp.Solver) (*qp.Solution, error) {
	var solution qp.Solution
	err := solver.Solve(&m.qp, tolerance, &solution)
	if errors.Is(err, qp.ErrNumerical) {
		err = solver.Solve(&m.qp, fallbackTolerance, &solution)
	}
	return &solution, err
}
