package physics

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

const slotsPerDay = 96

// newSetting has quarter-hours, in which the forecast never changes.
func newSetting(days int, errors Errors) Setting {
	start := time.Date(2026, 1, 15, 0, 0, 0, 0, time.UTC)
	forecast := planner.Conditions{TemperatureC: 5, IrradianceWM2: 100, WindMS: 10}
	return Setting{
		Calendar: testkit.Must(planner.NewCalendar(start, time.UTC, days, 15*time.Minute)),
		Seed:     1,
		Weather:  func(int) planner.Conditions { return forecast },
		Errors:   errors,
	}
}

var usualErrors = Errors{TemperatureK: 1.5, Irradiance: 0.2, Load: 0.3, Draws: 0.3}

func newEmptyBuilding(name string, days int, scale float64) *Building {
	world := NewWorld(newSetting(days, usualErrors), scale)
	return testkit.Must(world.NewBuilding(planner.Building{Name: name}))
}

// forecastAt is a slot's conditions as they are expected at the start of the slot now.
func forecastAt(b *Building, now, slot int) planner.Conditions {
	b.Next = now
	return b.Forecast()(slot)
}

func TestErrorsGrowWithLeadTimeToTheirStatedSize(t *testing.T) {
	const scale = 2
	b := newEmptyBuilding("house", 400, scale)
	sigmaAtLead := func(leadSlots int) float64 {
		var errorsK []float64
		for now := 0; now < 390*slotsPerDay; now += 16 {
			slot := now + leadSlots
			forecast := forecastAt(b, now, slot)
			inHindsight := forecastAt(b, slot+1, slot)
			errorsK = append(errorsK, forecast.TemperatureC-inHindsight.TemperatureC)
		}
		return stat.StdDev(errorsK, nil)
	}

	soon := sigmaAtLead(1)
	later := sigmaAtLead(16)
	dayAhead := sigmaAtLead(slotsPerDay)
	if soon > later/2 || later > 0.9*dayAhead {
		t.Errorf("the errors 15 minutes, 4 hours and a day ahead are %v, %v and %v K", soon, later, dayAhead)
	}
	want := scale * usualErrors.TemperatureK
	if math.Abs(dayAhead-want) > 0.25 {
		t.Errorf("the error a day ahead is %v K, want about %v K", dayAhead, want)
	}
}

func TestForecastDoesNotSeeTheFuture(t *testing.T) {
	const tenOClock = 40
	b := newEmptyBuilding("house", 1, 1)
	before := forecastAt(b, tenOClock, 60)
	if before.LoadError == 0 {
		t.Fatal("the forecast ignores the present error of the load")
	}

	for _, d := range []drift{b.load, b.draws, b.world.temperature, b.world.sun} {
		clear(d.hourly[11:])
	}
	after := forecastAt(b, tenOClock, 60)
	if after != before {
		t.Errorf("the forecast is %+v, and with another future %+v", before, after)
	}
}

func TestBuildingsShareTheWeatherAndHaveTheirOwnHabits(t *testing.T) {
	conditionsOf := func(name string) planner.Conditions {
		return forecastAt(newEmptyBuilding(name, 1, 1), 10, 10)
	}
	first := conditionsOf("first")
	second := conditionsOf("second")

	if conditionsOf("first") != first {
		t.Error("the same building meets other errors in a second world of the same seed")
	}
	if first.TemperatureC != second.TemperatureC || first.IrradianceWM2 != second.IrradianceWM2 {
		t.Errorf("two buildings have different weather: %+v and %+v", first, second)
	}
	if first.LoadError == second.LoadError {
		t.Errorf("two buildings have the same error of load, %v", first.LoadError)
	}
}

func TestDeviationsStayPhysical(t *testing.T) {
	world := newUndrawnWorld(newSetting(1, Errors{TemperatureK: 1, Irradiance: 1, Wind: 1, Load: 1, Draws: 1}), 0.5)
	for sigmas, want := range map[float64]planner.Conditions{
		1:  {TemperatureC: 5.5, IrradianceWM2: 150, WindMS: 15, LoadError: 0.5, DrawError: 0.5},
		4:  {TemperatureC: 7, IrradianceWM2: 200, WindMS: 30, LoadError: 2, DrawError: 2},
		-4: {TemperatureC: 3, IrradianceWM2: 0, WindMS: 0, LoadError: -1, DrawError: -1},
	} {
		by := deviation{temperature: sigmas, sun: sigmas, wind: sigmas, load: sigmas, draws: sigmas}
		got := world.conditions(0, by)
		if got != want {
			t.Errorf("at %v standard deviations, the conditions are %+v, want %+v", sigmas, got, want)
		}
	}
}

func TestDriftIsInterpolatedInThePastAndFadesInTheFuture(t *testing.T) {
	d := drift{hourly: []float64{1, 3, 100}, memory: 2 * time.Hour}
	now := 30 * time.Minute

	wantNear(t, "the error a quarter-hour ago", d.expected(now, 15*time.Minute), 1.5)
	wantNear(t, "the error one memory ahead", d.expected(now, now+d.memory), 2/math.E)
}

func wantNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	testkit.Near(t, what, got, want, 1e-10)
}
