package scenario

import "github.com/gridmoot/gridmoot/internal/support/units"

// premises are a cooled building of one zone, such as a shop or a school, after chapter 5
// of the thesis. It shows their loads only in a figure, so these are synthetic.
type premises struct {
	resistanceKPerW float64
	airJPerK        float64
	// lightMassFactor is a light building's heat capacity over that of its air.
	lightMassFactor float64
	// coolingKW is the most heat that can be taken out.
	coolingKW float64

	hourlyLoadKW []float64
	// weekendLoadKW holds all through weekends. With 0 they are like other days.
	weekendLoadKW float64
}

// What all premises have in common.
const (
	premisesCOP = 3.5
	// heavyMassFactor is a heavy building's heat capacity over a light one's.
	heavyMassFactor = 2

	opensAt    = "06:00"
	closesAt   = "21:00"
	openMinC   = 21
	openMaxC   = 24
	closedMinC = 16
	closedMaxC = 30
)

var premisesKeys = shape{
	choiceField("mass", "Thermal mass of a shop or school; by default heavy", "heavy", "light").optional(),
}

// drawFor gives all members of a fleet the same building.
func (p premises) drawFor(f fleet) drawDevices {
	return func(int) list {
		massFactor := p.lightMassFactor
		if f.text("mass") != "light" {
			massFactor *= heavyMassFactor
		}
		load := mapping{
			{"name", "load"},
			{"type", "load"},
			{"power_kw", p.scaledLoad(1)},
		}
		return list{load, p.cooling(massFactor)}
	}
}

func (p premises) cooling(massFactor float64) mapping {
	zone := mapping{
		{"name", "zone"},
		{"capacity_j_per_k", massFactor * p.airJPerK},
		{"initial_c", openMaxC},
		{"min_c", byOpeningHours(openMinC, closedMinC)},
		{"max_c", byOpeningHours(openMaxC, closedMaxC)},
		{"gain_w", p.scaledLoad(units.WattsPerKW)}, // all of the load turns into heat
	}
	return mapping{
		{"name", "cooling"},
		{"type", "air_conditioner"},
		{"power_kw", p.coolingKW / premisesCOP},
		{"cop", premisesCOP},
		{"cools", "zone"},
		{"nodes", list{zone}},
		{"links", list{thermalLink("zone", outsideName, p.resistanceKPerW)}},
	}
}

func (p premises) scaledLoad(scale float64) mapping {
	load := mapping{{"daily", p.hourlyLoadKW}, {"scale", scale}}
	if p.weekendLoadKW > 0 {
		weekends := mapping{{"days", "weekends"}, {"value", p.weekendLoadKW}}
		load = append(load, pair{"except", list{weekends}})
	}
	return load
}

// byOpeningHours is a series with one value while the premises are open, and another at night.
func byOpeningHours(open, closed float64) mapping {
	whileOpen := mapping{{"from", opensAt}, {"until", closesAt}, {"value", open}}
	return mapping{{"value", closed}, {"except", list{whileOpen}}}
}

// thermalLink spells a link of a thermal network.
func thermalLink(from, to string, resistanceKPerW float64) mapping {
	return mapping{{"between", list{from, to}}, {"resistance_k_per_w", resistanceKPerW}}
}
