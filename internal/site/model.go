// Package site holds the buildings that an agent can run: a simulated one, and a
// real one behind MQTT.
package site

import (
	"fmt"
	"sort"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/plant"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
)

// Model is what a member believes about its building.
type Model struct {
	// Scenario gives the calendar and the devices.
	Scenario *scenario.Scenario
	Member   int
	// Latest is the scenario with the series as they are known for a day.
	Latest func(day int) (*scenario.Scenario, error)
}

// Fixed is a model whose series never change.
func Fixed(s *scenario.Scenario, member int) Model {
	return Model{s, member, func(int) (*scenario.Scenario, error) { return s, nil }}
}

// DayOf finds a date in a calendar, or gives −1.
func DayOf(c *planner.Calendar, date chain.Date) int {
	if day := sort.Search(c.Days(), func(day int) bool { return c.Date(day) >= date.String() }); day < c.Days() && c.Date(day) == date.String() {
		return day
	}
	return -1
}

// Outlook implements agent.Site.
func (m Model) Outlook(date chain.Date) (planner.Building, planner.Horizon, error) {
	c := m.Scenario.Calendar
	day := DayOf(c, date)
	if day < 0 {
		return planner.Building{}, planner.Horizon{}, fmt.Errorf("the scenario runs from %s to %s, and does not hold %s", c.Date(0), c.Date(c.Days()-1), date)
	}
	s, err := m.Latest(day)
	if err != nil {
		return planner.Building{}, planner.Horizon{}, err
	}
	return s.Members[m.Member].Building, planner.Horizon{Calendar: c, First: c.DayStart(day), End: c.DayStart(day + 1), Forecast: s.Weather}, nil
}

// declared is a plan's uncertainty under the scenario's errors, times scale.
func (m Model) declared(scale float64, states []planner.State, h planner.Horizon, plan planner.Schedule, end int) []float64 {
	s, err := m.Latest(h.Calendar.Day(h.First))
	if err != nil {
		return make([]float64, end-h.First)
	}
	return plant.Uncertainty(s, scale, s.Members[m.Member].Building, states, h, plan, end)
}
