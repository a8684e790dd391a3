package study

import (
	"context"
	"fmt"
	"math"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// Hosting capacity is how many homes can have some equipment before the network passes a limit. The homes get it one
// after another, in an order that the cell's seed draws.

// HostedEquipment is what [Sweep.Hosting] can list.
var HostedEquipment = []string{"ev", "heat_pump", "pv"}

var equipmentByName = map[string]scenario.Equipment{
	"ev":        scenario.Car,
	"heat_pump": scenario.HeatPump,
	"pv":        scenario.Panels,
}

// capacity is the hosting capacity of one cell, for one kind of equipment and one strategy.
type capacity struct {
	Equipment string           `json:"equipment"`
	Strategy  results.Strategy `json:"strategy"`
	// Owners is the most that pass no limit. It is nil if a limit is passed with none.
	Owners *int `json:"owners"`
	// Limit is the first that one more owner passes. It is empty if all homes can be owners.
	Limit string `json:"limit"`
	// Cost and CurtailedKWh are with that many Owners. They tell at what price a strategy hosts them.
	Cost         float64 `json:"cost"`
	CurtailedKWh float64 `json:"curtailed_kwh"`
}

// share is that of a cell's homes.
func (c capacity) share(homes int) float64 {
	if c.Owners == nil {
		return 0
	}
	return float64(*c.Owners) / float64(homes)
}

// hostingCapacities finds a cell's, by equipment and then by strategy.
func (s Sweep) hostingCapacities(ctx context.Context, file *scenario.File, c cell) ([]capacity, error) {
	var capacities []capacity
	kinds := work.Split(ctx, float64(len(s.Hosting)))
	for _, name := range s.Hosting {
		trials := work.Split(kinds.Next(1), usualTrials(c.size))
		// One run has the figures of all strategies.
		tried := map[int]outcome{}
		for _, strategy := range strategies {
			found, err := findCapacity(c.size, func(owners int) (results.Figures, error) {
				if _, isKnown := tried[owners]; !isKnown {
					summary, err := s.runCell(trials.Next(1), file, c.withRollout(name, owners))
					if err != nil {
						return results.Figures{}, err
					}
					tried[owners] = outcome{cell: c, summary: summary}
				}
				row, _ := tried[owners].row(strategy)
				return row.Figures, nil
			})
			if err != nil {
				return nil, fmt.Errorf("the hosting capacity for %s: %w", name, err)
			}
			found.Equipment = name
			found.Strategy = strategy
			capacities = append(capacities, found)
		}
	}
	return capacities, nil
}

// usualTrials is how many numbers of owners the strategies try together: none and all, and about two bisections,
// since the strategies share their first steps.
func usualTrials(homes int) float64 {
	const ends, bisections = 2, 2
	return ends + bisections*math.Log2(float64(homes))
}

func (c cell) withRollout(equipment string, owners int) cell {
	c.rollout = &scenario.Rollout{Equipment: equipmentByName[equipment], Owners: owners}
	return c
}

// findCapacity bisects for a number of owners that passes no limit, while one more does. That is the first such
// number, as long as a further owner never mends a passed limit.
func findCapacity(homes int, figuresWith func(owners int) (results.Figures, error)) (capacity, error) {
	var found capacity
	hosted, tooMany := -1, homes+1
	for hosted+1 < tooMany {
		owners := nextTrial(hosted, tooMany, homes)
		figures, err := figuresWith(owners)
		if err != nil {
			return capacity{}, err
		}

		if len(figures.Network.Violations) > 0 {
			tooMany = owners
			found.Limit = figures.Network.Violations[0].Limit
			continue
		}
		hosted = owners
		found.Owners = new(owners)
		found.Cost = figures.Cost
		found.CurtailedKWh = figures.Network.CurtailedKWh
	}
	return found, nil
}

// nextTrial starts with no home and with all, because either often settles it.
func nextTrial(hosted, tooMany, homes int) int {
	switch {
	case hosted < 0:
		return 0
	case tooMany > homes:
		return homes
	}
	return (hosted + tooMany) / 2
}
