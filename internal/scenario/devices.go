package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/device"
	"github.com/gridmoot/gridmoot/internal/input"
	"github.com/gridmoot/gridmoot/internal/series"
	"github.com/gridmoot/gridmoot/planner"
)

// deviceType reads one type of device, and tells its largest power in kW.
type deviceType struct {
	shape shape
	read  func(b *builder, o object) (planner.Device, float64)
}

func typed(read func(*builder, object) (planner.Device, float64), parts ...shape) deviceType {
	common := shape{of(textKind, "name", "Unique in the member"), of(textKind, "type", "Type of device")}
	return deviceType{slices.Concat(common, slices.Concat(parts...)), read}
}

var curtailable = of(boolKind, "curtailable", "Whether it may deliver less than it could").optional()

var storageShape = shape{
	number("capacity_kwh", positive, "Usable capacity"),
	number("min_kwh", notNegative, "Reserve to keep").or(0),
	number("charge_kw", kilowatts, "Largest charging power"),
	number("charge_efficiency", efficiency, "Share of charging power that is stored").or(1),
	number("discharge_efficiency", efficiency, "Share of stored energy that is delivered").or(1),
	number("self_discharge_per_h", span{hi: 0.99}, "Share of the charge lost each hour").or(0),
}

var deviceTypes = map[string]deviceType{
	"load":      typed(readLoad, shape{varying("power_kw", eitherWay, "Consumption")}),
	"generator": typed(readGenerator, shape{varying("power_kw", eitherWay, "Production, positive"), curtailable}),
	"pv": typed(readPV, shape{
		number("peak_kw", kilowatts, "Power at 1000 W/m² and 25 °C"), curtailable,
		number("current_per_k", span{lo: -0.02, hi: 0.02}, "Sensitivity of current to cell temperature").or(0.0005),
		number("voltage_per_k", span{lo: -0.02, hi: 0.02}, "Sensitivity of voltage to cell temperature").or(-0.004),
		number("noct_c", span{lo: 20, hi: 100}, "Cell temperature at 800 W/m² and 20 °C").or(45),
	}),
	"wind_turbine": typed(readTurbine, shape{
		number("peak_kw", kilowatts, "Rated power"), curtailable,
		number("cut_in_m_s", span{hi: 100}, "Wind at which it starts").or(3),
		number("rated_m_s", span{hi: 100}, "Wind at which it reaches peak_kw").or(12),
		number("cut_out_m_s", span{hi: 100}, "Wind at which it stops").or(25),
		number("hub_height_m", span{lo: 1, hi: 400}, "Scales the wind from 10 m").or(10),
	}),
	"battery": typed(readBattery, storageShape, shape{
		number("discharge_kw", kilowatts, "Largest discharging power"),
		number("initial_kwh", notNegative, "Charge at the start"),
		number("final_kwh", notNegative, "Least charge at the end; by default initial_kwh").optional(),
	}),
	"ev": typed(readEV, storageShape, shape{
		number("discharge_kw", kilowatts, "Largest power to the grid").or(0),
		number("min_charge_kw", kilowatts, "The charger is off or at least at this power").or(0),
		of(clockKind, "arrive", "Local time of arrival"), of(clockKind, "depart", "Local time of departure"),
		number("arrival_kwh", notNegative, "Charge on arrival"),
		number("departure_kwh", notNegative, "Least charge on departure"),
		number("initial_kwh", notNegative, "Charge at the start, if it stays overnight; by default arrival_kwh").optional(),
		number("final_kwh", notNegative, "Least charge at the end, if it stays overnight; by default initial_kwh").optional(),
	}),
	"deferrable": typed(readDeferrable, shape{
		{key: "profile_kw", help: "Power in each step of the run", kind: numbersKind, span: kilowatts, required: true},
		of(durationKind, "profile_step", "Length of those steps"),
		of(clockKind, "earliest_start", "Local time"), of(clockKind, "latest_end", "Local time"),
	}),
	"water_heater": typed(readWaterHeater, waterHeaterShape),
	"heat_pump":    typed(readHeatPump, heatPumpShape),
}

func (b *builder) device(member object, n *yaml.Node) (planner.Device, float64) {
	member.owner += fmt.Sprintf(", device %q", input.Clip(peek(n, "name")))
	name := peek(n, "type")
	kind, known := deviceTypes[name]
	if !known {
		types := slices.Sorted(maps.Keys(deviceTypes))
		if name == "" {
			member.failAt(n, "a device needs a type, out of %s", strings.Join(types, ", "))
		}
		member.failAt(n, "unknown type %q; the nearest is %s, out of %s", input.Clip(name), input.Nearest(name, types), strings.Join(types, ", "))
		return nil, 0
	}
	o := b.object(n, member.owner, kind.shape)
	if b.err != nil {
		return nil, 0
	}
	return kind.read(b, o)
}

func label(o object) device.Label { return device.Label(o.name()) }

