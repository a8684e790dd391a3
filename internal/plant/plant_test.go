package plant

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/scenario"
)

func newPlant(t *testing.T, days int, scale float64) *Plant {
	file, err := scenario.Open("")
	if err != nil {
		t.Fatal(err)
	}
	s, err := file.Build(scenario.Variant{Days: days, Houses: 1})
	if err != nil {
		t.Fatal(err)
	}
	p, err := NewWorld(s, scale).New(s.Members[0].Building)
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

func TestThermostatsKeepComfort(t *testing.T) {
	trace := newPlant(t, 1, 1).LiveDay(nil)
	for _, miss := range trace.Misses {
		if miss.Limit == "departure_kwh" || miss.By > 0.5 && miss.Limit != "floor.final_c" {
			t.Errorf("%+v", miss)
		}
	}
}
