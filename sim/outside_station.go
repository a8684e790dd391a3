package sim

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
	"github.com/gridmoot/gridmoot/sim/control"
)

// otherType is that of a device from another package.
const otherType = "other"

// station is one member's building, as an outside controller sees and sets it.
type station struct {
	member   scenario.Member
	building *physics.Building
	// calendar is the member's part of the run's.
	calendar *planner.Calendar
	// stay is the slots in which it is a member.
	stay    slotRange
	isAgent bool
	// rows has the row in the building's schedules of each device or part that takes a set-point.
	rows map[string]int
}

// slotRange is the slots from first to before end.
type slotRange struct {
	first, end int
}

func (r slotRange) holds(slot int) bool {
	return slot >= r.first && slot < r.end
}

func newStation(member scenario.Member, building *physics.Building, run *planner.Calendar, isAgent bool) station {
	st := station{member: member, building: building, calendar: member.Calendar(run), isAgent: isAgent}
	st.stay = slotRange{first: run.DayStart(member.Days.First), end: run.DayStart(member.Days.End)}
	st.rows = map[string]int{}

	// The rows of the devices' powers come first, and then those of their controls.
	firstControl := len(member.Devices)
	for place, d := range member.Devices {
		panel := device.PanelOf(d, building.States[place], st.calendar, building.Next)
		if panel.TakesSetpoint && device.IsPhysical(d) {
			st.rows[panel.Name] = place
		}

		row := firstControl
		for _, part := range panel.Parts {
			if part.TakesSetpoint {
				st.rows[part.Name] = row
				row++
			}
		}
		if steered, ok := d.(planner.Steered); ok {
			firstControl += len(steered.Controls())
		}
	}
	return st
}

// eachPanel visits the member's equipment, and the parts of its hubs, as they stand. The models are the scenario's,
// so that a controller learns no more of the real building than a planner does.
func (st station) eachPanel(visit func(place int, panel device.Panel)) {
	states := st.building.Observed()
	// A member that has left stays as it was at its end.
	slot := min(st.building.Next, st.calendar.Slots()-1)
	for place, d := range st.member.Devices {
		if !device.IsPhysical(d) {
			continue
		}
		panel := device.PanelOf(st.building.AsStarted(place, d), states[place], st.calendar, slot)
		visit(place, panel)
		for _, part := range panel.Parts {
			visit(place, part)
		}
	}
}

func (st station) describe() control.Member {
	connectionKW := st.member.ConnectionKW
	described := control.Member{Name: st.member.Name, IsAgent: st.isAgent, ConnectionKW: connectionKW}
	st.eachPanel(func(place int, panel device.Panel) {
		described.Devices = append(described.Devices, control.Device{
			Name:         panel.Name,
			Type:         panel.Type,
			IsSettable:   panel.TakesSetpoint,
			MinKW:        tidy(finiteOr(panel.MinKW, -connectionKW)),
			MaxKW:        tidy(finiteOr(panel.MaxKW, connectionKW)),
			MinOnKW:      tidy(panel.MinOnKW),
			Unit:         panel.Unit,
			FinalLevel:   finalLevel(panel),
			HeadStartKWh: tidy(st.headStartKWh(st.member.Devices[place])),
		})
	})
	return described
}

func finalLevel(panel device.Panel) *float64 {
	if !panel.HasFinal {
		return nil
	}
	return shownNumber(panel.FinalLevel)
}

func finiteOr(value, fallback float64) float64 {
	if math.IsInf(value, 0) {
		return fallback
	}
	return value
}

func (st station) headStartKWh(d planner.Device) float64 {
	car, isCar := d.(*device.EV)
	if !isCar || st.isAgent {
		return 0
	}
	return device.OnThermostat(car).(*device.EV).InitialKWh - car.InitialKWh
}

// states are those at the start of a slot of the run.
func (st station) states(slot int) map[string]control.State {
	isPresent := st.stay.holds(slot)
	states := make(map[string]control.State, len(st.member.Devices))
	st.eachPanel(func(place int, panel device.Panel) {
		state := control.State{IsReady: isPresent && panel.TakesSetpoint && !panel.IsIdle}
		if panel.Unit != "" {
			state.Level = shownNumber(panel.Level)
			state.MinLevel = shownNumber(panel.MinLevel)
			state.MaxLevel = shownNumber(panel.MaxLevel)
		} else if panel.Type == otherType {
			state.Level = st.lastLevel(place)
		}

		if isPresent && panel.IsDue {
			state.SlotsLeft = new(panel.Deadline - slot)
		}
		if state.SlotsLeft != nil && panel.Unit != "" {
			state.TargetLevel = shownNumber(panel.TargetLevel)
		}
		states[panel.Name] = state
	})
	return states
}

// lastLevel is what a device reported at the end of the last slot, for one of a type that has no panel.
func (st station) lastLevel(place int) *float64 {
	trace := st.building.Trace
	if trace == nil {
		return nil
	}
	return shownNumber(trace.Level[place][st.building.Next-1-trace.First])
}

// shownNumber is nil for a limit that is open, and for a level that does not exist.
func shownNumber(value float64) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return new(tidy(value))
}

// column is the member's set-points as physics.Building.Steer takes them.
func (st station) column(setpoints map[string]float64) []float64 {
	column := slices.Repeat([]float64{math.NaN()}, st.member.Rows())
	for name, kW := range setpoints {
		if row, ok := st.rows[name]; ok {
			// No connection is larger, and sums of larger numbers could overflow.
			column[row] = min(max(kW, -scenario.MaxKW), scenario.MaxKW)
		}
	}
	return column
}

// named is the reverse of column. After a solve that failed, there is no column, and nothing is set.
func (st station) named(column []float64) map[string]float64 {
	setpoints := map[string]float64{}
	for name, row := range st.rows {
		if row < len(column) {
			setpoints[name] = column[row]
		}
	}
	return setpoints
}

// showPlan is what a cooperative day's plan has for the controller's members, from a slot on. stations and occupants
// are those of the day's roster.
func showPlan(stations []station, occupants []*occupant, slotOfDay int) *control.Plan {
	plan := &control.Plan{Set: control.Setpoints{}, BaselineKW: map[string][]float64{}}
	var promises []tracking.Promise
	for i, st := range stations {
		promise := occupants[i].promise
		promises = append(promises, promise)
		if !st.isAgent {
			plan.Set[st.member.Name] = st.named(occupants[i].finalSetpoints())
			plan.BaselineKW[st.member.Name] = inKW(promise.BaselineW[slotOfDay:])
		}
	}
	plan.TotalKW = inKW(planOf(promises)[slotOfDay:])
	return plan
}

func inKW(powersW []int64) []float64 {
	powersKW := make([]float64, len(powersW))
	for slot, watts := range powersW {
		powersKW[slot] = units.KW(watts)
	}
	return powersKW
}
