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
		switch d.(type) {
		case *device.Load, *device.Generator, *device.Meter:
			alone := st.member.Devices[place : place+1]
			powerKW := func(slot int, c planner.Conditions) float64 { return -device.GivenSurplusKW(alone, slot, c) }
			powers = append(powers, outlookSeries{name: d.Name(), value: powerKW})
		}
	}
	return powers
}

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

// forecasts are those at the start of a slot.
func (o *outlook) forecasts(now int) control.Forecasts {
	weather := o.lists(o.weather, o.sites[0].station, o.run, now)
	forecasts := control.Forecasts{
		TemperatureC:  weather[outlookTemperature],
		IrradianceWM2: weather[outlookIrradiance],
		WindMS:        weather[outlookWind],
		PowerKW:       make(map[string]map[string][]float64, len(o.sites)),
	}

	for _, site := range o.sites {
		if site.isAgent {
			continue
		}
		powersKW := make(map[string][]float64, len(site.powers))
		for i, list := range o.lists(site.powers, site.station, site.stay, now) {
			powersKW[site.powers[i].name] = list
		}
		forecasts.PowerKW[site.member.Name] = powersKW
	}
	return forecasts
}

// lists forecasts some series of one building, which exist only in some slots, and are otherwise 0.
func (o *outlook) lists(series []outlookSeries, st station, exists slotRange, now int) [][]float64 {
	forecast := st.building.ForecastAt(now)

	lists := make([][]float64, len(series))
	for i := range lists {
		lists[i] = make([]float64, o.slots)
	}
	for ahead := range o.slots {
		slot := o.standIn(now+ahead, o.run)
		if !exists.holds(slot) {
			continue
		}
		conditions := forecast(slot)
		for i, s := range series {
			if !s.isWithheld {
				lists[i][ahead] = toThousandths(s.value(slot, conditions))
				continue
			}
			past := o.standIn(slot, slotRange{first: exists.first, end: now})
			if exists.holds(past) {
				lists[i][ahead] = toThousandths(s.value(past, forecast(past)))
			}
		}
	}
	return lists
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
