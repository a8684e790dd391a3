package scenario

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/scenario/habits"
	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

// drawHomeTank gives a tank that holds more than a day's hot water.
func drawHomeTank(d dice, people int) mapping {
	const (
		// litresPerPerson is the planning value of the Swiss standard SIA 385/2.
		litresPerPerson = 40
		// useSigma is how much homes with as many people differ, as a log-normal factor.
		useSigma = 0.3

		smallestL = 150
		// daysHeld keeps a morning's showers from cooling a tank that is well mixed too far.
		daysHeld = 1
		// A tank of 200 litres loses about 1.2 kWh a day.
		lossWPerKAndL = 0.006
		minC          = 45
	)
	litresPerDay := litresPerPerson * float64(people) * random.Factor(d.Rand, useSigma)
	volumeL := math.Round(smallestL + daysHeld*litresPerDay)
	return mapping{
		{"name", "tank"},
		{"type", "water_heater"},
		{"volume_l", volumeL},
		{"power_kw", d.uniform(2, 3)},
		{"loss_w_per_k", lossWPerKAndL * volumeL},
		{"ambient_c", 18},
		{"inlet_c", 10},
		{"initial_c", minC + tankReserveK},
		{"min_c", minC},
		{"max_c", 70},
		{"reserve_k", tankReserveK},
		{"draw_l_per_h", d.synthetic(syntheticHotWater, litresPerDay)},
	}
}

func drawRoof(d dice, curtailable bool) mapping {
	return mapping{
		{"name", "pv"},
		{"type", "pv"},
		{"peak_kw", d.uniform(3, 8)},
		{"curtailable", curtailable},
	}
}

// drawHomeCar gives a car like those measured at flats in Trondheim. This is how drivers
// differ, and package habits says how their nights do.
func drawHomeCar(d dice) mapping {
	const (
		// medianChargeKWh is taken from the grid on a night when the car is plugged in.
		medianChargeKWh = 8.2
		chargeSigma     = 0.35
		efficiency      = 0.9
		departureKWh    = 48

		usualArrival        planner.Clock = 18 * 60
		usualDeparture      planner.Clock = 7*60 + 30
		arrivalSigmaHours                 = 1.0
		departureSigmaHours               = 0.5
	)
	// One phase, at 16 or 32 A.
	chargersKW := []float64{3.7, 7.4}

	needKWh := efficiency * medianChargeKWh * math.Exp(chargeSigma*random.Normal(d.Rand))
	return mapping{
		{"name", "car"},
		{"type", "ev"},
		{"capacity_kwh", 60},
		{"min_kwh", 6},
		{"charge_kw", chargersKW[d.IntN(len(chargersKW))]},
		{"charge_efficiency", efficiency},
		{"arrive", habits.Later(usualArrival, arrivalSigmaHours*random.Normal(d.Rand)).String()},
		{"depart", habits.Later(usualDeparture, departureSigmaHours*random.Normal(d.Rand)).String()},
		{"arrival_kwh", departureKWh - needKWh},
		{"departure_kwh", departureKWh},
		{"irregular", mapping{{"share_of_nights", d.uniform(0.2, 0.8)}, {"seed", d.IntN(seedRange)}}},
	}
}

// drawHomeBattery gives a battery that is low at midnight, as it is after serving an evening.
func drawHomeBattery(d dice) mapping {
	const (
		hoursToFill   = 2
		midnightShare = 0.2
	)
	capacityKWh := d.uniform(5, 10)
	return mapping{
		{"name", "battery"},
		{"type", "battery"},
		{"capacity_kwh", capacityKWh},
		{"initial_kwh", midnightShare * capacityKWh},
		{"charge_kw", capacityKWh / hoursToFill},
		{"discharge_kw", capacityKWh / hoursToFill},
		{"charge_efficiency", 0.95},
		{"discharge_efficiency", 0.95},
	}
}
