package sim

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// Settings are for a program what the flags of the same names are for the commands.
type Settings struct {
	// Seed, Start and Days are at first the scenario's. Only the date of Start counts.
	Seed  int64
	Start time.Time
	Days  int

	// Protocol is at first consensus.Rounds, Tracking is agent.TrackLocal, and ForecastError is 1.
	Protocol      consensus.Protocol
	Tracking      agent.Tracking
	ForecastError float64
	// Strategies are at first "thermostat", "individual", "peak_aware" and "cooperative". Days that are lived can
	// also have "foresight". Only Control can do without "cooperative", and is quickest with none.
	Strategies []string

	// Agents are the members that Control leaves to Gridmoot. ForecastSlots is the length of the lists that it shows,
	// or 0 for 24 hours.
	Agents        []string
	ForecastSlots int
}

func defaultSettings(s *scenario.Scenario) Settings {
	settings := Settings{
		Seed:          s.Seed,
		Start:         s.Calendar.Time(0),
		Days:          s.Calendar.Days(),
		Protocol:      consensus.Rounds,
		Tracking:      agent.TrackLocal,
		ForecastError: 1,
	}
	for _, strategy := range results.Attainable {
		settings.Strategies = append(settings.Strategies, string(strategy))
	}
	return settings
}

func (s Settings) clone() Settings {
	s.Strategies = slices.Clone(s.Strategies)
	s.Agents = slices.Clone(s.Agents)
	return s
}

// vary adds to a variant only what differs from the settings before, since a scenario reads its lists in another way
// once its dates are overruled.
func (s Settings) vary(variant scenario.Variant, before Settings) (scenario.Variant, error) {
	if s.Days < 1 || s.Days > scenario.MaxDays {
		return variant, fmt.Errorf("the days must be from 1 to %d, not %d", scenario.MaxDays, s.Days)
	}
	if s.Start.Year() < scenario.FirstYear || s.Start.Year() > scenario.LastYear {
		return variant, fmt.Errorf("the start must be from %d to %d", scenario.FirstYear, scenario.LastYear)
	}

	if s.Seed != before.Seed {
		variant.Seed = &s.Seed
	}
	if !s.Start.Equal(before.Start) {
		variant.Start = s.Start
	}
	if s.Days != before.Days {
		variant.Days = s.Days
	}
	return variant, nil
}

// addTo checks the settings that say how to simulate, and puts them into options.
func (s Settings) addTo(options Options) (Options, error) {
	if s.Protocol != consensus.Rounds && s.Protocol != consensus.Turns {
		return options, errors.New("the protocol must be consensus.Rounds or consensus.Turns")
	}
	if !tracking.Mode(s.Tracking).IsKnown() {
		return options, fmt.Errorf("the tracking must be none, local or community, not %q", s.Tracking)
	}
	isErrorValid := s.ForecastError >= 0 && s.ForecastError <= physics.MaxErrorScale
	if !isErrorValid {
		return options, fmt.Errorf("the forecast error must be from 0 to %d, not %g",
			physics.MaxErrorScale, s.ForecastError)
	}

	// The list is never nil, which would mean all.
	options.Strategies = []results.Strategy{}
	for _, name := range s.Strategies {
		if !slices.Contains(results.Strategies, results.Strategy(name)) {
			return options, fmt.Errorf("there is no strategy %q; there are %v", name, results.Strategies)
		}
		options.Strategies = append(options.Strategies, results.Strategy(name))
	}
	if options.Controller == nil && !options.includes(results.Cooperative) {
		return options, errors.New("the strategies must hold cooperative")
	}

	options.Protocol = s.Protocol
	options.Tracking = s.Tracking
	options.ForecastError = s.ForecastError
	options.Agents = s.Agents
	options.ForecastSlots = s.ForecastSlots
	return options, nil
}
