package agent

import (
	"encoding/json"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

const slotsPerDay = 24

// testCalendar has two days of hourly slots, from testDate on.
func testCalendar() *planner.Calendar {
	first := time.Date(2025, time.January, 15, 0, 0, 0, 0, time.UTC)
	return testkit.Must(planner.NewCalendar(first, time.UTC, 2, time.Hour))
}

// newHouse has a heat pump, a battery, and a load that peaks in the evening. The load grows with the house's place in
// the roster, so that no two houses are alike.
func newHouse(place int) planner.Building {
	room := device.Node{
		Name:          "room",
		Comfort:       device.Comfort{MinC: 20, MaxC: 24, FinalC: math.Inf(-1), ReserveK: 0.5},
		CapacityJPerK: 2e7,
		InitialC:      21,
	}
	walls := device.Link{A: 0, B: device.Outside, ResistanceKPerW: 0.008}
	cop := func(int, planner.Conditions) float64 { return 3 }
	heatPump := testkit.Must(device.NewHeatPump("heat pump", 3, cop, 0, []device.Node{room}, []device.Link{walls}))

	battery := &device.Battery{
		Label: "battery",
		Storage: device.Storage{
			CapacityKWh:         6,
			ChargeKW:            2,
			DischargeKW:         2,
			ChargeEfficiency:    1,
			DischargeEfficiency: 1,
		},
		InitialKWh: 3,
		FinalKWh:   3,
	}
	return planner.Building{Name: "house", Devices: []planner.Device{heatPump, battery, newLoad(place)}}
}

func newLoad(place int) *device.Load {
	powerKW := func(slot int) float64 {
		hour := slot % slotsPerDay
		if hour >= 17 && hour < 21 {
			return 2 + 0.5*float64(place)
		}
		return 1
	}
	return &device.Load{Label: "load", PowerKW: powerKW}
}

// frost is the forecast for every slot. It always comes true, but for the load.
func frost(int) planner.Conditions {
	return planner.Conditions{TemperatureC: -1}
}

// testSite lives a building by its devices' own equations. With no set-points, all that can be is switched off.
type testSite struct {
	building planner.Building
	calendar *planner.Calendar
	// loadErrors has the share by which the load exceeds its forecast, for the slots in which it does.
	loadErrors map[int]float64

	mutex sync.Mutex // guards the fields below
	state siteState
	// applied has the set-points of each slot that Apply was called for in time.
	applied map[int][]float64
	// misses are the comfort and charge targets that were not met.
	misses []planner.Miss
}

// siteState is what a testSite keeps over a restart.
type siteState struct {
	Devices []planner.State
	// PowerKW has a value for each slot that was lived.
	PowerKW []float64
}

func newTestSite(building planner.Building, loadErrors map[int]float64) *testSite {
	calendar := testCalendar()
	return &testSite{
		building:   building,
		calendar:   calendar,
		loadErrors: loadErrors,
		state:      siteState{Devices: building.Start(calendar)},
		applied:    map[int][]float64{},
	}
}

func (s *testSite) horizon(day int) planner.Horizon {
	return planner.Horizon{
		Calendar: s.calendar,
		First:    s.calendar.DayStart(day),
		End:      s.calendar.DayStart(day + 1),
		Forecast: frost,
	}
}

func (s *testSite) Outlook(date string) (planner.Building, planner.Horizon, error) {
	if date == s.calendar.Date(0) {
		return s.building, s.horizon(0), nil
	}
	return s.building, s.horizon(1), nil
}

func (s *testSite) Uncertainty(_ []planner.State, horizon planner.Horizon, _ planner.Schedule, end int) []float64 {
	return make([]float64, end-horizon.First)
}

// Observe shows the load's error in the slot that is about to start, and in no later one.
func (s *testSite) Observe(slot int) (Observation, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()

	s.liveUntil(slot)
	present := len(s.state.PowerKW)
	forecast := func(slot int) planner.Conditions {
		if slot == present {
			return s.actual(slot)
		}
		return frost(slot)
	}
	return Observation{Slot: present, States: planner.CopyStates(s.state.Devices), Forecast: forecast}, nil
}

func (s *testSite) Apply(slot int, setpointsKW []float64) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()

	if slot < len(s.state.PowerKW) {
		return fmt.Errorf("slot %d has been lived already", slot)
	}
	s.applied[slot] = setpointsKW
	return nil
}

func (s *testSite) Measure(slot int) (float64, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()

	s.liveUntil(slot + 1)
	return s.state.PowerKW[slot], nil
}

func (s *testSite) Snapshot() ([]byte, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return json.Marshal(s.state)
}

func (s *testSite) Restore(snapshot []byte) error {
	return json.Unmarshal(snapshot, &s.state)
}

func (s *testSite) actual(slot int) planner.Conditions {
	conditions := frost(slot)
	conditions.LoadError = s.loadErrors[slot]
	return conditions
}

func (s *testSite) liveUntil(end int) {
	for slot := len(s.state.PowerKW); slot < end; slot++ {
		setpoints := s.applied[slot]
		if setpoints == nil {
			setpoints = make([]float64, s.building.Rows())
		}

		moment := planner.Horizon{Calendar: s.calendar, Forecast: s.actual}.Moment(slot)
		powerKW := 0.0
		s.building.Step(s.state.Devices, moment, setpoints, func(_ int, _ planner.Moment, outcome planner.Outcome) {
			powerKW += outcome.PowerKW
			s.misses = append(s.misses, outcome.Misses...)
		})
		s.state.PowerKW = append(s.state.PowerKW, powerKW)
	}
}

// missed lists the targets that the building has not met so far.
func (s *testSite) missed() []planner.Miss {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.misses
}

// setpoints returns what Apply was given for a slot, and whether it was called in time.
func (s *testSite) setpoints(slot int) ([]float64, bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()

	setpointsKW, called := s.applied[slot]
	return setpointsKW, called
}
