package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// deviceType reads one type of device, and tells its largest power in kW.
type deviceType struct {
	shape shape
	read  func(b *builder, o object) (planner.Device, float64)
}

// catalogue holds types by name.
type catalogue map[string]deviceType

var typeKey = of(textKind, "type", "Which kind it is")

func typed(read func(*builder, object) (planner.Device, float64), parts ...shape) deviceType {
	return deviceType{slices.Concat(shape{of(textKind, "name", "Unique in the member"), typeKey}, slices.Concat(parts...)), read}
}

var curtailable = of(boolKind, "curtailable", "Whether it may deliver less than it could").optional()

var deviceTypes = catalogue{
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
	"deferrable": typed(readDeferrable, shape{
		{key: "profile_kw", help: "Power in each step of the run", kind: numbersKind, span: kilowatts, required: true},
		of(durationKind, "profile_step", "Length of those steps"),
		of(clockKind, "earliest_start", "Local time"), of(clockKind, "latest_end", "Local time"),
	}),
	"water_heater":    typed(readWaterHeater, waterHeaterShape),
	"heat_pump":       typed(readHeatPump, pumpShape("heats")),
	"air_conditioner": typed(readHeatPump, pumpShape("cools")),
	"battery":         typed(readBattery, storageShape, batteryShape, shape{selfDischarge}),
	"kinetic_battery": typed(readKinetic, storageShape, batteryShape, kineticShape),
	"ev":              typed(readEV, storageShape, stayShape, evShape),
	"car_park":        typed(readCarPark, storageShape, carParkShape),
	"hydrogen":        typed(readHydrogen, hydrogenShape),
	"hub":             typed(readHub, hubShape),
	"state_space":     typed(readStateSpace, systemShape),
}

// typed reads a device, a term or a controller.
func (b *builder) typed(member object, n *yaml.Node, noun string, from catalogue) (planner.Device, float64) {
	if member.owner += ", " + noun; noun != "controller" {
		member.owner += fmt.Sprintf(" %q", input.Clip(peek(n, "name")))
	}
	name := peek(n, "type")
	kind, known := from[name]
	if !known {
		types := slices.Sorted(maps.Keys(from))
		if name == "" {
			member.failAt(n, "a %s needs a type, out of %s", noun, strings.Join(types, ", "))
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

func readDeferrable(b *builder, o object) (planner.Device, float64) {
	profile := o.numbers("profile_kw")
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
