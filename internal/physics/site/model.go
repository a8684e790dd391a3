// Package site is a building as its agent meets it: what the member believes
// about it, and a simulated one to run. The real one is in testnet/mqtt.
package site

import (
	"fmt"
	"sort"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
)

// Description is a member's building, in the world that it expects.
type Description struct {
	Building planner.Building
	physics.Setting
}

// Model is what a member believes about its building.
type Model struct {
	// Description gives the calendar and the devices.
	Description
	// Latest is the description with the series as they are known for a day.
	Latest func(day int) (Description, error)
}

// Fixed is a model whose series never change.
func Fixed(d Description) Model {
	return Model{d, func(int) (Description, error) { return d, nil }}
}

// DayOf finds a date, such as 2025-01-15, in a calendar, or gives −1.
func DayOf(c *planner.Calendar, date string) int {
	if day := sort.Search(c.Days(), func(day int) bool { return c.Date(day) >= date }); day < c.Days() && c.Date(day) == date {
		return day
	}
	return -1
}

// Outlook implements agent.Site.
func (m Model) Outlook(date string) (planner.Building, planner.Horizon, error) {
	c := m.Calendar
	day := DayOf(c, date)
	if day < 0 {
		return planner.Building{}, planner.Horizon{}, fmt.Errorf("the scenario runs from %s to %s, and does not hold %s", c.Date(0), c.Date(c.Days()-1), date)
	}
	s, err := m.Latest(day)
	if err != nil {
		return planner.Building{}, planner.Horizon{}, err
	}
	return s.Building, planner.Horizon{Calendar: c, First: c.DayStart(day), End: c.DayStart(day + 1), Forecast: s.Weather}, nil
}

// Declared is a plan's uncertainty under the expected errors, times scale.
func (m Model) Declared(scale float64, states []planner.State, h planner.Horizon, plan planner.Schedule, end int) []float64 {
	s, err := m.Latest(h.Calendar.Day(h.First))
	if err != nil {
		return make([]float64, end-h.First)
	}
	return physics.Uncertainty(s.Setting, scale, s.Building, states, h, plan, end)
}
