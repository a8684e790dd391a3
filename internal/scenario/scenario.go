package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/sharing"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// Scenario is a community, ready to plan.
type Scenario struct {
	Calendar *planner.Calendar
	Seed     int64
	// LookAhead is how far past midnight each day's plan reaches.
	LookAhead time.Duration
	// Weather is the forecast. Errors say how far the lived day departs from forecasts.
	Weather func(slot int) planner.Conditions
	Errors  physics.Errors
	// Sighted is nil unless a series has a forecast of its own. physics.Setting explains it.
	Sighted func(slot int, sight planner.Sight) planner.Conditions

	Tariff     Tariff
	Grid       GridTerms
	Billing    string // Market, Daily, PerSlot or Keys
	Settlement Settlement
	// Sharing is nil unless Billing is Keys.
	Sharing *sharing.Agreement
	// Network is nil unless the scenario has one. An operator's scenario has seats, but no Members.
	Network *network.Area

	Members []Member
	// Houses counts the members that were drawn from a template of houses.
	Houses int

	Warnings []string
	Stopgaps Stopgaps
	// IsFetched tells that a series comes from a URL.
	IsFetched bool
	// NoBound says why the plans' lower bound is not one on their cost. It is empty
	// if the bound holds.
	NoBound string
	// NoChain says why the contracts cannot bill the scenario. It is nil if they can.
	NoChain error

	// MetersAreForecast tells that plans see a forecast of some meter, and not its readings.
	MetersAreForecast bool

	// leavingDays is empty until all members have been read.
	leavingDays    []int
	errorSeed      int64
	origin         origin
	networkSection networkSection
}

// Horizon is the slots that a day's plan covers, with the series as forecast.
func (s *Scenario) Horizon(day int) planner.Horizon {
	return planner.Horizon{
		Calendar: s.Calendar,
		First:    s.Calendar.DayStart(day),
		End:      s.horizonEnd(day),
		Forecast: s.Setting().ForecastOn(day),
	}
}

// Setting is what is known beforehand of the world in which the days are lived.
func (s *Scenario) Setting() physics.Setting {
	return physics.Setting{
		Calendar: s.Calendar,
		Seed:     s.errorSeed,
		Weather:  s.Weather,
		Errors:   s.Errors,
		Sighted:  s.Sighted,
	}
}

// horizonEnd is the slot after the last that a day's plan covers. No plan looks past a member's
// leaving, as it would count on that member, and leave its stores' targets for a time that never comes.
func (s *Scenario) horizonEnd(day int) int {
	c := s.Calendar
	lookAheadSlots := int(s.LookAhead / c.Step())
	endDay := c.Days()
	next, _ := slices.BinarySearch(s.leavingDays, day+1)
	if next < len(s.leavingDays) {
		endDay = s.leavingDays[next]
	}
	return min(c.DayStart(endDay), c.DayStart(day+1)+lookAheadSlots)
}

// CountDevices counts those of all members, with their terms and controllers.
func (s *Scenario) CountDevices() int {
	devices := 0
	for _, member := range s.Members {
		devices += len(member.Devices)
	}
	return devices
}

// Member finds a member by its name.
func (s *Scenario) Member(name string) (Member, error) {
	var names []string
	for _, m := range s.Members {
		if m.Name == name {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Member{}, input.Errorf("", 0,
		"there is no member %q; the nearest is %q", input.Clip(name), input.Nearest(name, names))
}
