package sim

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// asForecast stands for the world of days that are only planned.
var asForecast *physics.World

// fleet is one strategy's own copy of every member's building. Their states go on from
// day to day.
type fleet struct {
	scenario *scenario.Scenario
	options  Options
	limits   chain.Limits
	// world is nil if the days are only planned.
	world     *physics.World
	buildings []*physics.Building
	// foresees tells whether plans know how the day will turn out.
	foresees bool
	// heedsSuppliers tells whether a member that plans alone goes by its supplier's prices.
	heedsSuppliers bool
	// The meters of the community and of each member follow the days as they were lived or,
	// if they are not, as they were planned.
	peak     results.PeakMeter
	ownPeaks []results.PeakMeter
	// failedSolves counts those of the present day. Members add to it side by side.
	failedSolves *atomic.Int64
	// outside is nil unless an outside controller runs some of the buildings.
	outside *outside
}

func newFleet(s *scenario.Scenario, strategy results.Strategy, options Options, world *physics.World) (*fleet, error) {
	f := &fleet{scenario: s, options: options, world: world, ownPeaks: make([]results.PeakMeter, len(s.Members))}
	f.limits = PriceLimits(s)
	f.failedSolves = new(atomic.Int64)
	f.heedsSuppliers = s.Sharing != nil || strategy == results.WithSuppliers
	if strategy == results.Foresight {
		// With nothing to correct, the yardstick is the same whatever the others' tracking.
		f.foresees = true
		f.options.Tracking = agent.TrackNone
	}
	if world == nil {
		// Thermostats have no plan, so they live in a world where every forecast comes true.
		const noErrors = 0
		setting := s.Setting()
		setting.Sighted = nil
		world = physics.NewWorld(setting, noErrors)
	}

	neverPlans := strategy == results.Thermostat || (strategy == results.Controller && len(options.Agents) == 0)
	for _, member := range s.Members {
		modelled := member.Building
		if strategy == results.Thermostat {
			modelled = onThermostats(modelled)
		}
		building, err := world.NewBuildingFor(modelled, member.Calendar(s.Calendar))
		if err != nil {
			return nil, err
		}
		building.KeepsModel = strategy == results.WithoutLearning
		hasNothingToLearn := f.world == nil || f.foresees || neverPlans
		if hasNothingToLearn {
			building.Learners = nil
		}
		f.buildings = append(f.buildings, building)
	}
	return f, nil
}

func onThermostats(building planner.Building) planner.Building {
	building.Devices = slices.Clone(building.Devices)
	for i, d := range building.Devices {
		building.Devices[i] = device.OnThermostat(d)
	}
	return building
}

// takeFailedSolves gives the count of a day that has ended, and starts that of the next.
func (f *fleet) takeFailedSolves() int {
	return int(f.failedSolves.Swap(0))
}

// outlook is what a member plans a day with.
func (f *fleet) outlook(member, day int) (planner.Building, planner.Horizon) {
	building := f.buildings[member].Learners.Model(f.scenario.Members[member].Building)
	horizon := f.scenario.Horizon(day)
	horizon.Calendar = f.scenario.Members[member].Calendar(horizon.Calendar)
	if f.foresees {
		building, horizon.Forecast = f.buildings[member].Foresee()
	}
	return building, horizon
}

func (f *fleet) newProblem(member, day int) (*planner.Problem, error) {
	building, horizon := f.outlook(member, day)
	return planner.NewProblem(building, f.buildings[member].Observed(), horizon)
}

// replay steps a member's devices through a day of its plan, as forecast. Tomorrow starts
// where the lived day ends or, if there is none, where the plan does.
func (f *fleet) replay(member, day int, plan planner.Schedule) *physics.Trace {
	states := f.buildings[member].Observed()
	if f.world != nil {
		states = planner.CopyStates(states)
	}
	building, horizon := f.outlook(member, day)
	return replayDay(building, states, horizon, plan)
}

func (f *fleet) replayAll(ctx context.Context, day int, plans []planner.Schedule) ([]*physics.Trace, error) {
	traces := make([]*physics.Trace, len(plans))
	err := parallel.Each(ctx, len(plans), func(member int) error {
		traces[member] = f.replay(member, day, plans[member])
		return nil
	})
	return traces, err
}

// promise is what a member makes of its plan. Foresight has the others' uncertainty too, so
// that what changes within a slot is not fined.
func (f *fleet) promise(member, day int, plan planner.Schedule) (tracking.Promise, error) {
	building, horizon := f.outlook(member, day)
	end := f.scenario.Calendar.DayStart(day + 1)
	states := f.buildings[member].Observed()
	spreadKW := physics.Uncertainty(f.scenario.Setting(), f.world.Scale, building, states, horizon, plan, end)

	promise, err := tracking.NewPromise(building.Net(plan), spreadKW, int64(connectionW(f.scenario.Members[member])))
	if err != nil {
		return tracking.Promise{}, fmt.Errorf("%s: %w", building.Name, err)
	}
	return promise, nil
}
