package scenario

import (
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var turbineKeys = shape{
	numberField("peak_kw", kilowatts, "Rated power"),
	curtailableKey,
	numberField("cut_in_m_s", between(0, 100), "Wind at which it starts").withDefault(3),
	numberField("rated_m_s", between(0, 100), "Wind at which it reaches peak_kw").withDefault(12),
	numberField("cut_out_m_s", between(0, 100), "Wind at which it stops").withDefault(25),
	numberField("hub_height_m", between(1, 400), "Scales the wind from 10 m").withDefault(10),
}

func readTurbine(b *builder, o object) (planner.Device, float64) {
	b.needWeather(o, windKey)
	turbine := device.Turbine{
		PeakKW:     o.number("peak_kw"),
		HubHeightM: o.number("hub_height_m"),
		CutInMS:    o.number("cut_in_m_s"),
		RatedMS:    o.number("rated_m_s"),
		CutOutMS:   o.number("cut_out_m_s"),
	}
	if turbine.CutInMS >= turbine.RatedMS {
		o.failKey("cut_in_m_s", "cut_in_m_s must be under rated_m_s")
	}
	o.checkAtMost("rated_m_s", turbine.RatedMS, "cut_out_m_s", turbine.CutOutMS)
	return newGenerator(o, turbine.Power), turbine.PeakKW
}
