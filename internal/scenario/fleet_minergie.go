package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// Minergie is the Swiss standard for houses that need little energy. The template draws
// the house of the thesis, sections 6.4.1 and A.1.1. This file reads the fleet, and
// the other fleet_minergie files draw the devices.

var minergieOnlyKeys = shape{
	boolField("base_load", "Give each house a synthetic household load").optional(),
	boolField("vehicle_to_grid", "Let vehicles discharge").optional(),
	numberField("reserve", between(0, 2),
		"Scales the houses' reserves: 5 K in the tank, 0.5 K in the rooms").withDefault(1),
}

var minergieKeys = slices.Concat(ownerKeys, minergieOnlyKeys, shape{fleetCurtailableKey})

// houseFleet is what the houses of one fleet have in common.
type houseFleet struct {
	owners
	baseLoad      bool
	vehicleToGrid bool
	curtailable   bool
	reserveFactor float64
	// outsideC is the first day's mean temperature, with which the houses start in balance.
	outsideC float64
}

func readMinergie(b *builder, f fleet) drawDevices {
	curtailable := f.flag("curtailable")
	b.needWeather(f.object, temperatureKey, irradianceKey)
	if b.variant.HeatPumpShare != nil || b.variant.TankShare != nil {
		f.failKey("template", "every minergie house has a heat pump and a tank; to vary their shares, use household")
	}
	if b.failed() {
		return nil
	}
	houses := &houseFleet{
		owners:        b.readOwners(f),
		curtailable:   curtailable,
		reserveFactor: f.number("reserve"),
		baseLoad:      overruled(f.flag("base_load"), b.variant.BaseLoad),
		vehicleToGrid: f.flag("vehicle_to_grid"),
		outsideC:      b.firstDayMean(temperatureKey),
	}
	return houses.draw
}

// draw makes every device and then keeps those that the house owns. So the random stream
// is the same whatever it owns, and changing a share changes nothing else.
func (h *houseFleet) draw(house int) list {
	d := dice{random.New(h.seed, "house", h.index, house)}
	devices := list{
		drawHeating(d, h.outsideC, roomReserveK*h.reserveFactor),
		drawTank(d, tankReserveK*h.reserveFactor),
	}
	keepIf := func(owned bool, device mapping) {
		if owned {
			devices = append(devices, device)
		}
	}
	for _, a := range appliances {
		keepIf(d.Float64() < applianceShare, a.device())
	}
	keepIf(h.owns(house, "pv", h.pvShare), drawPV(d, h.curtailable))
	keepIf(h.owns(house, "ev", h.evShare), drawCar(d, h.vehicleToGrid))
	keepIf(h.owns(house, "battery", h.batteryShare), homeBattery())
	keepIf(h.baseLoad, drawSmoothLoad(d))
	return devices
}
