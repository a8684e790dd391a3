package site

import (
	"fmt"
	"sort"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
)

// Description is a member's building, in the world that the member expects.
type Description struct {
	Building planner.Building
	physics.Setting
}

// Model is what a member believes about its building.
type Model struct {
	// Description gives the calendar and the devices.
	Description
	// Latest is the description with the newest forecasts and prices for a day of the calendar.
	Latest func(day int) (Description, error)
}

// Fixed is a model whose forecasts never change.
func Fixed(description Description) Model {
	return Model{
		Description: description,
		Latest:      func(int) (Description, error) { return description, nil },
	}
}

// DayOf finds a date, such as 2025-01-15, in a calendar. It gives −1 if the calendar does not hold the date.
func DayOf(calendar *planner.Calendar, date string) int {
	// Dates of this form sort as text.
	day := sort.Search(calendar.Days(), func(day int) bool { return calendar.Date(day) >= date })
	if day == calendar.Days() || calendar.Date(day) != date {
		return -1
	}
	return day
}

// Outlook implements agent.Site.
func (m Model) Outlook(date string) (planner.Building, planner.Horizon, error) {
	calendar := m.Calendar
	day := DayOf(calendar, date)
	if day < 0 {
		firstDate := calendar.Date(0)
		lastDate := calendar.Date(calendar.Days() - 1)
		err := fmt.Errorf("the scenario runs from %s to %s, and does not hold %s", firstDate, lastDate, date)
		return planner.Building{}, planner.Horizon{}, err
	}

	latest, err := m.Latest(day)
	if err != nil {
		return planner.Building{}, planner.Horizon{}, err
	}
	horizon := planner.Horizon{
		Calendar: calendar,
		First:    calendar.DayStart(day),
		End:      calendar.DayStart(day + 1),
		Forecast: latest.ForecastOn(day),
	}
	return latest.Building, horizon, nil
}

// ScaledUncertainty is the uncertainty that a member declares with a plan, in kW, if its errors are scale times the
// expected ones. A member that cannot read its forecasts declares none.
func (m Model) ScaledUncertainty(
	scale float64, states []planner.State, horizon planner.Horizon, plan planner.Schedule, end int,
) []float64 {
	latest, err := m.Latest(horizon.Calendar.Day(horizon.First))
	if err != nil {
		return make([]float64, end-horizon.First)
	}
	return physics.Uncertainty(latest.Setting, scale, latest.Building, states, horizon, plan, end)
}
