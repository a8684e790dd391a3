package scenario

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var (
	partName       = of(textKind, "name", "Unique in the device")
	thermalCarrier = choice("carrier", "Of what", "heat", "cooling")
	coefficient    = span{lo: -1e9, hi: 1e9}
)

var systemShape = shape{
	of(durationKind, "step", "The step of the matrices, which divides the scenario's; without it they give dx/dt per hour").optional(),
	of(matrixKind, "a", "From the states to the states"),
	of(matrixKind, "b", "From the inputs to the states"),
	of(matrixKind, "e", "From the disturbances to the states").optional(),
	of(numbersKind, "initial", "The states at the start"),
	nested(listKind, "inputs", "The decisions, one for each column of b", shape{
		partName, number("min", coefficient, "Lowest value").or(0), number("max", coefficient, "Highest value"),
		choice("carrier", "What it takes; by default electricity", "electricity", "heat", "cooling").optional(),
		number("kw", eitherWay, "Power that one unit of it takes; negative if it gives").or(1),
	}),
	nested(listKind, "disturbances", "One for each column of e", shape{
		choice("weather", "A quantity of the weather", series.TemperatureColumn, series.IrradianceColumn, series.WindColumn).optional(),
		varying("series", coefficient, "Or any series").optional(),
	}).optional(),
	nested(listKind, "outputs", "Values c·x + d·u, with soft limits", shape{
		partName, of(numbersKind, "c", "A weight for each state"), of(numbersKind, "d", "A weight for each input").optional(),
		varying("min", coefficient, "Lowest value").or(math.Inf(-1)), varying("max", coefficient, "Highest value").or(math.Inf(1)),
		number("final", coefficient, "Least value at the end").or(math.Inf(-1)),
		choice("at", "Whether x is that of the slot's end, the default, or its start", "end", "start").optional(),
		of(textKind, "unit", "Of its misses; with K they count as discomfort").optional(),
	}),
}

var hubShape = shape{
	nested(listKind, "converters", "Heat pumps, boilers and chillers", shape{
		partName, choice("from", "What it takes; by default electricity", "electricity", "fuel").optional(), choice("to", "What it gives", "heat", "cooling"),
		number("input_kw", kilowatts, "Largest power that it takes"),
		{key: "efficiency", help: "Output per unit of input: a series or, for heat, {supply_c}", kind: seriesKind, span: span{lo: 0.01, hi: 50}, required: true, shape: copShape},
		varying("fuel_per_kwh", payment, "Price of its fuel").or(0),
	}),
	nested(listKind, "stores", "Tanks of heat or cold", shape{
		partName, thermalCarrier, number("capacity_kwh", positive, "Usable capacity"), number("initial_kwh", notNegative, "Content at the start"),
		number("final_kwh", notNegative, "Least content at the end; by default initial_kwh").optional(),
		number("power_kw", kilowatts, "Largest flow either way"), number("loss_per_h", span{hi: 10}, "Rate at which its content is lost").or(0),
	}).optional(),
	nested(listKind, "demands", "Given needs", shape{partName, thermalCarrier, varying("power_kw", kilowatts, "The need")}).optional(),
	nested(listKind, "buildings", "Linear systems that draw on the hub", append(shape{partName}, systemShape...)).optional(),
}

func carrier(o object, key string) device.Carrier {
	return device.Carrier(max(0, slices.Index(device.Carriers, o.text(key))))
}

func readHub(b *builder, o object) (planner.Device, float64) {
	h, names := &device.Hub{Label: label(o)}, map[string]bool{}
	made := map[device.Carrier]bool{device.Electricity: true}
	o.each("converters", "converter", maxNodes, names, func(c object) {
		from, to := carrier(c, "from"), carrier(c, "to")
		if c.has("fuel_per_kwh") != (from == device.Fuel) {
			c.fail("fuel_per_kwh", "fuel_per_kwh and from: fuel go together")
		}
		made[to], h.Converters = true, append(h.Converters, device.Converter{
			Name: c.name(), From: from, To: to, InputKW: c.number("input_kw"),
			Efficiency: b.readCOP(c, "efficiency", to == device.Heat), FuelPerKWh: b.series(c, "fuel_per_kwh", series.Price).at,
		})
	})
	supplied := func(part object) device.Carrier {
		c := carrier(part, "carrier")
		if !made[c] {
			part.fail("carrier", "no converter gives %s", device.Carriers[c])
		}
		return c
	}
	o.each("stores", "store", maxNodes, names, func(s object) {
		s.allAtMost("capacity_kwh", s.number("capacity_kwh"), "initial_kwh", "final_kwh")
		h.Stores = append(h.Stores, device.Store{
			Name: s.name(), Carrier: supplied(s), CapacityKWh: s.number("capacity_kwh"), PowerKW: s.number("power_kw"), LossPerH: s.number("loss_per_h"),
			InitialKWh: s.number("initial_kwh"), FinalKWh: s.numberOr("final_kwh", s.number("initial_kwh")),
		})
	})
	o.each("demands", "demand", maxNodes, names, func(d object) {
		h.Demands = append(h.Demands, device.Demand{Name: d.name(), Carrier: supplied(d), PowerKW: b.series(d, "power_kw", series.Power).at})
	})
	o.each("buildings", "building", maxNodes, names, func(s object) { h.Systems = append(h.Systems, b.readSystem(s, s.name(), supplied)) })
	if len(h.Demands)+len(h.Systems) == 0 {
		o.failAt(o.node, "a hub needs demands or buildings to serve")
	}
	return h, hubKW(h)
}

