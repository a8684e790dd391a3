package site

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// switched takes its set-point, and is off without one. Its state counts the minutes in which it was on.
type switched struct{ device.Label }

func (switched) Start(*planner.Calendar) planner.State { return planner.State{0} }
func (switched) Plan(*planner.Model, planner.State)    {}

func (switched) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	if setpointKW > 0 {
		state[0] += at.Length.Minutes()
	}
	return planner.Outcome{PowerKW: setpointKW}
}

// describe puts devices in a calendar of hourly slots, from 2025-01-15 to 2025-02-13.
func describe(devices ...planner.Device) Description {
	start := time.Date(2025, 1, 15, 0, 0, 0, 0, time.UTC)
	return Description{
		Building: planner.Building{Name: "house", Devices: devices},
		Setting: physics.Setting{
			Calendar: testkit.Must(planner.NewCalendar(start, time.UTC, 30, time.Hour)),
			Weather:  func(int) planner.Conditions { return planner.Conditions{} },
		},
	}
}

func newSwitchedSite() *Simulated {
	description := describe(switched{Label: "heater"})
	return testkit.Must(NewSimulated(Fixed(description), physics.NewWorld(description.Setting, 1)))
}

func wantMeasured(t *testing.T, s *Simulated, slot int, wantKW float64) {
	t.Helper()
	kW, err := s.Measure(slot)
	if err != nil || math.Abs(kW-wantKW) > 1e-9 {
		t.Errorf("slot %d measures %v kW with the error %v, want %v", slot, kW, err, wantKW)
	}
}

func TestDayOf(t *testing.T) {
	calendar := describe().Calendar
	wants := map[string]int{"2025-01-14": -1, "2025-01-15": 0, "2025-02-13": 29, "2025-02-14": -1, "2025-01-2": -1}
	for date, want := range wants {
		got := DayOf(calendar, date)
		if got != want {
			t.Errorf("%s is day %d, want %d", date, got, want)
		}
	}
}

func TestOutlookUsesThatDaysLatestForecast(t *testing.T) {
	model := Model{Description: describe()}
	model.Latest = func(day int) (Description, error) {
		latest := describe()
		latest.Weather = func(int) planner.Conditions { return planner.Conditions{TemperatureC: float64(day)} }
		return latest, nil
	}

	_, horizon, err := model.Outlook("2025-01-17")
	testkit.OK(err)
	if horizon.First != 48 || horizon.End != 72 || horizon.Forecast(48).TemperatureC != 2 {
		t.Errorf("the horizon runs from %d to %d with the forecast of day %v, want 48 to 72 and day 2",
			horizon.First, horizon.End, horizon.Forecast(48).TemperatureC)
	}
}

func TestOutlookRefusesADateOutsideTheCalendar(t *testing.T) {
	const want = "the scenario runs from 2025-01-15 to 2025-02-13, and does not hold 2025-03-01"
	_, _, err := Fixed(describe()).Outlook("2025-03-01")
	if err == nil || err.Error() != want {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestUncertaintyIsScaledAndIsZeroWithoutForecasts(t *testing.T) {
	description := describe(&device.Load{Label: "base", PowerKW: func(int) float64 { return 2 }})
	description.Errors.Load = 0.25
	s := testkit.Must(NewSimulated(Fixed(description), physics.NewWorld(description.Setting, 2)))
	horizon := planner.Horizon{Calendar: description.Calendar, End: 1, Forecast: description.Weather}
	uncertaintyKW := func() []float64 {
		return s.Uncertainty(description.Building.Start(description.Calendar), horizon, planner.Schedule{{2}}, 1)
	}

	if !slices.Equal(uncertaintyKW(), []float64{1}) {
		t.Errorf("2 kW with twice an error of a quarter is uncertain by %v kW, want 1", uncertaintyKW())
	}
	s.Latest = func(int) (Description, error) { return Description{}, errors.New("no forecast") }
	if !slices.Equal(uncertaintyKW(), []float64{0}) {
		t.Errorf("without a forecast, the uncertainty is %v kW, want 0", uncertaintyKW())
	}
}

func TestSetpointsHoldForTheirSlotOnly(t *testing.T) {
	s := newSwitchedSite()
	testkit.OK(s.Apply(1, []float64{3}))

	observed := testkit.Must(s.Observe(3))
	if observed.Slot != 3 || observed.States[0][0] != 60 {
		t.Errorf("at slot %d the device has run for %v minutes, want slot 3 and 60", observed.Slot, observed.States[0])
	}
	wantMeasured(t, s, 0, 0)
	wantMeasured(t, s, 1, 3)
	wantMeasured(t, s, 2, 0)
}

func TestSlotIsMeasuredOnceAndNotLongAfter(t *testing.T) {
	description := describe(switched{Label: "heater"})
	start := description.Calendar.Time(0)
	description.Calendar = testkit.Must(planner.NewCalendar(start, time.UTC, rememberedSlots/24+1, time.Hour))
	s := testkit.Must(NewSimulated(Fixed(description), physics.NewWorld(description.Setting, 1)))
	testkit.Must(s.Observe(rememberedSlots + 1))

	if _, err := s.Measure(0); err == nil {
		t.Error("a slot that should be forgotten was measured")
	}
	wantMeasured(t, s, 1, 0)
	if _, err := s.Measure(1); err == nil {
		t.Error("a slot was measured twice")
	}
}

// Agents' databases hold snapshots in this format.
func TestSnapshotKeepsItsFormat(t *testing.T) {
	const stored = `{"next":5,"states":[[120]],"recent":{"4":1.5}}`
	s := newSwitchedSite()
	testkit.OK(s.Restore([]byte(stored)))

	again := string(testkit.Must(s.Snapshot()))
	if again != stored {
		t.Errorf("the snapshot is %s, want %s", again, stored)
	}
	wantMeasured(t, s, 4, 1.5)
	observed := testkit.Must(s.Observe(0))
	if observed.Slot != 5 || observed.States[0][0] != 120 {
		t.Errorf("the restored site is at slot %d with the state %v, want 5 and 120", observed.Slot, observed.States[0])
	}
}

func TestASimulatedSiteCarriesOnFromARealOne(t *testing.T) {
	s := newSwitchedSite()
	testkit.OK(s.Restore([]byte(`{"next":5,"states":[[120]],"recent":null}`)))
	testkit.OK(s.Apply(5, []float64{3}))
	testkit.Must(s.Observe(6))
	wantMeasured(t, s, 5, 3)
}

func TestRestoreRefusesTheStatesOfOtherDevices(t *testing.T) {
	for _, snapshot := range []string{`{"states":[]}`, `{"states":[[1],[2]]}`, `{"states":[[1,2]]}`} {
		err := newSwitchedSite().Restore([]byte(snapshot))
		if !errors.Is(err, errOtherDevices) {
			t.Errorf("%s gives the error %v, want %v", snapshot, err, errOtherDevices)
		}
	}
}

func FuzzRestore(f *testing.F) {
	f.Add(`{"next":5,"states":[[120]],"recent":{"4":1.5}}`)
	f.Add(`{"next":5,"states":[[1,2]]}`)
	f.Fuzz(func(t *testing.T, snapshot string) {
		s := newSwitchedSite()
		before := string(testkit.Must(s.Snapshot()))

		err := s.Restore([]byte(snapshot))
		after := string(testkit.Must(s.Snapshot()))
		if err != nil && after != before {
			t.Errorf("a snapshot that was refused changed the site from %s to %s", before, after)
		}
	})
}
