package sim

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner/device"
	"github.com/gridmoot/gridmoot/sim/control"
)

// minSharedMembers is the size from which a slot's physics takes longer than waking another core for it.
const minSharedMembers = 16

// outside takes a fleet through its days for a controller outside Gridmoot. Before each slot it shows the controller
// what can be known, and asks for set-points.
type outside struct {
	fleet    *fleet
	recorder *results.Recorder
	meter    *results.SlotMeter
	outlook  *outlook

	// members and stations have one entry for each of the fleet's buildings.
	members  []control.Member
	stations []station

	// slot is the next to be lived, and last is what came of the one before.
	slot int
	last *control.Outcome
	// traces are today's, with one for each absent member too.
	traces []*physics.Trace
}

func newOutside(s *scenario.Scenario, options Options, world *physics.World, r *results.Recorder) (*outside, error) {
	f, err := newFleet(s, results.Controller, options, world)
	if err != nil {
		return nil, err
	}

	o := &outside{fleet: f, recorder: r, meter: results.NewSlotMeter(r.Community)}
	f.outside = o
	for place, member := range s.Members {
		isAgent := slices.Contains(options.Agents, member.Name)
		st := newStation(member, f.buildings[place], s.Calendar, isAgent)
		o.stations = append(o.stations, st)
		o.members = append(o.members, st.describe())
	}
	o.outlook = newOutlook(s, options, o.stations)
	r.Summary.Controlled.Withheld = o.outlook.withheld
	return o, nil
}

// liveDay is a communityDay. If some members are agents, it is a cooperative day in which the others have their
// parts in the plan, and are free to leave them.
func (o *outside) liveDay(ctx context.Context, day int) (results.Day, error) {
	if len(o.fleet.options.Agents) > 0 {
		return o.fleet.cooperate(ctx, day)
	}

	for o.slot < o.fleet.scenario.Calendar.DayStart(day+1) {
		setpoints, err := o.ask(nil)
		if err != nil {
			return results.Day{}, err
		}
		if err := o.liveSlot(ctx, day, setpoints); err != nil {
			return results.Day{}, err
		}
		o.measure()
	}
	return results.Day{Index: day, Lived: &results.Lived{Actual: o.traces}}, nil
}

func (o *outside) liveSlot(ctx context.Context, day int, setpoints control.Setpoints) error {
	live := func(place int) error {
		st := &o.stations[place]
		if st.member.Days.Holds(day) {
			st.building.Steer(st.column(setpoints[st.member.Name]))
		}
		return ctx.Err()
	}
	if len(o.stations) >= minSharedMembers {
		return parallel.Each(ctx, len(o.stations), live)
	}

	for place := range o.stations {
		if err := live(place); err != nil {
			return err
		}
	}
	return nil
}

// steer gives the controller's members their set-points for a slot of a cooperative day. It first tells the
// controller what their agents would have set.
func (o *outside) steer(occupants []*occupant, slotOfDay int) error {
	stations := o.stationsOn(o.fleet.scenario.Calendar.Day(o.slot))
	plan := showPlan(stations, occupants, slotOfDay)
	setpoints, err := o.ask(plan)
	if err != nil {
		return err
	}
	for i, st := range stations {
		if !st.isAgent {
			name := st.member.Name
			occupants[i].asked = st.column(setpoints[name])
			occupants[i].strays = !maps.Equal(setpoints[name], plan.Set[name])
		}
	}
	return nil
}

// stationsOn are those of a day's members, in the order of its roster.
func (o *outside) stationsOn(day int) []station {
	isAbsent := func(st station) bool { return !st.member.Days.Holds(day) }
	return slices.DeleteFunc(slices.Clone(o.stations), isAbsent)
}

// ask shows the controller the start of the next slot. plan is nil if there is none.
func (o *outside) ask(plan *control.Plan) (control.Setpoints, error) {
	now := o.observe()
	now.Plan = plan
	setpoints, err := o.fleet.options.Controller(now)
	if err != nil {
		return nil, err
	}
	return setpoints, now.Check(setpoints)
}

// finish shows the controller the end of the run.
func (o *outside) finish() error {
	end := o.observe()
	end.IsDone = true
	_, err := o.fleet.options.Controller(end)
	return err
}

func (o *outside) observe() *control.Observation {
	s := o.fleet.scenario
	day := s.Calendar.Day(o.slot)
	if o.last != nil && o.slot == s.Calendar.DayStart(day) {
		// The day that has ended has been recorded by now.
		o.last.Bills = o.recorder.LatestBills()
	}

	now := &control.Observation{
		Members:   o.members,
		Withheld:  o.outlook.withheld,
		Last:      o.last,
		Slot:      o.slot,
		Time:      s.Calendar.Time(o.slot),
		States:    make(map[string]map[string]control.State, len(o.stations)),
		Prices:    o.outlook.prices(o.slot),
		Forecasts: o.outlook.forecasts(o.slot),
		Limits:    o.outlook.limits(o.slot),
	}
	now.Prices.PeakSoFarKW = tidy(o.meter.PeakBefore(o.slot))
	for _, st := range o.stations {
		now.States[st.member.Name] = st.states(o.slot)
	}
	return now
}

// measure counts the slot that every member has just lived.
func (o *outside) measure() {
	calendar := o.fleet.scenario.Calendar
	day := calendar.Day(o.slot)
	if o.slot == calendar.DayStart(day) {
		o.gatherTraces(day)
	}

	figures := o.meter.Add(o.slot, o.traces)
	o.last = &control.Outcome{
		Cost:         figures.Cost,
		Refill:       tidy(figures.Refill),
		DiscomfortKH: figures.DiscomfortKH,
		TotalKW:      tidy(figures.PowerKW),
		Missed:       o.missed(),
		AppliedKW:    make(control.Setpoints, len(o.stations)),
	}
	for place, st := range o.stations {
		o.last.AppliedKW[st.member.Name] = appliedKW(st.member, o.traces[place], o.slot)
	}
	o.slot++
}

// missed is never nil, so that JSON has [] and not null.
func (o *outside) missed() []control.Miss {
	missed := []control.Miss{}
	for place, st := range o.stations {
		for _, miss := range o.traces[place].Unpriced.In(o.slot) {
			missed = append(missed, control.Miss{
				Member: st.member.Name,
				Device: st.member.Devices[miss.Device].Name(),
				Limit:  miss.Limit,
				By:     tidy(miss.By),
				Unit:   miss.Unit,
			})
		}
	}
	return missed
}

func (o *outside) gatherTraces(day int) {
	present := o.fleet.rosterOn(day)
	var traces []*physics.Trace
	for _, building := range present.buildings {
		traces = append(traces, building.Trace)
	}
	o.traces = present.widenTraces(traces)
}

func appliedKW(member scenario.Member, trace *physics.Trace, slot int) map[string]float64 {
	applied := make(map[string]float64, len(member.Devices))
	for i, d := range member.Devices {
		if device.IsPhysical(d) {
			applied[d.Name()] = tidy(trace.PowerKW[i][slot-trace.First])
		}
	}
	return applied
}

// tidy rounds to the six decimals of the result files, which drops what summing the minutes has left.
func tidy(value float64) float64 {
	const millionths = 1e6
	// Adding 0 turns −0 into 0.
	return math.Round(value*millionths)/millionths + 0
}
