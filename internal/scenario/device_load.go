package scenario

import (
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// suspiciousLoadKW is more than most buildings take, and what a house's load looks like
// when its watts are read as kilowatts.
const suspiciousLoadKW = 1000

var loadKeys = shape{
	seriesField("power_kw", signedKilowatts, "Consumption"),
}

func readLoad(b *builder, o object) (planner.Device, float64) {
	power := b.membersSeries(o, "power_kw", series.Power, doubtOfLoad)
	b.warnOfWatts(o, "power_kw", "the load", power)
	load := &device.Load{Label: readLabel(o), PowerKW: power.at, SightedKW: power.forecasted.source()}
	return load, power.magnitude()
}

// warnOfWatts asks about a power that looks like watts read as kilowatts. noun is what the warning calls it.
func (b *builder) warnOfWatts(o object, key, noun string, power boundedSeries) {
	if power.highest >= suspiciousLoadKW {
		b.warnAt(o.nodeOf(key),
			"%s: %s reaches %.0f kW; is its unit W? Then set unit: W, or scale: 0.001. For energy, set unit: Wh",
			o.owner, noun, power.highest)
	}
}
