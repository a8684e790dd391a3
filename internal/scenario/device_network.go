package scenario

import (
	"maps"
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner/device"
)

// A thermal network is a building as a heat pump sees it: masses, called nodes, that are
// linked by resistances to each other and to the outdoor air.

// outsideName stands for the outdoor air in a link.
const outsideName = "outside"

var nodeKeys = shape{
	partNameKey,
	numberField("capacity_j_per_k", between(1, 1e15), "Heat capacity"),
	numberField("initial_c", celsius, "Temperature at the start"),
	seriesField("min_c", celsius, "Lowest temperature").withDefault(math.Inf(-1)),
	seriesField("max_c", celsius, "Highest temperature").withDefault(math.Inf(1)),
	reserveKey,
	numberField("final_c", celsius,
		"Least temperature at the end, or the highest if it is cooled").withDefault(math.Inf(-1)),
	numberField("solar_m2", notNegative, "Area that turns irradiance into heat").withDefault(0),
	seriesField("gain_w", anyNumber, "Other heat").optional(),
}

var linkKeys = shape{
	customField("between", "Two nodes, or a node and outside",
		jsonSchema{"type": "array", "minItems": 2, "maxItems": 2}),
	numberField("resistance_k_per_w", between(1e-12, 1e9), "Thermal resistance"),
}

// nodeIndex gives the place of each node by its name, and device.Outside for outsideName.
type nodeIndex map[string]int

// find looks up a name that is written in a device.
func (index nodeIndex) find(o object, written *yaml.Node) int {
	name := resolve(written)
	place, known := index[name.Value]
	if !known {
		nearest := input.Nearest(name.Value, slices.Sorted(maps.Keys(index)))
		o.failAt(written, "there is no node %s; the nearest is %s", describe(name), nearest)
	}
	return place
}

func (b *builder) readNodes(o object, cooled bool) ([]device.Node, nodeIndex) {
	var nodes []device.Node
	index := nodeIndex{outsideName: device.Outside}
	o.eachNamed("nodes", "node", maxParts, nameSet{outsideName: true}, func(item object) {
		index[item.name()] = len(nodes)
		nodes = append(nodes, b.readNode(item, cooled))
	})
	return nodes, index
}

func (b *builder) readNode(o object, cooled bool) device.Node {
	minC := b.series(o, "min_c", series.Temperature)
	maxC := b.series(o, "max_c", series.Temperature)
	node := device.Node{
		Name: o.name(),
		Comfort: device.Comfort{
			MinC:     minC.lowest,
			MaxC:     maxC.highest,
			FinalC:   o.number("final_c"),
			ReserveK: o.number("reserve_k"),
			Cooled:   cooled,
		},
		CapacityJPerK: o.number("capacity_j_per_k"),
		InitialC:      o.number("initial_c"),
		SolarM2:       o.number("solar_m2"),
	}
	checkComfort(o, node.Comfort)

	if minC.varies() || maxC.varies() {
		node.Band = func(slot int) (float64, float64) { return minC.at(slot), maxC.at(slot) }
		b.checkComfortInEachSlot(o, node)
	}
	if o.has("gain_w") {
		gain := b.uncertainSeries(o, "gain_w", series.Heat, noDoubt)
		node.GainW = gain.at
		node.SightedGainW = gain.forecasted.source()
	}
	if node.SolarM2 > 0 {
		b.needWeather(o, irradianceKey)
	}
	return node
}

func (b *builder) checkComfortInEachSlot(o object, node device.Node) {
	b.spendOnSlots()
	comfort := node.Comfort
	for slot := 0; slot < b.calendar.Slots() && !b.failed(); slot++ {
		comfort.MinC, comfort.MaxC = node.Band(slot)
		checkComfort(o, comfort)
	}
}

func (b *builder) readLinks(o object, index nodeIndex) []device.Link {
	const needsTwoEnds = "between must name two different nodes, or a node and outside"

	var links []device.Link
	for _, n := range o.list("links", maxParts*maxParts) {
		item := b.object(n, o.owner, linkKeys)
		ends := item.list("between", maxParts)
		if len(ends) != 2 {
			item.failKey("between", needsTwoEnds)
			return nil
		}
		link := device.Link{A: index.find(o, ends[0]), B: index.find(o, ends[1])}
		if link.A == link.B {
			item.failKey("between", needsTwoEnds)
			return nil
		}
		link.ResistanceKPerW = item.number("resistance_k_per_w")
		if link.A == device.Outside || link.B == device.Outside {
			b.needWeather(o, temperatureKey)
		}
		links = append(links, link)
	}
	return links
}
