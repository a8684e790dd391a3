package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/sim"
)

// The thesis's protocol is turns: members answer one after the other. Its figures 6.6 to 6.8 ask how many steps that
// takes as the community grows, and how much the members' order matters.

// trialSizes are the numbers of houses that are tried.
var trialSizes = []int{2, 4, 8, 16, 32}

const (
	// ordersPerSize is the number of random orders that are tried at each size.
	ordersPerSize = 5
	// tracedSize is the size whose cost is drawn step by step. It is that of the communities in the tables.
	tracedSize = 8
	// orderPlanWeight is the time of one of these plans, against one for the tables. It hardly depends on the size,
	// because the smallest communities search longest.
	orderPlanWeight = 3
)

// orderTrial is one size of community, planned by turns in several orders, and once by rounds.
type orderTrial struct {
	size int
	// steps, costs and histories have an entry for each order.
	steps     []float64
	costs     []float64
	histories [][]consensus.Progress
	rounds    int
}

// redoneOrders is an orderTrial, for a script.
type redoneOrders struct {
	Size             int       `json:"size"`
	Steps            []float64 `json:"steps"`
	DisparityPercent float64   `json:"disparity_percent"`
	Rounds           int       `json:"rounds"`
}

func plansForOrders() int {
	return len(trialSizes) * (ordersPerSize + 1)
}

// redoOrders makes figures 6.6 to 6.8, in that order.
func (e *experiments) redoOrders(ctx context.Context) (report.Section, error) {
	var trials []orderTrial
	for _, size := range trialSizes {
		trial, err := e.tryOrders(ctx, size)
		if err != nil {
			return report.Section{}, err
		}
		trials = append(trials, trial)
		e.redone.Orders = append(e.redone.Orders, redoneOrders{
			Size:             size,
			Steps:            trial.steps,
			DisparityPercent: trial.disparityPercent(),
			Rounds:           trial.rounds,
		})
	}
	traced := trials[slices.Index(trialSizes, tracedSize)]

	return report.Section{
		Title: "Figures 6.6 to 6.8: size and order",
		Note: fmt.Sprintf("Grid services, with wind, over %d random orders. ", ordersPerSize) +
			"The thesis finds about 3 steps for each house, and a disparity under 0.3%.",
		Table:  ordersTable(trials),
		Charts: []chart.Chart{stepsChart(trials), disparityChart(trials), costByStepChart(traced)},
	}, nil
}

func (e *experiments) tryOrders(ctx context.Context, size int) (orderTrial, error) {
	variant := scenario.Variant{Programme: scenario.Grid, Houses: size}

	trial := orderTrial{size: size}
	for order := range ordersPerSize {
		options := sim.Options{Protocol: consensus.Turns, Shuffle: int64(order + 1)}
		byTurns, err := e.plan(ctx, windCommunity, variant, options)
		if err != nil {
			return orderTrial{}, err
		}
		e.counter.Add(orderPlanWeight)
		trial.steps = append(trial.steps, float64(byTurns.Summary.Rounds))
		trial.costs = append(trial.costs, byTurns.Summary.Cost)
		trial.histories = append(trial.histories, byTurns.FirstRounds)
	}

	byRounds, err := e.plan(ctx, windCommunity, variant, sim.Options{Protocol: consensus.Rounds})
	if err != nil {
		return orderTrial{}, err
	}
	e.counter.Add(orderPlanWeight)
	trial.rounds = byRounds.Summary.Rounds
	return trial, nil
}

// disparityPercent is how much more the worst order costs than the best.
func (t orderTrial) disparityPercent() float64 {
	best := slices.Min(t.costs)
	worst := slices.Max(t.costs)
	return 100 * (worst - best) / max(1, math.Abs(best))
}

func ordersTable(trials []orderTrial) report.Table {
	table := report.Table{{"houses", "turns: steps", "disparity, %", "rounds"}}
	for _, trial := range trials {
		table = append(table, []string{
			fmt.Sprint(trial.size),
			estimateMean(trial.steps).format(0),
			report.Fixed(trial.disparityPercent(), 2),
			fmt.Sprint(trial.rounds),
		})
	}
	return table
}

func stepsChart(trials []orderTrial) chart.Chart {
	turns := chart.Line{Name: "turns", Colour: chart.Orange}
	rounds := chart.Line{Name: "rounds", Colour: chart.Blue}
	for _, trial := range trials {
		estimateMean(trial.steps).appendTo(&turns)
		rounds.Y = append(rounds.Y, float64(trial.rounds))
	}
	return chart.OverSizes("Steps against size", "sequential steps", trialSizes, turns, rounds)
}

func disparityChart(trials []orderTrial) chart.Chart {
	disparity := chart.Line{Name: "worst order against best", Colour: chart.Orange}
	for _, trial := range trials {
		disparity.Y = append(disparity.Y, trial.disparityPercent())
	}
	return chart.OverSizes("Effect of the order", "% of the cost", trialSizes, disparity)
}

// costByStepChart has a line for each order.
func costByStepChart(trial orderTrial) chart.Chart {
	var lines []chart.Line
	mostSteps := 0
	for order, history := range trial.histories {
		line := chart.Line{Name: fmt.Sprint("order ", order+1), Colour: chart.Colour(order)}
		for _, step := range history {
			line.Y = append(line.Y, step.Cost)
		}
		lines = append(lines, line)
		mostSteps = max(mostSteps, len(history))
	}
	return chart.OverRounds(fmt.Sprintf("Turns of %d houses", trial.size), "cost", mostSteps, lines...)
}
