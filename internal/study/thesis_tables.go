package study

import (
	"context"
	"fmt"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/sim"
)

// publishedTable is a table of the thesis, which compares planning alone with cooperating under one programme.
type publishedTable struct {
	title     string
	programme string
	rows      []publishedRow
}

// publishedRow is what the thesis found for one community.
type publishedRow struct {
	community       thesisCommunity
	localUsePercent publishedPair
	cost            publishedPair
	peakOverAverage publishedPair
}

type publishedPair struct {
	alone       float64
	cooperative float64
}

var publishedTables = []publishedTable{
	{
		title:     "Table 6.4: green community",
		programme: scenario.Green,
		rows: []publishedRow{
			{
				community:       windCommunity,
				localUsePercent: publishedPair{alone: 56.29, cooperative: 94.25},
				cost:            publishedPair{alone: 29.07, cooperative: 24.16},
				peakOverAverage: publishedPair{alone: 8.61, cooperative: 8.79},
			},
			{
				community:       pvCommunity,
				localUsePercent: publishedPair{alone: 0.008, cooperative: 100},
				cost:            publishedPair{alone: 20.35, cooperative: 19.74},
				peakOverAverage: publishedPair{alone: 9.15, cooperative: 9.6},
			},
			{
				community:       pvAndEVCommunity,
				localUsePercent: publishedPair{alone: 14.65, cooperative: 100},
				cost:            publishedPair{alone: 39.05, cooperative: 36.1},
				peakOverAverage: publishedPair{alone: 7.16, cooperative: 8.1},
			},
		},
	},
	{
		title:     "Table 6.5: grid services",
		programme: scenario.Grid,
		rows: []publishedRow{
			{
				community:       windCommunity,
				localUsePercent: publishedPair{alone: 56.29, cooperative: 96.96},
				cost:            publishedPair{alone: 96.08, cooperative: 27.97},
				peakOverAverage: publishedPair{alone: 8.61, cooperative: 1.61},
			},
			{
				community:       pvCommunity,
				localUsePercent: publishedPair{alone: 0.008, cooperative: 100},
				cost:            publishedPair{alone: 88.67, cooperative: 37.73},
				peakOverAverage: publishedPair{alone: 9.15, cooperative: 1.37},
			},
			{
				community:       pvAndEVCommunity,
				localUsePercent: publishedPair{alone: 14.65, cooperative: 100},
				cost:            publishedPair{alone: 254.14, cooperative: 90.45},
				peakOverAverage: publishedPair{alone: 7.16, cooperative: 1.22},
			},
		},
	},
}

// redoneCommunity is one community of a published table.
type redoneCommunity struct {
	Programme         string       `json:"programme"`
	Community         string       `json:"community"`
	ThesisAlone       tableFigures `json:"thesis_alone"`
	ThesisCooperative tableFigures `json:"thesis_cooperative"`
	Alone             tableFigures `json:"alone"`
	Turns             tableFigures `json:"turns"`
	Rounds            tableFigures `json:"rounds"`
}

// tableFigures have the names and units of summary.json.
type tableFigures struct {
	LocalUse float64 `json:"local_use"`
	Cost     float64 `json:"cost"`
	PAR      float64 `json:"par"`
}

func tableFiguresOf(f results.Figures) tableFigures {
	return tableFigures{LocalUse: f.LocalUse, Cost: f.Cost, PAR: f.PAR}
}

// figures takes one side of each pair.
func (r publishedRow) figures(side func(publishedPair) float64) tableFigures {
	return tableFigures{LocalUse: side(r.localUsePercent) / 100, Cost: side(r.cost), PAR: side(r.peakOverAverage)}
}

func plansForTables() int {
	const protocols = 2 // Each community is planned by turns and by rounds.

	plans := 0
	for _, table := range publishedTables {
		plans += protocols * len(table.rows)
	}
	return plans
}

// redoTable sets the thesis's figures beside Gridmoot's.
func (e *experiments) redoTable(ctx context.Context, published publishedTable) (report.Section, error) {
	variant := scenario.Variant{Programme: published.programme}

	table := report.Table{{"", "thesis: alone", "cooperative", "here: alone", "turns", "rounds"}}
	for _, row := range published.rows {
		byTurns, err := e.plan(ctx, row.community, variant, sim.Options{Protocol: consensus.Turns})
		if err != nil {
			return report.Section{}, err
		}
		e.counter.Add(1)
		byRounds, err := e.plan(ctx, row.community, variant, sim.Options{Protocol: consensus.Rounds})
		if err != nil {
			return report.Section{}, err
		}
		e.counter.Add(1)

		name := row.community.name
		alone := byTurns.Summary.Individual
		turns := byTurns.Summary.Figures
		rounds := byRounds.Summary.Figures
		e.redone.Communities = append(e.redone.Communities, redoneCommunity{
			Programme:         published.programme,
			Community:         name,
			ThesisAlone:       row.figures(func(p publishedPair) float64 { return p.alone }),
			ThesisCooperative: row.figures(func(p publishedPair) float64 { return p.cooperative }),
			Alone:             tableFiguresOf(*alone),
			Turns:             tableFiguresOf(turns),
			Rounds:            tableFiguresOf(rounds),
		})
		table = append(table,
			row.localUsePercent.beside(name+": local use, %",
				100*alone.LocalUse, 100*turns.LocalUse, 100*rounds.LocalUse),
			row.cost.beside(name+": cost", alone.Cost, turns.Cost, rounds.Cost),
			row.peakOverAverage.beside(name+": peak/average", alone.PAR, turns.PAR, rounds.PAR),
		)
	}
	return report.Section{Title: published.title, Table: table}, nil
}

// beside makes a table's row of the published pair and Gridmoot's three values.
func (p publishedPair) beside(label string, alone, turns, rounds float64) []string {
	return []string{
		label,
		fmt.Sprint(p.alone),
		fmt.Sprint(p.cooperative),
		report.Fixed(alone, 2),
		report.Fixed(turns, 2),
		report.Fixed(rounds, 2),
	}
}