func readLoad(b *builder, o object) (planner.Device, float64) {
	power := b.series(o, "power_kw", series.Power)
	const suspiciousKW = 1000
	if power.hi >= suspiciousKW {
		b.warn(o.at("power_kw"), "%s: the load reaches %.0f kW; is its unit W? Then set unit: W, or scale: 0.001", o.owner, power.hi)
	}
	return &device.Load{Label: label(o), PowerKW: power.at}, max(power.hi, -power.lo)
}

func readGenerator(b *builder, o object) (planner.Device, float64) {
	power := b.series(o, "power_kw", series.Power)
	if power.hi <= 0 && power.lo < 0 {
		b.warn(o.at("power_kw"), "%s: production is never positive, so this only consumes; does it need scale: -1?", o.owner)
	}
	source := func(slot int, _ planner.Conditions) float64 { return power.at(slot) }
	return &device.Generator{Label: label(o), Available: source, Curtailable: o.flag("curtailable")}, max(power.hi, -power.lo)
}

func readPV(b *builder, o object) (planner.Device, float64) {
	b.needWeather(o, series.TemperatureColumn, series.IrradianceColumn)
	pv := device.PV{PeakKW: o.number("peak_kw"), CurrentPerK: o.number("current_per_k"), VoltagePerK: o.number("voltage_per_k"), NOCT: o.number("noct_c")}
	const coldAndBright = 1.25
	return &device.Generator{Label: label(o), Available: pv.Power, Curtailable: o.flag("curtailable")}, coldAndBright * pv.PeakKW
}

func readTurbine(b *builder, o object) (planner.Device, float64) {
	b.needWeather(o, series.WindColumn)
	t := device.Turbine{
		PeakKW: o.number("peak_kw"), HubHeightM: o.number("hub_height_m"),
		CutInMS: o.number("cut_in_m_s"), RatedMS: o.number("rated_m_s"), CutOutMS: o.number("cut_out_m_s"),
	}
	if t.CutInMS >= t.RatedMS {
		o.fail("cut_in_m_s", "cut_in_m_s must be under rated_m_s")
	}
	o.atMost("rated_m_s", t.RatedMS, "cut_out_m_s", t.CutOutMS)
	return &device.Generator{Label: label(o), Available: t.Power, Curtailable: o.flag("curtailable")}, t.PeakKW
}

func readStorage(o object, levels ...string) device.Storage {
	s := device.Storage{
		CapacityKWh: o.number("capacity_kwh"), MinKWh: o.number("min_kwh"),
		ChargeKW: o.number("charge_kw"), DischargeKW: o.number("discharge_kw"), SelfDischargePerH: o.number("self_discharge_per_h"),
		ChargeEfficiency: o.number("charge_efficiency"), DischargeEfficiency: o.number("discharge_efficiency"),
	}
	for _, key := range append(levels, "min_kwh", "initial_kwh", "final_kwh") {
		o.atMost(key, o.numberOr(key, 0), "capacity_kwh", s.CapacityKWh)
	}
	return s
}

func readBattery(_ *builder, o object) (planner.Device, float64) {
	d := &device.Battery{Label: label(o), Storage: readStorage(o), InitialKWh: o.number("initial_kwh")}
	d.FinalKWh = o.numberOr("final_kwh", d.InitialKWh)
	return d, max(d.ChargeKW, d.DischargeKW)
}

func readEV(_ *builder, o object) (planner.Device, float64) {
	d := &device.EV{
		Label: label(o), Storage: readStorage(o, "arrival_kwh", "departure_kwh"), Arrive: o.clock("arrive"), Depart: o.clock("depart"),
		ArrivalKWh: o.number("arrival_kwh"), DepartureKWh: o.number("departure_kwh"),
	}
	d.MinChargeKW, d.InitialKWh = o.number("min_charge_kw"), o.numberOr("initial_kwh", d.ArrivalKWh)
	d.FinalKWh = o.numberOr("final_kwh", d.InitialKWh)
	o.atMost("min_charge_kw", d.MinChargeKW, "charge_kw", d.ChargeKW)
	if d.Arrive == planner.Midnight && d.Depart < planner.Midnight {
		d.Arrive = 0
	}
	if d.Depart == 0 {
		d.Depart = planner.Midnight
	}
	return d, max(d.ChargeKW, d.DischargeKW)
}

func readDeferrable(b *builder, o object) (planner.Device, float64) {
	profile := o.numbersAt(o.values["profile_kw"], o.shape.find("profile_kw"))
	step := o.duration("profile_step", time.Minute, time.Second, 24*time.Hour)
	earliest, latest, c := o.clock("earliest_start"), o.clock("latest_end"), b.Calendar
	length := time.Duration(min(len(profile), 100_000)) * step
	tooLong := func(day int) {
		o.fail("latest_end", "the job takes %s, which does not fit in whole slots between %s and %s on %s", short(length), earliest, latest, c.Date(day))
	}
	if length > 25*time.Hour {
		tooLong(0)
		return nil, 0
	}
	d := device.NewDeferrable(o.name(), profile, step, c.Step(), earliest, latest)
	for day := range c.Days() {
		if first, end := d.Starts(c, day); first >= end {
			tooLong(day)
		}
	}
	return d, slices.Max(profile)
}
