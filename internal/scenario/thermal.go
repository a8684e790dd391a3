package scenario

import (
	"maps"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var reserve = number("reserve_k", span{hi: 100}, "What the plan keeps above min_c, or under max_c if it cools, for tracking to draw on").or(0)

var waterHeaterShape = shape{
	number("volume_l", span{lo: 0.1, hi: 1e12}, "Water in the tank"),
	number("power_kw", kilowatts, "Largest electric power"),
	number("efficiency", span{lo: 0.01, hi: 10}, "Heat per unit of electricity").or(1),
	number("loss_w_per_k", notNegative, "Loss to the room"),
	number("ambient_c", celsius, "The room"),
	number("inlet_c", celsius, "Cold water"),
	varying("draw_l_per_h", notNegative, "Hot-water use"),
	number("initial_c", celsius, "Temperature at the start"),
	number("min_c", celsius, "Lowest temperature"),
	number("max_c", celsius, "Highest temperature"), reserve,
	number("final_c", celsius, "Least temperature at the end; by default initial_c").optional(),
}

var copShape = shape{
	number("supply_c", celsius, "Fixed supply temperature in thesis equation (1.18)"),
	number("intercept", span{lo: -100, hi: 100}, "Its constant").or(7.010),
	number("per_supply_k", span{lo: -1, hi: 1}, "Its slope in the supply temperature").or(-0.0794),
	number("per_outside_k", span{lo: -1, hi: 1}, "Its slope in the outdoor temperature").or(0.0896),
}

var nodeShape = shape{
	of(textKind, "name", "Unique in the device"),
	number("capacity_j_per_k", span{lo: 1, hi: 1e15}, "Heat capacity"),
	number("initial_c", celsius, "Temperature at the start"),
	varying("min_c", celsius, "Lowest temperature").or(math.Inf(-1)),
	varying("max_c", celsius, "Highest temperature").or(math.Inf(1)), reserve,
	number("final_c", celsius, "Least temperature at the end, or the highest if it is cooled").or(math.Inf(-1)),
	number("solar_m2", notNegative, "Area that turns irradiance into heat").or(0),
	varying("gain_w", anyNumber, "Other heat").optional(),
}

var linkShape = shape{
	of(anyKind, "between", "Two nodes, or a node and outside"),
	number("resistance_k_per_w", span{lo: 1e-12, hi: 1e9}, "Thermal resistance"),
}

func pumpShape(verb string) shape {
	return shape{
		number("power_kw", kilowatts, "Largest electric power"),
		{key: "cop", help: "Heat moved per unit of electricity: a series or, for heating, {supply_c}", kind: seriesKind, span: span{lo: 0.01, hi: 50}, required: true, shape: copShape},
		of(textKind, verb, "The node that it "+verb),
		nested(listKind, "nodes", "Thermal masses", nodeShape),
		nested(listKind, "links", "Resistances between them", linkShape),
	}
}

func checkComfort(o object, c device.Comfort) {
	o.atMost("min_c", c.MinC, "max_c", c.MaxC)
	o.atMost("reserve_k", c.ReserveK, "max_c less min_c", c.MaxC-c.MinC)
	if !c.Cooled {
		o.atMost("final_c", c.FinalC, "max_c", c.MaxC)
	} else if o.has("final_c") {
		o.atMost("min_c", c.MinC, "final_c", c.FinalC)
	}
}

func readTankComfort(o object) device.Comfort {
	c := device.Comfort{MinC: o.number("min_c"), MaxC: o.number("max_c"), ReserveK: o.number("reserve_k")}
	c.FinalC = o.numberOr("final_c", min(o.number("initial_c"), c.MaxC))
	checkComfort(o, c)
	return c
}

func (b *builder) readNode(o object, cooled bool) device.Node {
	lo, hi := b.series(o, "min_c", series.Temperature), b.series(o, "max_c", series.Temperature)
	node := device.Node{
		Name: o.name(), Comfort: device.Comfort{MinC: lo.lo, MaxC: hi.hi, FinalC: o.number("final_c"), ReserveK: o.number("reserve_k"), Cooled: cooled},
		CapacityJPerK: o.number("capacity_j_per_k"), InitialC: o.number("initial_c"), SolarM2: o.number("solar_m2"),
	}
	checkComfort(o, node.Comfort)
	if lo.lo < lo.hi || hi.lo < hi.hi {
		node.Band = func(slot int) (float64, float64) { return lo.at(slot), hi.at(slot) }
		for slot, c := 0, node.Comfort; slot < b.Calendar.Slots() && b.err == nil; slot++ {
			c.MinC, c.MaxC = node.Band(slot)
			checkComfort(o, c)
		}
	}
	if o.has("gain_w") {
		node.GainW = b.series(o, "gain_w", series.Heat).at
	}
	if node.SolarM2 > 0 {
		b.needWeather(o, series.IrradianceColumn)
	}
	return node
}

func readWaterHeater(b *builder, o object) (planner.Device, float64) {
	d := &device.WaterHeater{
		Label: label(o), Comfort: readTankComfort(o), InitialC: o.number("initial_c"),
		VolumeL: o.number("volume_l"), PowerKW: o.number("power_kw"), Efficiency: o.number("efficiency"),
		LossWPerK: o.number("loss_w_per_k"), AmbientC: o.number("ambient_c"), InletC: o.number("inlet_c"),
		DrawLPerH: b.series(o, "draw_l_per_h", series.Flow).at,
	}
	return d, d.PowerKW
}

func (b *builder) readCOP(o object, key string, heats bool) device.COP {
	isSeries := func(key *yaml.Node) bool { return key.Value == "daily" || key.Value == "value" }
	if n := o.values[key]; n.Kind == yaml.MappingNode && peek(n, "file") == "" && !slices.ContainsFunc(n.Content, isSeries) {
		if b.needWeather(o, series.TemperatureColumn); !heats {
			o.fail(key, "%s must be a series here: the formula is that of a heat pump that heats", key)
		}
		c := o.child(key)
		return device.LinearCOP{
			Intercept: c.number("intercept"), SupplyC: c.number("supply_c"),
			PerSupplyK: c.number("per_supply_k"), PerOutsideK: c.number("per_outside_k"),
		}.At
	}
	at := b.series(o, key, series.Ratio).at
	return func(slot int, _ planner.Conditions) float64 { return at(slot) }
}

func readHeatPump(b *builder, o object) (planner.Device, float64) {
	var nodes []device.Node
	index, verb := map[string]int{"outside": device.Outside}, "heats"
	if o.has("cools") {
		verb = "cools"
	}
	o.each("nodes", "node", maxNodes, map[string]bool{"outside": true}, func(n object) {
		index[n.name()], nodes = len(nodes), append(nodes, b.readNode(n, verb == "cools"))
	})
	find := func(n *yaml.Node) int {
		i, known := index[resolve(n).Value]
		if !known {
			o.failAt(n, "there is no node %s; the nearest is %s", describe(resolve(n)), input.Nearest(resolve(n).Value, slices.Sorted(maps.Keys(index))))
		}
		return i
	}
	heats := find(o.values[verb])
	if heats == device.Outside {
		o.fail(verb, "%s must name a node", verb)
	}
	var links []device.Link
	for _, item := range o.list("links", maxNodes*maxNodes) {
		l := b.object(item, o.owner, linkShape)
		ends := l.list("between", maxNodes)
		if len(ends) != 2 || find(ends[0]) == find(ends[1]) {
			l.fail("between", "between must name two different nodes, or a node and outside")
			break
		}
		links = append(links, device.Link{A: find(ends[0]), B: find(ends[1]), ResistanceKPerW: l.number("resistance_k_per_w")})
		if min(find(ends[0]), find(ends[1])) == device.Outside {
			b.needWeather(o, series.TemperatureColumn)
		}
	}
	powerKW, cop := o.number("power_kw"), b.readCOP(o, "cop", verb == "heats")
	if b.err != nil {
		return nil, 0
	}
	d, err := device.NewHeatPump(o.name(), powerKW, cop, heats, nodes, links)
	if err != nil {
		o.failAt(o.node, "%v", err)
	}
	return d, powerKW
}
