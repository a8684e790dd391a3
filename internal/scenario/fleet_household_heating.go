package scenario

import (
	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// A dwelling has two nodes. The heat pump and the people warm its rooms, which lose heat to the
// outside and exchange it with the mass of the walls and floors. The sun falls on that mass.

// The floor area averages 92 m², as Germany's dwellings do.
const (
	areaM2PerHome   = 47
	areaM2PerPerson = 20
	// areaSigma is log-normal.
	areaSigma = 0.2
)

// These are for each m² of floor.
const (
	// Heat loss is that of a house of the 1990s, from well refurbished to as built (TABULA).
	leastLossWPerK = 1.1
	mostLossWPerK  = 2.1
	// The whole capacity is from light to heavy, in the classes of ISO 13790.
	lightestJPerK = 110e3
	heaviestJPerK = 260e3
	// The rooms' part of it is the air, the furniture and the plaster.
	roomsJPerK = 40e3
	// massWPerK joins rooms and mass: about 2.5 m² of heavy surface, at 3.6 W/m²K.
	massWPerK = 9
	// The sun that comes in is that on so many m² of level ground.
	leastSolarM2 = 0.02
	mostSolarM2  = 0.04
	// gainW comes from people and appliances.
	gainW = 4
	// windowsWPerK is six changes of the air in an hour.
	windowsWPerK = 5
)

const (
	// A pump is sized for a day of −10 °C, on which it has a COP of 2.5, and a fifth to spare.
	designOutsideC = -10
	designCOP      = 2.5
	pumpOversize   = 1.2

	airingAboveC = 24
	// blindsSunShare is what closed outside blinds let in.
	blindsSunShare = 0.15
	tooWarmC       = 28
)

// meanWeather is that of a day.
type meanWeather struct {
	outsideC      float64
	irradianceWM2 float64
}

// dwelling is what differs from home to home.
type dwelling struct {
	areaM2    float64
	lossWPerK float64
	massJPerK float64
	solarM2   float64
	minC      float64
}

func drawDwelling(d dice, people int) dwelling {
	areaM2 := (areaM2PerHome + areaM2PerPerson*float64(people)) * random.Factor(d.Rand, areaSigma)
	return dwelling{
		areaM2:    areaM2,
		lossWPerK: areaM2 * d.uniform(leastLossWPerK, mostLossWPerK),
		massJPerK: areaM2 * (d.uniform(lightestJPerK, heaviestJPerK) - roomsJPerK),
		solarM2:   areaM2 * d.uniform(leastSolarM2, mostSolarM2),
		minC:      d.uniform(19, 21),
	}
}

func (h dwelling) heatPump(firstDay meanWeather) mapping {
	designKW := h.lossWPerK * (h.minC - designOutsideC) / units.WattsPerKW
	airing := mapping{{"above_c", airingAboveC}, {"w_per_k", windowsWPerK * h.areaM2}, {"sun_share", blindsSunShare}}
	return mapping{
		{"name", "heating"},
		{"type", "heat_pump"},
		{"power_kw", pumpOversize * designKW / designCOP},
		{"cop", mapping{{"supply_c", 45}}},
		{"heats", "rooms"},
		{"nodes", h.nodes(firstDay)},
		{"links", list{
			thermalLink("rooms", outsideName, 1/h.lossWPerK),
			thermalLink("rooms", "mass", 1/(massWPerK*h.areaM2)),
		}},
		{"airing", airing},
	}
}

// nodes start where a thermostat holds them or, on a mild day, where the weather does.
func (h dwelling) nodes(firstDay meanWeather) list {
	heatedC := h.minC + roomReserveK
	freeHeatW := gainW*h.areaM2 + h.solarM2*firstDay.irradianceWM2
	unheatedC := firstDay.outsideC + freeHeatW/h.lossWPerK
	startC := min(max(heatedC, unheatedC), airingAboveC)

	return list{
		thermalNode("rooms", roomsJPerK*h.areaM2, startC,
			pair{"min_c", h.minC}, pair{"max_c", tooWarmC}, pair{"reserve_k", roomReserveK},
			pair{"gain_w", gainW * h.areaM2}),
		// The mass must end as warm as heating keeps it, or a plan would live off its heat.
		thermalNode("mass", h.massJPerK, startC, pair{"solar_m2", h.solarM2}, pair{"final_c", heatedC}),
	}
}
