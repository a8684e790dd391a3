package scenario

import (
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var curtailableKey = boolField("curtailable", "Whether it may deliver less than it could").optional()

// newGenerator also serves PV and turbines, whose power follows from the weather.
func newGenerator(o object, available device.Source) *device.Generator {
	return &device.Generator{
		Label:       readLabel(o),
		Available:   available,
		Curtailable: o.flag("curtailable"),
	}
}

var generatorKeys = shape{
	seriesField("power_kw", signedKilowatts, "Production, positive"),
	curtailableKey,
}

func readGenerator(b *builder, o object) (planner.Device, float64) {
	power := b.membersSeries(o, "power_kw", series.Power, doubtOfGeneration)
	if power.highest <= 0 && power.lowest < 0 {
		b.warnAt(o.nodeOf("power_kw"),
			"%s: production is never positive, so this only consumes; does it need scale: -1?", o.owner)
	}
	return newGenerator(o, power.source()), power.magnitude()
}
