package device

import (
	"math"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// tolerance is above the solver's error, and the rounding of the expected values.
const tolerance = 2e-3

func isNear(got, want float64) bool {
	return got == want || math.Abs(got-want) <= tolerance
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !isNear(got, want) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func allNear(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	same := len(got) == len(want)
	for i := 0; same && i < len(got); i++ {
		same = isNear(got[i], want[i])
	}
	if !same {
		t.Errorf("%s is %.4f, want %v", what, got, want)
	}
}

func checkMisses(t *testing.T, what string, out planner.Outcome, want ...planner.Miss) {
	t.Helper()
	same := len(out.Misses) == len(want)
	for i := 0; same && i < len(want); i++ {
		got := out.Misses[i]
		same = got.Limit == want[i].Limit && got.Unit == want[i].Unit && isNear(got.By, want[i].By)
	}
	if !same {
		t.Errorf("%s misses %v, want %v", what, out.Misses, want)
	}
}

// hourly is a calendar of hourly slots. It starts on the last day of a month.
func hourly(days int) *planner.Calendar {
	date := time.Date(2025, time.January, 31, 0, 0, 0, 0, time.UTC)
	return testkit.Must(planner.NewCalendar(date, time.UTC, days, time.Hour))
}

// oneDay is the calendar of most tests.
var oneDay = hourly(1)

// lastHour is the slot that ends oneDay.
const lastHour = 23

// hours is the slots [first, end) of a calendar, at 0 °C with no sun.
func hours(c *planner.Calendar, first, end int) planner.Horizon {
	forecast := func(int) planner.Conditions { return planner.Conditions{} }
	return planner.Horizon{Calendar: c, First: first, End: end, Forecast: forecast}
}

// hour is a whole slot of oneDay.
func hour(slot int) planner.Moment {
	return hours(oneDay, 0, oneDay.Slots()).Moment(slot)
}

// half is the first (0) or the second (1) half of a slot of oneDay.
func half(slot, which int) planner.Moment {
	at := hour(slot)
	at.Length /= 2
	at.From += time.Duration(which) * at.Length
	return at
}

func oClock(hour int) planner.Clock {
	return planner.Clock(60 * hour)
}

// series repeats some values, slot by slot.
func series(values ...float64) planner.Series {
	return func(slot int) float64 { return values[slot%len(values)] }
}

// steady is a Source or a COP that never changes.
func steady(value float64) func(int, planner.Conditions) float64 {
	return func(int, planner.Conditions) float64 { return value }
}

func newLoad(kW ...float64) *Load {
	return &Load{Label: "load", PowerKW: series(kW...)}
}

// lossless holds 10 kWh, and moves 2 kW each way.
func lossless() Storage {
	return Storage{CapacityKWh: 10, ChargeKW: 2, DischargeKW: 2, ChargeEfficiency: 1, DischargeEfficiency: 1}
}

// lossy is like lossless, but keeps 0.8 of what goes in and delivers half of what goes out.
func lossy() Storage {
	s := lossless()
	s.ChargeEfficiency = 0.8
	s.DischargeEfficiency = 0.5
	return s
}

func newBattery(s Storage, initialKWh float64) *Battery {
	return &Battery{Label: "battery", Storage: s, InitialKWh: initialKWh}
}

// settled plans a building from some states, at a price for each slot.
func settled(
	t *testing.T, b planner.Building, states []planner.State, h planner.Horizon, price []float64,
) *planner.Problem {
	t.Helper()
	p, err := planner.NewProblem(b, states, h)
	if err != nil {
		t.Fatal(err)
	}
	if err := p.Settle(planner.Objective{Price: price}, 0); err != nil {
		t.Fatal(err)
	}
	return p
}

// planAt plans devices for the first hours of oneDay, at a price for each.
func planAt(t *testing.T, price []float64, devices ...planner.Device) planner.Schedule {
	t.Helper()
	b := planner.Building{Name: "house", Devices: devices}
	return settled(t, b, b.Start(oneDay), hours(oneDay, 0, len(price)), price).Schedule()
}

// planFrom plans one device from a state, and gives its power.
func planFrom(t *testing.T, d planner.Device, state planner.State, h planner.Horizon, price ...float64) []float64 {
	t.Helper()
	b := planner.Building{Name: "house", Devices: []planner.Device{d}}
	return settled(t, b, []planner.State{state}, h, price).Schedule()[0]
}
