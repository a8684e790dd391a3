package scenario

import (
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// pvOverPeak allows for a cold and bright day, on which PV gives more than its peak power.
const pvOverPeak = 1.25

var pvKeys = shape{
	numberField("peak_kw", kilowatts, "Power at 1000 W/m² and 25 °C"),
	curtailableKey,
	numberField("current_per_k", between(-0.02, 0.02),
		"Sensitivity of current to cell temperature").withDefault(0.0005),
	numberField("voltage_per_k", between(-0.02, 0.02),
		"Sensitivity of voltage to cell temperature").withDefault(-0.004),
	numberField("noct_c", between(20, 100), "Cell temperature at 800 W/m² and 20 °C").withDefault(45),
}

func readPV(b *builder, o object) (planner.Device, float64) {
	b.needWeather(o, temperatureKey, irradianceKey)
	pv := device.PV{
		PeakKW:      o.number("peak_kw"),
		CurrentPerK: o.number("current_per_k"),
		VoltagePerK: o.number("voltage_per_k"),
		NOCT:        o.number("noct_c"),
	}
	return newGenerator(o, pv.Power), pvOverPeak * pv.PeakKW
}
