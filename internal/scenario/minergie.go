package scenario

import (
	"math"
	"math/rand/v2"

	"github.com/gridmoot/gridmoot/planner"
)

// equipment is what a drawn house has, besides heating, tank and appliances.
type equipment struct {
	pv, ev, battery, baseLoad  bool
	vehicleToGrid, curtailable bool
	reserve                    float64
	outsideC                   float64 // the first day's mean
}

type dice struct{ *rand.Rand }

func (d dice) between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }

// clock is a normally distributed time, to the quarter-hour.
func (d dice) clock(hour int) string {
	const spreadQuarters = 2
	return planner.Clock(60*hour + 15*int(math.Round(spreadQuarters*max(-4, min(4, d.NormFloat64()))))).String()
}

// minergie draws a house of the thesis (6.4.1 and A.1.1). It makes every draw
// whatever the equipment, so that changing a share changes nothing else.
func minergie(r *rand.Rand, has equipment) []any {
	d := dice{r}
	devices := []any{d.heating(has.outsideC, 0.5*has.reserve), d.tank(5 * has.reserve)}
	add := func(owned bool, device fields) {
		if owned {
			devices = append(devices, device)
		}
	}
	job := func(name string, profile []float64, step, earliest, latest string) {
		add(d.Float64() < 2.0/3, fields{
			"name", name, "type", "deferrable", "profile_kw", profile, "profile_step", step, "earliest_start", earliest, "latest_end", latest,
		})
	}
	job("washer", []float64{2, 0.2, 0.2, 2, 0.2}, "15m", "07:00", "17:00")
	job("dryer", []float64{2.5, 2.5, 2, 1}, "15m", "11:00", "23:00")
	job("dishwasher", []float64{2, 2, 0.3, 0.3, 0.5}, "10m", "09:00", "21:00")
	add(has.pv, fields{"name", "pv", "type", "pv", "peak_kw", 5.775 * d.between(1, 3), "curtailable", has.curtailable})
	dischargeKW := 0
	if has.vehicleToGrid {
		dischargeKW = 7
	}
	add(has.ev, fields{
		"name", "car", "type", "ev", "capacity_kwh", 72.5, "min_kwh", 7, "charge_kw", 7, "discharge_kw", dischargeKW,
		"charge_efficiency", 0.9, "discharge_efficiency", 0.9, "arrive", d.clock(6), "depart", d.clock(18),
		"arrival_kwh", 72.5 * d.between(0.3, 0.5), "departure_kwh", 70,
	})
	add(has.battery, fields{
		"name", "battery", "type", "battery", "capacity_kwh", 10, "min_kwh", 1, "initial_kwh", 5,
		"charge_kw", 4, "discharge_kw", 4, "charge_efficiency", 0.94, "discharge_efficiency", 0.92,
	})
	add(has.baseLoad, d.household())
	return devices
}

// heating starts in the steady state that holds the rooms 1 K above their minimum.
func (d dice) heating(outsideC, reserveK float64) fields {
	mass, insulation := d.between(0.5, 2)*d.between(3, 6)/4.5, d.between(0.6, 1.5)
	minC, maxC := 20+d.between(-2, 2), 24+d.between(-1, 3)
	roomC := minC + 1
	bedroomWall, livingWall := 0.0164*insulation, 0.0137*insulation
	const bedroomFloor, livingFloor, floorReturn, returnSupply = 0.0028, 0.0019, 0.0014, 0.00172
	lossW := max(0, roomC-outsideC) * (1/(2*bedroomWall) + 1/(2*livingWall))
	floorC := roomC + lossW/(1/bedroomFloor+1/livingFloor)
	node := func(name string, capacity, initialC float64, more ...any) any {
		return append(fields{"name", name, "capacity_j_per_k", capacity, "initial_c", initialC}, more...)
	}
	link := func(a, b string, resistance float64) any {
		return fields{"between", []any{a, b}, "resistance_k_per_w", resistance}
	}
	wallC := (roomC + outsideC) / 2
	return fields{
		"name", "heating", "type", "heat_pump", "power_kw", 1.5, "cop", fields{"supply_c", 45}, "heats", "supply",
		"nodes", []any{
			node("bedrooms", 2.724e5*mass, roomC, "min_c", minC, "max_c", maxC, "reserve_k", reserveK, "solar_m2", 0.6),
			node("living", 3.891e5*mass, roomC, "min_c", minC, "max_c", maxC, "reserve_k", reserveK, "solar_m2", 0.8),
			node("inner_wall", 4.5e5, roomC), node("wall1", 1.646e6, wallC), node("wall2", 1.896e6, wallC),
			node("floor", 6.822e6, floorC, "final_c", floorC),
			node("return", 2.092e6, floorC+lossW*floorReturn),
			node("supply", 3.139e5, floorC+lossW*(floorReturn+returnSupply), "max_c", 55),
		},
		"links", []any{
			link("bedrooms", "inner_wall", 0.025), link("living", "inner_wall", 0.025),
			link("bedrooms", "wall1", bedroomWall), link("wall1", "outside", bedroomWall),
			link("living", "wall2", livingWall), link("wall2", "outside", livingWall),
			link("bedrooms", "floor", bedroomFloor), link("living", "floor", livingFloor),
			link("floor", "return", floorReturn), link("return", "supply", returnSupply),
		},
	}
}

// tank has one draw an hour, of up to 0.1 l/s for 240 ± 60 s, spread over that hour.
func (d dice) tank(reserveK float64) fields {
	draws := make([]float64, 24)
	for hour := range draws {
		draws[hour] = d.between(0, 0.1) * d.between(180, 300)
	}
	return fields{
		"name", "tank", "type", "water_heater", "volume_l", 302 * d.between(0.5, 2), "power_kw", 4.5, "efficiency", 0.98,
		"loss_w_per_k", 3.9, "ambient_c", 18, "inlet_c", 14, "initial_c", 55, "min_c", 50, "max_c", 80, "reserve_k", reserveK,
		"draw_l_per_h", fields{"daily", draws},
	}
}

// household is a synthetic load of about 10 kWh a day, with peaks at meals.
func (d dice) household() fields {
	size, shift := d.between(0.6, 1.4), d.between(-1, 1)
	kW := make([]float64, 24)
	for hour := range kW {
		bump := func(at, width float64) float64 { return math.Exp(-math.Pow((float64(hour)+0.5-at-shift)/width, 2)) }
		kW[hour] = size * d.between(0.8, 1.2) * (0.2 + 0.4*bump(7.5, 1.3) + 0.35*bump(12.5, 1.5) + 0.8*bump(19, 2.4))
	}
	return fields{"name", "household", "type", "load", "power_kw", fields{"daily", kW}}
}
