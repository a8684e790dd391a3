package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// The household template draws ordinary European homes. This file decides who lives in each and
// what it owns, and the other fleet_household files draw the devices. docs/households.md gives
// the sources of the figures.

var householdOnlyKeys = shape{
	numberField("heat_pump_share", share, "Share of households with a heat pump").withDefault(0),
	numberField("tank_share", share, "Share of households with an electric hot-water tank").withDefault(0),
	loadsKey,
}

var householdKeys = slices.Concat(ownerKeys, householdOnlyKeys, shape{fleetCurtailableKey})

// householdSizes are the percentages of the EU's households with 1, 2, 3, 4, and 5 or more people.
var householdSizes = []float64{33.6, 31.9, 15.6, 13.1, 5.8}

// A home's uncontrolled load averages about 3,900 kWh a year, as in London's measured homes.
const (
	baseKWhPerHome   = 5.85
	baseKWhPerPerson = 2.25
	// baseSigma is how much homes with as many people differ, as a log-normal factor.
	baseSigma = 0.65
)

// seedRange keeps the seed of a drawn device short, for those who read it written out.
const seedRange = 1_000_000_000

// householdFleet is what the households of one fleet have in common.
type householdFleet struct {
	owners
	heatPumpShare float64
	tankShare     float64
	curtailable   bool

	baseLoad bool
	// measured is nil unless the base loads come from a file. It then has each home's series.
	measured []mapping
	firstDay meanWeather
}

func readHousehold(b *builder, f fleet) drawDevices {
	homes := &householdFleet{
		owners:        b.readOwners(f),
		heatPumpShare: overruled(f.number("heat_pump_share"), b.variant.HeatPumpShare),
		tankShare:     overruled(f.number("tank_share"), b.variant.TankShare),
		curtailable:   f.flag("curtailable"),
		baseLoad:      overruled(true, b.variant.BaseLoad),
	}
	if f.has("loads") {
		homes.measured = b.readLoads(f)
	}
	if homes.heatPumpShare > 0 || homes.pvShare > 0 {
		b.needWeather(f.object, temperatureKey, irradianceKey)
	}
	if homes.heatPumpShare > 0 && !b.failed() {
		homes.firstDay = meanWeather{
			outsideC:      b.firstDayMean(temperatureKey),
			irradianceWM2: b.firstDayMean(irradianceKey),
		}
	}
	return homes.draw
}

// draw gives each device a random stream of its own, so changing a share changes nothing else.
func (h *householdFleet) draw(home int) list {
	diceFor := func(part string) dice { return dice{random.New(h.seed, "household", h.index, home, part)} }
	people := 1 + random.Index(diceFor("people").Rand, householdSizes)

	baseKW := h.basePower(diceFor("base"), home, people)
	devices := list{mapping{{"name", "base"}, {"type", "load"}, {"power_kw", baseKW}}}
	if h.owns(home, "heat pump", h.heatPumpShare) {
		devices = append(devices, drawDwelling(diceFor("heat pump"), people).heatPump(h.firstDay))
	}
	if h.owns(home, "tank", h.tankShare) {
		devices = append(devices, drawHomeTank(diceFor("tank"), people))
	}
	if h.owns(home, "pv", h.pvShare) {
		devices = append(devices, drawRoof(diceFor("pv"), h.curtailable))
	}
	if h.owns(home, "ev", h.evShare) {
		devices = append(devices, drawHomeCar(diceFor("ev")))
	}
	if h.owns(home, "battery", h.batteryShare) {
		devices = append(devices, drawHomeBattery(diceFor("battery")))
	}
	return devices
}

// basePower is the series of a home's uncontrolled load.
func (h *householdFleet) basePower(d dice, home, people int) any {
	switch {
	case !h.baseLoad:
		return 0
	case h.measured != nil:
		return h.measured[home]
	}
	kWhPerDay := (baseKWhPerHome + baseKWhPerPerson*float64(people)) * random.Factor(d.Rand, baseSigma)
	return d.synthetic(syntheticBaseLoad, kWhPerDay)
}

// synthetic spells a synthetic series with a seed of its own.
func (d dice) synthetic(of string, perDay float64) mapping {
	return mapping{{"synthetic", mapping{{"of", of}, {"per_day", perDay}, {"seed", d.IntN(seedRange)}}}}
}
