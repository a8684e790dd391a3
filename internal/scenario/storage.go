package scenario

import (
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var (
	selfDischarge = number("self_discharge_per_h", span{hi: 0.99}, "Share of the charge lost each hour").or(0)
	localOnly     = of(boolKind, "local_only", "Charge only from the member's surplus, and serve only its demand").optional()
	toGrid        = number("discharge_kw", kilowatts, "Largest power to the grid").or(0)
)

var storageShape = shape{
	number("capacity_kwh", positive, "Usable capacity"),
	number("min_kwh", notNegative, "Reserve to keep").or(0),
	number("charge_kw", kilowatts, "Largest charging power"),
	number("charge_efficiency", efficiency, "Share of charging power that is stored").or(1),
	number("discharge_efficiency", efficiency, "Share of stored energy that is delivered").or(1),
	number("wear_per_kwh", payment, "Cost of each kWh in, and of each kWh out").or(0),
}

var batteryShape = shape{
	number("discharge_kw", kilowatts, "Largest discharging power"),
	number("initial_kwh", notNegative, "Charge at the start"),
	number("final_kwh", notNegative, "Least charge at the end; by default initial_kwh").optional(), localOnly,
}

var kineticShape = shape{
	number("available_share", span{lo: 0.01, hi: 1}, "Share of the capacity that is in the available well"),
	number("rate_per_h", span{lo: 1e-3, hi: 1e3}, "Rate at which the wells level"),
}

var stayShape = shape{
	of(clockKind, "arrive", "Local time of arrival"), of(clockKind, "depart", "Local time of departure"),
	number("arrival_kwh", notNegative, "Charge on arrival"),
	number("departure_kwh", notNegative, "Least charge on departure"),
	number("initial_kwh", notNegative, "Charge at the start, if it stays overnight; by default arrival_kwh").optional(),
	number("final_kwh", notNegative, "Least charge at the end, if it stays overnight; by default initial_kwh").optional(),
}

var evShape = shape{toGrid, selfDischarge, number("min_charge_kw", kilowatts, "The charger is off or at least at this power").or(0)}

var carParkShape = shape{toGrid, nested(listKind, "cars", "The cars, each with the park's battery and charger", append(shape{of(textKind, "name", "Unique in the park")}, stayShape...))}

var hydrogenShape = shape{
	number("tank_kg", span{hi: 1e12, above: true}, "Capacity of the tank"),
	number("initial_kg", notNegative, "Content at the start"),
	number("min_kg", notNegative, "Reserve to keep").or(0),
	number("final_kg", notNegative, "Least content at the end; by default initial_kg").optional(),
	number("electrolyser_kw", kilowatts, "Largest power of the electrolyser"),
	number("electrolyser_min_kw", kilowatts, "It is off or at least at this power").or(0),
	number("electrolyser_kwh_per_kg", span{lo: device.HydrogenKWhPerKg, hi: 1000}, "Electricity that makes a kg").or(46.5),
	number("compressor_kwh_per_kg", span{hi: 100}, "Electricity that compresses it").or(1.86),
	number("fuel_cell_kw", kilowatts, "Largest power of the fuel cell"),
	number("fuel_cell_kwh_per_kg", span{lo: 1, hi: device.HydrogenKWhPerKg}, "Electricity that a kg gives").or(17.7),
	number("electrolyser_wear_per_kwh", payment, "Cost of each kWh that it takes").or(0),
	number("fuel_cell_wear_per_kwh", payment, "Cost of each kWh that it gives").or(0), localOnly,
}

func readStorage(o object) device.Storage {
	s := device.Storage{
		CapacityKWh: o.number("capacity_kwh"), MinKWh: o.number("min_kwh"),
		ChargeKW: o.number("charge_kw"), DischargeKW: o.number("discharge_kw"), SelfDischargePerH: o.numberOr("self_discharge_per_h", 0),
		ChargeEfficiency: o.number("charge_efficiency"), DischargeEfficiency: o.number("discharge_efficiency"),
		ChargeWear: o.number("wear_per_kwh"), DischargeWear: o.number("wear_per_kwh"), LocalOnly: o.has("local_only") && o.flag("local_only"),
	}
	o.allAtMost("capacity_kwh", s.CapacityKWh, "min_kwh", "initial_kwh", "final_kwh")
	return s
}

func newBattery(o object) device.Battery {
	initial := o.number("initial_kwh")
	return device.Battery{Label: label(o), Storage: readStorage(o), InitialKWh: initial, FinalKWh: o.numberOr("final_kwh", initial)}
}

func readBattery(_ *builder, o object) (planner.Device, float64) {
	d := newBattery(o)
	return &d, max(d.ChargeKW, d.DischargeKW)
}

func readKinetic(_ *builder, o object) (planner.Device, float64) {
	d := &device.Kinetic{Battery: newBattery(o), AvailableShare: o.number("available_share"), RatePerH: o.number("rate_per_h")}
	return d, max(d.ChargeKW, d.DischargeKW)
}

func newEV(o object, s device.Storage) *device.EV {
	d := &device.EV{
		Label: label(o), Storage: s, Arrive: o.clock("arrive"), Depart: o.clock("depart"),
		ArrivalKWh: o.number("arrival_kwh"), DepartureKWh: o.number("departure_kwh"),
	}
	d.InitialKWh = o.numberOr("initial_kwh", d.ArrivalKWh)
	d.FinalKWh = o.numberOr("final_kwh", d.InitialKWh)
	o.allAtMost("capacity_kwh", s.CapacityKWh, "arrival_kwh", "departure_kwh", "initial_kwh", "final_kwh")
	if d.Arrive == planner.Midnight && d.Depart < planner.Midnight {
		d.Arrive = 0
	}
	if d.Depart == 0 {
		d.Depart = planner.Midnight
	}
	return d
}

func readEV(_ *builder, o object) (planner.Device, float64) {
	d := newEV(o, readStorage(o))
	d.MinChargeKW = o.number("min_charge_kw")
	o.atMost("min_charge_kw", d.MinChargeKW, "charge_kw", d.ChargeKW)
	return d, max(d.ChargeKW, d.DischargeKW)
}

func readCarPark(_ *builder, o object) (planner.Device, float64) {
	d, s := &device.CarPark{Label: label(o)}, readStorage(o)
	o.each("cars", "car", maxDevices, map[string]bool{}, func(item object) {
		car := newEV(item, s)
		car.DepartureKWh = max(car.DepartureKWh, car.ArrivalKWh, car.InitialKWh)
		item.allAtMost("departure_kwh", car.DepartureKWh, "final_kwh")
		item.atMost("min_kwh", s.MinKWh, "arrival_kwh", car.ArrivalKWh)
		car.Label = d.Label + "." + car.Label
		d.Cars, d.Names = append(d.Cars, car), append(d.Names, item.name())
	})
	if len(d.Cars) == 0 || s.ChargeKW == 0 {
		o.fail("cars", "a car park needs at least one car, and a charge_kw above 0")
	}
	return d, float64(len(d.Cars)) * max(s.ChargeKW, s.DischargeKW)
}

func readHydrogen(_ *builder, o object) (planner.Device, float64) {
	const kWh = device.HydrogenKWhPerKg
	making, initial := o.number("electrolyser_kwh_per_kg"), o.number("initial_kg")
	withCompressor := 1 + o.number("compressor_kwh_per_kg")/making
	o.allAtMost("tank_kg", o.number("tank_kg"), "min_kg", "initial_kg", "final_kg")
	o.allAtMost("electrolyser_kw", o.number("electrolyser_kw"), "electrolyser_min_kw")
	d := &device.Hydrogen{Battery: device.Battery{
		Label: label(o), InitialKWh: kWh * initial, FinalKWh: kWh * o.numberOr("final_kg", initial),
		Storage: device.Storage{
			CapacityKWh: kWh * o.number("tank_kg"), MinKWh: kWh * o.number("min_kg"), LocalOnly: o.flag("local_only"),
			ChargeKW: withCompressor * o.number("electrolyser_kw"), MinChargeKW: withCompressor * o.number("electrolyser_min_kw"),
			ChargeEfficiency: kWh / making / withCompressor, ChargeWear: o.number("electrolyser_wear_per_kwh") / withCompressor,
			DischargeKW: o.number("fuel_cell_kw"), DischargeEfficiency: o.number("fuel_cell_kwh_per_kg") / kWh, DischargeWear: o.number("fuel_cell_wear_per_kwh"),
		},
	}}
	return d, max(d.ChargeKW, d.DischargeKW)
}