func readStateSpace(b *builder, o object) (planner.Device, float64) {
	h := &device.Hub{Label: label(o), Systems: []*device.System{b.readSystem(o, "", func(in object) device.Carrier {
		if carrier(in, "carrier") != device.Electricity {
			in.fail("carrier", "only the buildings of a hub can take heat or cooling")
		}
		return device.Electricity
	})}}
	return h, hubKW(h)
}

func hubKW(h *device.Hub) (kW float64) {
	for _, c := range h.Converters {
		if c.From == device.Electricity {
			kW += c.InputKW
		}
	}
	for _, s := range h.Systems {
		for _, in := range s.Inputs {
			if in.Carrier == device.Electricity {
				kW += math.Abs(in.KW) * max(in.Max, -in.Min)
			}
		}
	}
	return kW
}

func (b *builder) readSystem(o object, name string, supplied func(input object) device.Carrier) *device.System {
	s, names := &device.System{Name: name, Initial: o.numbers("initial")}, map[string]bool{}
	o.each("inputs", "input", maxNodes, names, func(in object) {
		input := device.Input{Name: in.name(), Min: in.number("min"), Max: in.number("max"), Carrier: supplied(in), KW: in.number("kw")}
		if in.atMost("min", input.Min, "max", input.Max); input.Carrier != device.Electricity && (input.Min != 0 || input.KW < 0) {
			in.fail("carrier", "an input of heat or cooling needs min: 0, and a kw that is not negative")
		}
		s.Inputs = append(s.Inputs, input)
	})
	for _, n := range o.list("disturbances", maxNodes) {
		s.Disturbances = append(s.Disturbances, b.readDisturbance(b.object(n, o.owner, o.shape.find("disturbances").shape)))
	}
	n := len(s.Initial)
	o.each("outputs", "output", maxNodes, names, func(out object) { s.Outputs = append(s.Outputs, b.readOutput(out, n, len(s.Inputs))) })
	if len(s.Inputs) == 0 || len(s.Outputs) == 0 || n > maxNodes {
		o.failAt(o.node, "a system needs an input, an output, and at most %d states", maxNodes)
	}
	steps := 0
	if step := o.duration("step", 0, time.Second, time.Hour); step > 0 {
		if steps = int(b.Calendar.Step() / step); b.Calendar.Step()%step != 0 {
			o.fail("step", "step must divide the scenario's, which is %s", short(b.Calendar.Step()))
		}
	}
	if b.err != nil {
		return s
	}
	s.A, s.B = mat.NewDense(n, n, nil), mat.NewDense(n, len(s.Inputs)+len(s.Disturbances), nil)
	o.matrix("a", s.A, 0, n, "state")
	o.matrix("b", s.B, 0, len(s.Inputs), "input")
	if len(s.Disturbances) > 0 || o.has("e") {
		o.matrix("e", s.B, len(s.Inputs), len(s.Disturbances), "disturbance")
	}
	if err := s.Discretise(b.Calendar.Step().Hours(), steps); err != nil {
		o.fail("a", "%v", err)
	}
	return s
}

// matrix reads into some columns of m.
func (o object) matrix(key string, m *mat.Dense, first, columns int, per string) {
	rows, _ := m.Dims()
	given := o.list(key, maxNodes)
	if len(given) != rows {
		o.fail(key, "%s needs %d rows, one for each state in initial", key, rows)
		return
	}
	for i, n := range given {
		values := o.numbersAt(resolve(n), o.shape.find(key))
		if len(values) != columns {
			o.failAt(n, "each row of %s needs %d numbers, one for each %s", key, columns, per)
		}
		copy(m.RawRowView(i)[first:][:columns], values)
	}
}

func (b *builder) readDisturbance(o object) device.Source {
	if o.has("weather") == o.has("series") {
		o.failAt(o.node, "a disturbance needs either weather or series")
	}
	quantity := o.text("weather")
	if quantity == "" || b.err != nil {
		at := b.series(o, "series", series.Ratio).at
		return func(slot int, _ planner.Conditions) float64 { return at(slot) }
	}
	b.needWeather(o, quantity)
	return map[string]device.Source{
		series.TemperatureColumn: func(_ int, c planner.Conditions) float64 { return c.TemperatureC },
		series.IrradianceColumn:  func(_ int, c planner.Conditions) float64 { return c.IrradianceWM2 },
		series.WindColumn:        func(_ int, c planner.Conditions) float64 { return c.WindMS },
	}[quantity]
}

func (b *builder) readOutput(o object, states, inputs int) device.Output {
	out := device.Output{
		Name: o.name(), Unit: cmp.Or(o.text("unit"), "units"), C: o.row("c", states, "state"), D: o.row("d", inputs, "input"),
		Min: b.series(o, "min", series.Ratio).at, Max: b.series(o, "max", series.Ratio).at, Final: o.number("final"), AtStart: o.text("at") == "start",
	}
	for slot := 0; slot < b.Calendar.Slots() && b.err == nil; slot++ {
		o.atMost("min", out.Min(slot), "max", out.Max(slot))
		o.atMost("final", out.Final, "max", out.Max(slot))
	}
	return out
}
