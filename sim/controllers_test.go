package sim

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// ruledTank is a lossless tank of 500 litres under the surplus rule, hour by hour.
type ruledTank struct {
	name         string
	temperatureC float64
	// heating is set from the moment that it is at its minimum until it is 6 K above.
	heating bool
	powerKW float64
}

const tankKelvinPerKWh = 3.6e6 / (4184 * 500)

func (tank *ruledTank) keys() string {
	return fmt.Sprintf(`{name: %s, type: water_heater, volume_l: 500, power_kw: 3, loss_w_per_k: 0, ambient_c: 18,
		inlet_c: 10, draw_l_per_h: 0, initial_c: %v, min_c: 40, max_c: 60, final_c: 40}`, tank.name, tank.temperatureC)
}

// heatTanks serves the tanks that must heat, and then the others from the coldest on.
// It gives the surplus that is left.
func heatTanks(colder, warmer *ruledTank, surplusKW float64) float64 {
	if colder.temperatureC > warmer.temperatureC {
		colder, warmer = warmer, colder
	}
	tanks := []*ruledTank{colder, warmer}
	for _, tank := range tanks {
		tank.heating = tank.temperatureC <= 40 || (tank.heating && tank.temperatureC < 46)
		if tank.heating {
			tank.powerKW = 3
			surplusKW -= tank.powerKW
		}
	}
	for _, tank := range tanks {
		if !tank.heating {
			roomKWh := (60 - tank.temperatureC) / tankKelvinPerKWh
			tank.powerKW = max(0, min(surplusKW, 3, roomKWh))
			surplusKW -= tank.powerKW
		}
		tank.temperatureC += tankKelvinPerKWh * tank.powerKW
	}
	return surplusKW
}

func TestSurplusRuleStepByStep(t *testing.T) {
	const pv = "{name: pv, type: generator, power_kw: [0, 5, 0]}"
	const smallBattery = "{name: d, type: battery, capacity_kwh: 4, initial_kwh: 0, charge_kw: 2, discharge_kw: 2}"
	cold := &ruledTank{name: "cold", temperatureC: 39}
	warm := &ruledTank{name: "warm", temperatureC: 50}
	controller := withController("type: surplus, period: 1h, hysteresis_k: 6, batteries: true")
	out := plan(t, hourly+dearEvening+home(cold.keys(), warm.keys(), pv, baseLoad(1), smallBattery)+controller)

	pvKW := []float64{0, 5, 0}
	chargeKWh := 0.0
	for hour := range 24 {
		surplusKW := heatTanks(cold, warm, pvKW[hour/8]-1)
		batteryKW := min(max(surplusKW, -2, -chargeKWh), 2, 4-chargeKWh)
		chargeKWh += batteryKW

		for name, wantKW := range map[string]float64{"cold": cold.powerKW, "warm": warm.powerKW, "d": batteryKW} {
			testkit.Near(t, fmt.Sprint(name, " at hour ", hour), out.powers["m/"+name][hour], wantKW, 0.005)
		}
	}
}

func TestPriceThresholdCyclesTheBattery(t *testing.T) {
	out := plan(t, hourly+dearEvening+home(battery)+withController("type: price_threshold"))
	kWByHour := map[int]float64{0: -9, 3: 0, 6: 10, 9: 10.0 / 3, 12: 0, 18: -10, 20: -7}
	for hour, wantKW := range kWByHour {
		testkit.Near(t, fmt.Sprint("the battery at hour ", hour), out.powers["m/d"][hour], wantKW, 0.01)
	}
}

func TestHydrogenWaitsForTheBattery(t *testing.T) {
	cells := change(battery, "name: d", "name: cells")
	controller := withController("type: battery_first, period: 1m")
	out := plan(t, hourly+dearEvening+home(cells, hydrogenStore, sunnyHouse)+controller)

	hydrogenKW := out.powers["m/d"]
	for hour, kW := range hydrogenKW {
		chargeKWh := out.states["m/cells"][hour]
		recharging := out.powers["m/cells"][hour] > 0
		if kW > 0 && chargeKWh < 0.8*30 {
			t.Errorf("at hour %d the electrolyser runs, with only %v kWh in the battery", hour, chargeKWh)
		}
		if kW < 0 && chargeKWh > 0.2*30 && !recharging {
			t.Errorf("at hour %d the fuel cell runs, with %v kWh still in the battery", hour, chargeKWh)
		}
	}
	if slices.Max(hydrogenKW) < 20 || slices.Min(hydrogenKW) > -4.9 {
		t.Errorf("hydrogen does not follow the battery: %v", hydrogenKW)
	}
}

func TestARuledMemberForecastsItself(t *testing.T) {
	ruled := home(battery, sunnyHouse) + withController("type: surplus, batteries: true")
	s := parse(hourly + dearEvening + ruled + member("other", spikyLoad, battery))
	for _, tracking := range []agent.Tracking{agent.TrackNone, agent.TrackCommunity} {
		out := simulate(t, Run, s, Options{Tracking: tracking})
		testkit.Near(t, "the worst error with "+string(tracking), out.Tracking.WorstErrorKW, 0, 0.05)
	}
}

func TestReplanningKeepsToAPlanThatIsStillGood(t *testing.T) {
	alwaysReplans := withController("type: mpc, replan_kw: 0")
	members := home(spikyLoad, battery) + alwaysReplans + member("other", spikyLoad, battery) + alwaysReplans
	s := parse(hourly + dearEvening + "grid: {import_kw: 24}\n" + members)

	out := simulate(t, Run, s, Options{Tracking: agent.TrackLocal})
	testkit.Near(t, "the worst error", out.Tracking.WorstErrorKW, 0, 0.3)
}

func TestReplanningSavesWhatTrackingWastes(t *testing.T) {
	tooDearToUse := change(battery, "wear_per_kwh: 0.02", "wear_per_kwh: 0.3")
	livedWear := func(replanKW string) float64 {
		controller := withController("type: mpc, replan_kw: " + replanKW)
		s := parse(hourly + "days: 4\n" + dearEvening + home(tooDearToUse, spikyLoad) + controller)
		return simulate(t, Run, s, Options{Tracking: agent.TrackLocal, ForecastError: 1}).Actual.OwnCost
	}

	replanning := livedWear("0")
	if replanning > 0.5 {
		t.Errorf("with replanning, the battery wears by %v, want under 0.5", replanning)
	}
	tracking := livedWear("1000")
	if tracking < 5 {
		t.Errorf("with tracking alone, the battery wears by %v, want over 5", tracking)
	}
}
