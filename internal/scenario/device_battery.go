package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// stationaryKeys are those of any battery that stays in the building.
var stationaryKeys = slices.Concat(storageKeys, shape{
	numberField("discharge_kw", kilowatts, "Largest discharging power"),
	numberField("initial_kwh", notNegative, "Charge at the start"),
	numberField("final_kwh", notNegative, "Least charge at the end; by default initial_kwh").optional(),
	localOnlyKey,
})

var batteryKeys = slices.Concat(stationaryKeys, shape{selfDischargeKey})

func readBattery(_ *builder, o object) (planner.Device, float64) {
	battery := readStationary(o)
	return &battery, storageRatedKW(battery.Storage)
}

func readStationary(o object) device.Battery {
	initialKWh := o.number("initial_kwh")
	return device.Battery{
		Label:      readLabel(o),
		Storage:    readStorage(o),
		InitialKWh: initialKWh,
		FinalKWh:   o.numberOr("final_kwh", initialKWh),
	}
}
