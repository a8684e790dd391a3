package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var carParkKeys = slices.Concat(storageKeys, shape{
	vehicleDischargeKey,
	listField("cars", "The cars, each with the park's battery and charger", parkedCarKeys),
})

var parkedCarKeys = slices.Concat(shape{textField("name", "Unique in the park")}, stayKeys)

func readCarPark(_ *builder, o object) (planner.Device, float64) {
	park := &device.CarPark{Label: readLabel(o)}
	storage := readStorage(o)
	o.eachNamed("cars", "car", maxDevices, nameSet{}, func(item object) {
		car := readParkedCar(item, storage)
		car.Label = park.Label + "." + car.Label
		park.Cars = append(park.Cars, car)
		park.Names = append(park.Names, item.name())
	})
	if len(park.Cars) == 0 || storage.ChargeKW == 0 {
		o.failKey("cars", "a car park needs at least one car, and a charge_kw above 0")
	}
	return park, float64(len(park.Cars)) * storageRatedKW(storage)
}

func readParkedCar(o object, storage device.Storage) *device.EV {
	car := readStay(o, storage)
	// The park never charges a car past its target, so no other charge may lie above that.
	car.DepartureKWh = max(car.DepartureKWh, car.ArrivalKWh, car.InitialKWh)
	o.checkKeysAtMost("departure_kwh", car.DepartureKWh, "final_kwh")
	o.checkAtMost("min_kwh", storage.MinKWh, "arrival_kwh", car.ArrivalKWh)
	return car
}
