package scenario

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/device"
	"github.com/gridmoot/gridmoot/internal/input"
	"github.com/gridmoot/gridmoot/internal/series"
	"github.com/gridmoot/gridmoot/planner"
)

var reserve = number("reserve_k", span{hi: 100}, "What the plan keeps above min_c, for tracking to draw on").or(0)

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
	number("min_c", celsius, "Lowest temperature").or(math.Inf(-1)),
	number("max_c", celsius, "Highest temperature").or(math.Inf(1)), reserve,
	number("final_c", celsius, "Least temperature at the end").or(math.Inf(-1)),
	number("solar_m2", notNegative, "Area that turns irradiance into heat").or(0),
	varying("gain_w", anyNumber, "Other heat").optional(),
}

var linkShape = shape{
	of(anyKind, "between", "Two nodes, or a node and outside"),
	number("resistance_k_per_w", span{lo: 1e-12, hi: 1e9}, "Thermal resistance"),
}

var heatPumpShape = shape{
	number("power_kw", kilowatts, "Largest electric power"),
	{key: "cop", help: "Heat per unit of electricity: a series, or {supply_c}", kind: seriesKind, span: span{lo: 0.01, hi: 50}, required: true, shape: copShape},
	of(textKind, "heats", "The node that takes the heat"),
	nested(listKind, "nodes", "Thermal masses", nodeShape),
	nested(listKind, "links", "Resistances between them", linkShape),
}

func readComfort(o object, finalC float64) device.Comfort {
	c := device.Comfort{MinC: o.number("min_c"), MaxC: o.number("max_c"), ReserveK: o.number("reserve_k")}
	c.FinalC = o.numberOr("final_c", min(finalC, c.MaxC))
	o.atMost("min_c", c.MinC, "max_c", c.MaxC)
	o.atMost("reserve_k", c.ReserveK, "max_c less min_c", c.MaxC-c.MinC)
	o.atMost("final_c", c.FinalC, "max_c", c.MaxC)
	return c
}

func readWaterHeater(b *builder, o object) (planner.Device, float64) {
	d := &device.WaterHeater{
		Label: label(o), Comfort: readComfort(o, o.number("initial_c")), InitialC: o.number("initial_c"),
		VolumeL: o.number("volume_l"), PowerKW: o.number("power_kw"), Efficiency: o.number("efficiency"),
		LossWPerK: o.number("loss_w_per_k"), AmbientC: o.number("ambient_c"), InletC: o.number("inlet_c"),
		DrawLPerH: b.series(o, "draw_l_per_h", series.Flow).at,
	}
	return d, d.PowerKW
}

func (b *builder) readCOP(o object) device.COP {
	if n := o.values["cop"]; n.Kind == yaml.MappingNode && peek(n, "file") == "" && !slices.ContainsFunc(n.Content, func(key *yaml.Node) bool { return key.Value == "daily" }) {
		b.needWeather(o, series.TemperatureColumn)
		c := o.child("cop")
		return device.LinearCOP{
			Intercept: c.number("intercept"), SupplyC: c.number("supply_c"),
			PerSupplyK: c.number("per_supply_k"), PerOutsideK: c.number("per_outside_k"),
		}.At
	}
	at := b.series(o, "cop", series.Ratio).at
	return func(slot int, _ planner.Conditions) float64 { return at(slot) }
}

func readHeatPump(b *builder, o object) (planner.Device, float64) {
	var nodes []device.Node
	index := map[string]int{"outside": device.Outside}
	for _, item := range o.list("nodes", maxNodes) {
		n := b.object(item, fmt.Sprintf("%s, node %q", o.owner, input.Clip(peek(item, "name"))), nodeShape)
		node := device.Node{
			Name: n.name(), Comfort: readComfort(n, math.Inf(-1)),
			CapacityJPerK: n.number("capacity_j_per_k"), InitialC: n.number("initial_c"), SolarM2: n.number("solar_m2"),
		}
		if _, taken := index[node.Name]; taken {
			n.fail("name", "the name is taken")
		}
		if n.has("gain_w") {
			node.GainW = b.series(n, "gain_w", series.Heat).at
		}
		if node.SolarM2 > 0 {
			b.needWeather(n, series.IrradianceColumn)
		}
		index[node.Name], nodes = len(nodes), append(nodes, node)
	}
	find := func(n *yaml.Node) int {
		i, known := index[resolve(n).Value]
		if !known {
			o.failAt(n, "there is no node %s; the nearest is %s", describe(resolve(n)), input.Nearest(resolve(n).Value, slices.Sorted(maps.Keys(index))))
		}
		return i
	}
	heats := find(o.values["heats"])
	if heats == device.Outside {
		o.fail("heats", "heats must name a node")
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
	powerKW, cop := o.number("power_kw"), b.readCOP(o)
	if b.err != nil {
		return nil, 0
	}
	d, err := device.NewHeatPump(o.name(), powerKW, cop, heats, nodes, links)
	if err != nil {
		o.failAt(o.node, "%v", err)
	}
	return d, powerKW
}
