package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// A kinetic battery holds its charge in two wells, of which only the available one meets
// the converter.
var kineticKeys = slices.Concat(stationaryKeys, shape{
	numberField("available_share", between(0.01, 1), "Share of the capacity that is in the available well"),
	numberField("rate_per_h", between(1e-3, 1e3), "Rate at which the wells level"),
})

func readKinetic(_ *builder, o object) (planner.Device, float64) {
	kinetic := &device.Kinetic{
		Battery:        readStationary(o),
		AvailableShare: o.number("available_share"),
		RatePerH:       o.number("rate_per_h"),
	}
	return kinetic, storageRatedKW(kinetic.Storage)
}
