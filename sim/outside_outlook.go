package sim

import (
	"cmp"
	"math"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
	"github.com/gridmoot/gridmoot/sim/control"
)

// outlook is what an outside controller may know of the slots ahead. It is never more than Gridmoot's own members know.
// Where nothing can be known, a list repeats the same time of the day before.
type outlook struct {
	scenario *scenario.Scenario
	run      slotRange
	// slots is the length of every list.
	slots       int
	slotsPerDay int

	// weather is seen from one building, as all have the same.
	weather []outlookSeries
	sites   []outlookSite
	// withheld names the series that are.
	withheld []string
}

// outlookSite is one of the controller's members.
type outlookSite struct {
	station
	powers []outlookSeries
}

// outlookSeries is one thing that is forecast.
type outlookSeries struct {
	// name is the same for a meter's import and export, which are shown as their sum.
	name  string
	value device.Source
	// isWithheld tells that the scenario's forecast is what will really happen. Only its past may then be shown.
	isWithheld bool
}

// The places in outlook.weather.
const (
	outlookTemperature = iota
	outlookIrradiance
	outlookWind
)

func newOutlook(s *scenario.Scenario, options Options, stations []station) *outlook {
	o := &outlook{scenario: s, run: slotRange{end: s.Calendar.Slots()}}
	o.slotsPerDay = int(24 * time.Hour / s.Calendar.Step())
	o.slots = cmp.Or(options.ForecastSlots, o.slotsPerDay)

	o.weather = []outlookSeries{
		outlookTemperature: {name: "temperature_c", value: temperatureOf},
		outlookIrradiance:  {name: "irradiance_w_m2", value: irradianceOf},
		outlookWind:        {name: "wind_m_s", value: windOf},
	}
	for _, st := range stations {
		o.sites = append(o.sites, outlookSite{station: st, powers: givenPowers(st)})
	}

	// Errors of 0 ask for perfect foresight.
	if options.ForecastError > 0 {
		o.withholdExact()
	}
	return o
}

func temperatureOf(_ int, c planner.Conditions) float64 { return c.TemperatureC }
func irradianceOf(_ int, c planner.Conditions) float64  { return c.IrradianceWM2 }
func windOf(_ int, c planner.Conditions) float64        { return c.WindMS }

// givenPowers are those of a member's loads, generators and meters. An agent's are its own business.
func givenPowers(st station) []outlookSeries {
	if st.isAgent {
		return nil
	}

	var powers []outlookSeries
	for place, d := range st.member.Devices {
		switch d := d.(type) {
		case *device.Load, *device.Generator:
			alone := st.member.Devices[place : place+1]
			powerKW := func(slot int, c planner.Conditions) float64 { return -device.GivenSurplusKW(alone, slot, c) }
			powers = append(powers, outlookSeries{name: d.Name(), value: powerKW})
		case *device.Meter:
			// Either can have a forecast without the other.
			exportKW := func(slot int, c planner.Conditions) float64 { return -d.Export(slot, c) }
			powers = append(powers, outlookSeries{name: d.Name(), value: d.Import})
			powers = append(powers, outlookSeries{name: d.Name(), value: exportKW})
		}
	}
	return powers
}

// forecasts are those at the start of a slot.
func (o *outlook) forecasts(now int) control.Forecasts {
	weather := o.lists(o.weather, o.sites[0].station, o.run, now)
	forecasts := control.Forecasts{
		TemperatureC:  weather[o.weather[outlookTemperature].name],
		IrradianceWM2: weather[o.weather[outlookIrradiance].name],
		WindMS:        weather[o.weather[outlookWind].name],
		PowerKW:       make(map[string]map[string][]float64, len(o.sites)),
	}
	for _, site := range o.sites {
		if !site.isAgent {
			forecasts.PowerKW[site.member.Name] = o.lists(site.powers, site.station, site.stay, now)
		}
	}
	return forecasts
}

// lists forecasts some series of one building, by name. They exist only in some slots, and are otherwise 0.
func (o *outlook) lists(series []outlookSeries, st station, exists slotRange, now int) map[string][]float64 {
	lists := make(map[string][]float64, len(series))
	for _, s := range series {
		lists[s.name] = make([]float64, o.slots)
	}

	forecast := st.building.ForecastAt(now)
	reach := o.forecastReach(now)
	for ahead := range o.slots {
		slot := o.standIn(now+ahead, reach)
		if !exists.holds(slot) {
			continue
		}

		conditions := o.withoutWithheldWeather(forecast, slot, now)
		past := o.standIn(slot, slotRange{first: exists.first, end: now})
		for _, s := range series {
			value := 0.0
			if !s.isWithheld {
				value = s.value(slot, conditions)
			} else if exists.holds(past) {
				value = s.value(past, forecast(past))
			}
			list := lists[s.name]
			list[ahead] = toThousandths(list[ahead] + value)
		}
	}
	return lists
}

// forecastReach ends with tomorrow. A later day's forecast is made from readings that are still to come.
func (o *outlook) forecastReach(now int) slotRange {
	const todayAndTomorrow = 2
	calendar := o.scenario.Calendar
	return slotRange{end: calendar.DayStart(min(calendar.Day(now)+todayAndTomorrow, calendar.Days()))}
}

// toThousandths keeps forecasts short, as they are most of what is printed. A watt is well within their errors.
func toThousandths(value float64) float64 {
	const thousandths = 1e3
	return math.Round(value*thousandths)/thousandths + 0
}

// standIn moves a slot that lies after the known ones back by whole days, until it is one of them. If that fails,
// it gives the slot before their end.
func (o *outlook) standIn(slot int, known slotRange) int {
	if slot < known.end {
		return slot
	}
	daysBack := (slot-known.end)/o.slotsPerDay + 1
	earlier := slot - daysBack*o.slotsPerDay
	if earlier < known.first {
		return known.end - 1
	}
	return earlier
}
