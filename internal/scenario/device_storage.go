package scenario

import (
	"github.com/gridmoot/gridmoot/planner/device"
)

// storageKeys are the cells and the converter that batteries and vehicles have in common.
var storageKeys = shape{
	numberField("capacity_kwh", positive, "Usable capacity"),
	numberField("min_kwh", notNegative, "Reserve to keep").withDefault(0),
	numberField("charge_kw", kilowatts, "Largest charging power"),
	numberField("charge_efficiency", efficiency, "Share of charging power that is stored").withDefault(1),
	numberField("discharge_efficiency", efficiency, "Share of stored energy that is delivered").withDefault(1),
	numberField("wear_per_kwh", payment, "Cost of each kWh in, and of each kWh out").withDefault(0),
}

// Only some stores have these keys.
var (
	selfDischargeKey = numberField("self_discharge_per_h", between(0, 0.99),
		"Share of the charge lost each hour").withDefault(0)
	localOnlyKey = boolField("local_only",
		"Charge only from the member's surplus, and serve only its demand").optional()
)

// readStorage reads storageKeys and discharge_kw, and the two keys above if they are there.
func readStorage(o object) device.Storage {
	storage := device.Storage{
		CapacityKWh:         o.number("capacity_kwh"),
		MinKWh:              o.number("min_kwh"),
		ChargeKW:            o.number("charge_kw"),
		DischargeKW:         o.number("discharge_kw"),
		SelfDischargePerH:   o.numberOr("self_discharge_per_h", 0),
		ChargeEfficiency:    o.number("charge_efficiency"),
		DischargeEfficiency: o.number("discharge_efficiency"),
		ChargeWear:          o.number("wear_per_kwh"),
		DischargeWear:       o.number("wear_per_kwh"),
		LocalOnly:           o.flag("local_only"),
	}
	o.checkKeysAtMost("capacity_kwh", storage.CapacityKWh, "min_kwh", "initial_kwh", "final_kwh")
	return storage
}

func storageRatedKW(s device.Storage) float64 {
	return max(s.ChargeKW, s.DischargeKW)
}
