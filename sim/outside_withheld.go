package sim

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// A series with no forecast errors has the true future as its forecast. An outside controller is never shown that.

// withholdExact marks the series whose forecasts have no errors, as measured ones with no forecast of their own.
func (o *outlook) withholdExact() {
	mark := func(series *outlookSeries, st station, slots slotRange, label string) {
		series.isWithheld = isForeknown(series.value, st, slots)
		if series.isWithheld {
			o.withheld = append(o.withheld, label)
		}
	}

	for i := range o.weather {
		mark(&o.weather[i], o.sites[0].station, o.run, o.weather[i].name)
	}
	for _, site := range o.sites {
		for i := range site.powers {
			mark(&site.powers[i], site.station, site.stay, site.member.Name+"/"+site.powers[i].name)
		}
	}
	// A meter can be there twice.
	o.withheld = slices.Compact(o.withheld)
}

// isForeknown tells whether a series varies, and is forecast at the start just as it turns out in every slot.
func isForeknown(value device.Source, st station, slots slotRange) bool {
	forecast := st.building.ForecastAt(0)
	_, truth := st.building.Foresee()

	lowest, highest := math.Inf(1), math.Inf(-1)
	for slot := slots.first; slot < slots.end; slot++ {
		trueValue := value(slot, truth(slot))
		if value(slot, forecast(slot)) != trueValue {
			return false
		}
		lowest = min(lowest, trueValue)
		highest = max(highest, trueValue)
	}
	return lowest < highest
}

// withoutWithheldWeather is a slot's forecast, in which the past stands in for the weather that is withheld. A roof's
// power would otherwise give the sun away.
func (o *outlook) withoutWithheldWeather(forecast func(int) planner.Conditions, slot, now int) planner.Conditions {
	conditions := forecast(slot)
	if !slices.ContainsFunc(o.weather, func(s outlookSeries) bool { return s.isWithheld }) {
		return conditions
	}

	var earlier planner.Conditions
	past := o.standIn(slot, slotRange{end: now})
	if past >= 0 {
		earlier = forecast(past)
	}
	if o.weather[outlookTemperature].isWithheld {
		conditions.TemperatureC = earlier.TemperatureC
	}
	if o.weather[outlookIrradiance].isWithheld {
		conditions.IrradianceWM2 = earlier.IrradianceWM2
	}
	if o.weather[outlookWind].isWithheld {
		conditions.WindMS = earlier.WindMS
	}
	return conditions
}
