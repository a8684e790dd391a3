package scenario

import (
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// deviceReader makes a device from its keys, and gives its largest power in either
// direction. After a fault, neither result is used.
type deviceReader func(b *builder, o object) (d planner.Device, ratedKW float64)

// deviceTypes lists every device by its "type". Its keys stand beside its reader, in a
// device_NAME.go, and its equations in the planner/device/NAME.go of the same name.
var deviceTypes = newCatalogue("device", nameAndTypeKeys, map[string]entry[deviceReader]{
	"air_conditioner": {airConditionerKeys, readAirConditioner},
	"battery":         {batteryKeys, readBattery},
	"car_park":        {carParkKeys, readCarPark},
	"deferrable":      {deferrableKeys, readDeferrable},
	"ev":              {evKeys, readEV},
	"generator":       {generatorKeys, readGenerator},
	"heat_pump":       {heatPumpKeys, readHeatPump},
	"hub":             {hubKeys, readHub},
	"hydrogen":        {hydrogenKeys, readHydrogen},
	"kinetic_battery": {kineticKeys, readKinetic},
	"load":            {loadKeys, readLoad},
	"meter":           {meterKeys, readMeter},
	"pv":              {pvKeys, readPV},
	"state_space":     {systemKeys, readStateSpace},
	"water_heater":    {waterHeaterKeys, readWaterHeater},
	"wind_turbine":    {turbineKeys, readTurbine},
})

// partNameKey names a part of a device, such as a thermal node or a converter.
var partNameKey = textField("name", "Unique in the device")

func readLabel(o object) device.Label {
	return device.Label(o.name())
}

// regardlessOfWeather makes a series serve where a device expects a function of the weather.
func regardlessOfWeather(at planner.Series) func(slot int, _ planner.Conditions) float64 {
	return func(slot int, _ planner.Conditions) float64 { return at(slot) }
}
