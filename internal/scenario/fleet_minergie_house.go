package scenario

import (
	"math"
	"math/rand/v2"

	"github.com/gridmoot/gridmoot/planner"
)

// The devices of a Minergie house. The order of the draws decides which house a seed gives.

// These reserves are not from the thesis. They leave tracking something to draw on.
const (
	roomReserveK = 0.5
	tankReserveK = 5
)

// dice is one house's random stream.
type dice struct{ *rand.Rand }

func (d dice) uniform(low, high float64) float64 {
	return low + (high-low)*d.Float64()
}

// clockNear is a normally distributed time of day, to the quarter-hour.
func (d dice) clockNear(hour int) string {
	const (
		sigmaQuarters = 2
		maxSigmas     = 4 // keeps the time within two hours, and so within its day
	)
	sigmas := max(-maxSigmas, min(maxSigmas, d.NormFloat64()))
	quarters := int(math.Round(sigmaQuarters * sigmas))
	return planner.Clock(60*hour + 15*quarters).String()
}

// drawTank gives a hot-water tank. Water is drawn once an hour, and spread over that hour.
func drawTank(d dice, reserveK float64) mapping {
	// These are the thesis's figures.
	const (
		typicalVolumeL     = 302
		maxLitresPerSecond = 0.1
		minDrawSeconds     = 180
		maxDrawSeconds     = 300
	)
	litres := make([]float64, 24)
	for hour := range litres {
		litresPerSecond := d.uniform(0, maxLitresPerSecond)
		seconds := d.uniform(minDrawSeconds, maxDrawSeconds)
		litres[hour] = litresPerSecond * seconds
	}
	return mapping{
		{"name", "tank"},
		{"type", "water_heater"},
		{"volume_l", typicalVolumeL * d.uniform(0.5, 2)},
		{"power_kw", 4.5},
		{"efficiency", 0.98},
		{"loss_w_per_k", 3.9},
		{"ambient_c", 18},
		{"inlet_c", 14},
		{"initial_c", 55},
		{"min_c", 50},
		{"max_c", 80},
		{"reserve_k", reserveK},
		{"draw_l_per_h", mapping{{"daily", litres}}},
	}
}

// appliance is a job that runs once a day, some time within a window.
type appliance struct {
	name      string
	profileKW []float64
	step      string
	from      string
	until     string
}

// applianceShare is the chance that a house has each of the appliances.
const applianceShare = 2.0 / 3

var appliances = []appliance{
	{name: "washer", profileKW: []float64{2, 0.2, 0.2, 2, 0.2}, step: "15m", from: "07:00", until: "17:00"},
	{name: "dryer", profileKW: []float64{2.5, 2.5, 2, 1}, step: "15m", from: "11:00", until: "23:00"},
	{name: "dishwasher", profileKW: []float64{2, 2, 0.3, 0.3, 0.5}, step: "10m", from: "09:00", until: "21:00"},
}

func (a appliance) device() mapping {
	return mapping{
		{"name", a.name},
		{"type", "deferrable"},
		{"profile_kw", a.profileKW},
		{"profile_step", a.step},
		{"earliest_start", a.from},
		{"latest_end", a.until},
	}
}

// drawPV gives a roof of one to three times the thesis's array.
func drawPV(d dice, curtailable bool) mapping {
	const arrayKW = 5.775
	return mapping{
		{"name", "pv"},
		{"type", "pv"},
		{"peak_kw", arrayKW * d.uniform(1, 3)},
		{"curtailable", curtailable},
	}
}

// drawCar gives a vehicle that is plugged in during the day, as in the thesis.
func drawCar(d dice, vehicleToGrid bool) mapping {
	const (
		capacityKWh = 72.5
		chargerKW   = 7
	)
	dischargeKW := 0
	if vehicleToGrid {
		dischargeKW = chargerKW
	}
	return mapping{
		{"name", "car"},
		{"type", "ev"},
		{"capacity_kwh", capacityKWh},
		{"min_kwh", 7},
		{"charge_kw", chargerKW},
		{"discharge_kw", dischargeKW},
		{"charge_efficiency", 0.9},
		{"discharge_efficiency", 0.9},
		{"arrive", d.clockNear(6)},
		{"depart", d.clockNear(18)},
		{"arrival_kwh", capacityKWh * d.uniform(0.3, 0.5)},
		{"departure_kwh", 70},
	}
}

// homeBattery is not from the thesis.
func homeBattery() mapping {
	return mapping{
		{"name", "battery"},
		{"type", "battery"},
		{"capacity_kwh", 10},
		{"min_kwh", 1},
		{"initial_kwh", 5},
		{"charge_kw", 4},
		{"discharge_kw", 4},
		{"charge_efficiency", 0.94},
		{"discharge_efficiency", 0.92},
	}
}

// A synthetic household takes about 10 kWh a day: a steady load, and a bell at each meal.
const standbyKW = 0.2

var meals = []struct{ peakKW, hour, widthHours float64 }{
	{peakKW: 0.4, hour: 7.5, widthHours: 1.3},
	{peakKW: 0.35, hour: 12.5, widthHours: 1.5},
	{peakKW: 0.8, hour: 19, widthHours: 2.4},
}

func drawSmoothLoad(d dice) mapping {
	size := d.uniform(0.6, 1.4)
	lateHours := d.uniform(-1, 1)

	loadKW := make([]float64, 24)
	for hour := range loadKW {
		middle := float64(hour) + 0.5
		typicalKW := standbyKW
		for _, meal := range meals {
			widthsAway := (middle - meal.hour - lateHours) / meal.widthHours
			typicalKW += meal.peakKW * math.Exp(-widthsAway*widthsAway)
		}
		noise := d.uniform(0.8, 1.2)
		loadKW[hour] = size * noise * typicalKW
	}
	return mapping{
		{"name", "household"},
		{"type", "load"},
		{"power_kw", mapping{{"daily", loadKW}}},
	}
}
