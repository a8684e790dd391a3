package scenario

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// Minergie is the Swiss standard for houses that need little energy. The template draws
// the house of the thesis, sections 6.4.1 and A.1.1. This file decides who owns what, and
// the other fleet_minergie files draw the devices.

var houseKeys = shape{
	numberField("pv_share", share, "Share of houses with PV").withDefault(0),
	numberField("ev_share", share, "Share of houses with a vehicle").withDefault(0),
	numberField("battery_share", share, "Share of houses with a battery").withDefault(0),
	boolField("base_load", "Give each house a synthetic household load").optional(),
	boolField("vehicle_to_grid", "Let vehicles discharge").optional(),
	numberField("reserve", between(0, 2),
		"Scales the houses' reserves: 5 K in the tank, 0.5 K in the rooms").withDefault(1),
}

var minergieKeys = slices.Concat(houseKeys, shape{fleetCurtailableKey})

// houseFleet is what the houses of one fleet have in common.
type houseFleet struct {
	seed  int64
	index int
	count int

	pvShare      float64
	evShare      float64
	batteryShare float64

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
	if b.failed() {
		return nil
	}
	houses := &houseFleet{
		seed:          b.out.Seed,
		index:         f.index,
		count:         f.count,
		curtailable:   curtailable,
		reserveFactor: f.number("reserve"),
		baseLoad:      overruled(f.flag("base_load"), b.variant.BaseLoad),
		vehicleToGrid: f.flag("vehicle_to_grid"),
		pvShare:       overruled(f.number("pv_share"), b.variant.PVShare),
		evShare:       overruled(f.number("ev_share"), b.variant.EVShare),
		batteryShare:  overruled(f.number("battery_share"), b.variant.BatteryShare),
		outsideC:      b.firstDayMeanC(),
	}
	return houses.draw
}

func (b *builder) firstDayMeanC() float64 {
	temperature := b.weather.loaded[temperatureKey].at
	slots := b.calendar.DayStart(1)
	meanC := 0.0
	for slot := range slots {
		meanC += temperature(slot) / float64(slots)
	}
	return meanC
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
	keepIf(h.baseLoad, drawHousehold(d))
	return devices
}

// owns spreads the owners of some equipment evenly, so a fleet of any size has its share.
func (h *houseFleet) owns(house int, equipment string, ownerShare float64) bool {
	// Each pair of neighbours swaps places at random. Otherwise two equal shares would fall
	// into step, and either all or none of those with PV would have a vehicle.
	place := house
	neighbour := house ^ 1 // 0 and 1, 2 and 3, and so on
	if neighbour < h.count && random.New(h.seed, equipment, h.index, house/2).IntN(2) == 1 {
		place = neighbour
	}

	// The share adds up along the row of houses. Where it passes a whole number is an owner.
	phase := random.New(h.seed, equipment, h.index).Float64()
	ownersBefore := math.Floor(float64(place)*ownerShare + phase)
	ownersAfter := math.Floor(float64(place+1)*ownerShare + phase)
	return ownersAfter > ownersBefore
}
