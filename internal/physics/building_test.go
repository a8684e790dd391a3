package physics

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/planner"
)

func newPlant(t *testing.T, days int, scale float64) *Building {
	calendar, err := planner.NewCalendar(time.Date(2026, 1, 15, 0, 0, 0, 0, time.UTC), time.UTC, days, 15*time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	setting := Setting{
		Calendar: calendar,
		Seed:     1,
		Weather:  func(int) planner.Conditions { return planner.Conditions{TemperatureC: 5} },
		Errors:   Errors{TemperatureK: 1.5, Irradiance: 0.2, Load: 0.3, Draws: 0.3},
	}
	p, err := NewWorld(setting, scale).New(planner.Building{Name: "house"})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestErrorsGrowWithLeadTimeToTheirStatedSize(t *testing.T) {
	p := newPlant(t, 400, 2)
	spread := func(lead int) float64 {
		var offs []float64
		for p.Next = 0; p.Next < 390*96; p.Next += 16 {
			slot, forecast := p.Next+lead, p.Forecast()
			p.Next = slot + 1
			offs = append(offs, forecast(slot).TemperatureC-p.Forecast()(slot).TemperatureC)
			p.Next = slot - lead
		}
		return stat.StdDev(offs, nil)
	}
	if soon, later, dayAhead := spread(1), spread(16), spread(96); soon > later/2 || later > 0.9*dayAhead || math.Abs(dayAhead-2*1.5) > 0.25 {
		t.Errorf("errors of %v, %v and %v K", soon, later, dayAhead)
	}
}

func TestForecastDoesNotSeeTheFuture(t *testing.T) {
	p := newPlant(t, 1, 1)
	p.Next = 40
	before := p.Forecast()(60)
	for _, d := range []drift{p.load, p.draws, p.world.temperature, p.world.sun} {
		clear(d.hourly[11:])
	}
	if after := p.Forecast()(60); after != before || before.LoadError == 0 {
		t.Errorf("%+v, and with another future %+v", before, after)
	}
}
