package sim

import (
	"context"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner"
)

// comparisons are the members' buildings in the same world, but without the community.
// Each strategy has its own copy of each building, whose state goes on from day to day.
type comparisons struct {
	scenario *scenario.Scenario
	// individual buildings plan alone, against the import and export prices.
	individual []*physics.Building
	// thermostat buildings do not plan: each device follows its own rule.
	thermostat []*physics.Building
}

func newComparisons(s *scenario.Scenario, forecastError float64) (*comparisons, error) {
	world := physics.NewWorld(worldSetting(s), forecastError)
	c := &comparisons{scenario: s}
	for _, member := range s.Members {
		individual, err := world.NewBuilding(member.Building)
		if err != nil {
			return nil, err
		}
		thermostat, err := world.NewBuilding(member.Building)
		if err != nil {
			return nil, err
		}
		c.individual = append(c.individual, individual)
		c.thermostat = append(c.thermostat, thermostat)
	}
	return c, nil
}

// addTo adds the comparisons to the community's day. If the community has lived that
// day, the individual plans are lived too, so that like is compared with like.
func (c *comparisons) addTo(ctx context.Context, day *results.Day) error {
	members := len(c.scenario.Members)
	day.Individual = make([]*physics.Trace, members)
	day.Thermostat = make([]*physics.Trace, members)
	if day.Lived != nil {
		day.Lived.Alone = make([]*physics.Trace, members)
	}

	return parallel.Each(ctx, members, func(member int) error {
		plan, err := c.planAlone(member, day.Index)
		if err != nil {
			return err
		}

		// Tomorrow starts where the lived day ends or, if there is none, where the plan does.
		building := c.individual[member]
		states := building.States
		if day.Lived != nil {
			states = planner.CopyStates(states)
			day.Lived.Alone[member] = building.LiveDay(plan)
		}
		day.Individual[member] = replayDay(c.scenario, member, day.Index, states, plan)
		day.Thermostat[member] = c.thermostat[member].LiveDay(nil)
		return nil
	})
}

func (c *comparisons) planAlone(member, day int) (planner.Schedule, error) {
	s := c.scenario
	horizon := s.Horizon(day)
	problem, err := planner.NewProblem(s.Members[member].Building, c.individual[member].States, horizon)
	if err != nil {
		return nil, err
	}
	// These are the prices on the bill. A member on its own puts no price on carbon.
	prices := &consensus.Terms{
		Import: s.Tariff.Import[horizon.First:horizon.End],
		Export: s.Tariff.Export[horizon.First:horizon.End],
	}
	return consensus.Alone(prices, problem)
}
