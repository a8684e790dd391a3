package scenario

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/random"
)

// fields is a mapping in order: key, value, key, value.
type fields []any

// literal writes a template's values as a scenario would hold them, so that one
// reader checks both, and a drawn member can be written to a file.
func literal(value any, line int) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Line: line}
	fill := func(kind yaml.Kind, items []any) {
		n.Kind = kind
		for _, item := range items {
			n.Content = append(n.Content, literal(item, line))
		}
	}
	switch v := value.(type) {
	case *yaml.Node:
		return v
	case fields:
		fill(yaml.MappingNode, v)
	case []any:
		fill(yaml.SequenceNode, v)
	case []float64:
		n.Kind, n.Style = yaml.SequenceNode, yaml.FlowStyle
		for _, x := range v {
			n.Content = append(n.Content, literal(x, line))
		}
	case float64:
		n.Value = strconv.FormatFloat(v, 'g', 5, 64)
	case string:
		n.Tag, n.Value = "!!str", v
	default:
		n.Value = fmt.Sprint(v)
	}
	return n
}

// templateKeys lists the templates that take each key that not all do.
var templateKeys = map[string][]string{
	"pv_share": {"minergie"}, "ev_share": {"minergie"}, "battery_share": {"minergie"}, "base_load": {"minergie"}, "vehicle_to_grid": {"minergie"},
	"reserve": {"minergie"}, "peak_kw": {"wind_farm", "solar_farm"}, "curtailable": {"minergie", "wind_farm", "solar_farm"}, "mass": {"retail", "school"},
}

// readFleets draws the fleets, and tells by what factor the variant scaled them.
func (b *builder) readFleets(top object) float64 {
	var fleets []object
	written, total := 0, len(b.Members)
	for _, n := range top.list("fleets", MaxMembers) {
		o := b.object(n, "fleet", fleetShape)
		fleets, total = append(fleets, o), total+int(o.number("count"))
		template := o.text("template")
		if template == "minergie" {
			written += int(o.number("count"))
		}
		o.onlyFor(template, "the template "+template, templateKeys)
	}
	houses := cmp.Or(b.variant.Houses, written)
	if written == 0 && houses > 0 {
		top.fail("fleets", "to change the community's size, the scenario needs a fleet of minergie houses")
	}
	if total += houses - written; total > MaxMembers {
		top.fail("fleets", "the community has %d members, over the limit of %d", total, MaxMembers)
	}
	factor, seen, numbers := float64(max(houses, 1))/float64(max(written, 1)), 0.0, map[string]int{}
	for i, o := range fleets {
		template, count := o.text("template"), int(o.number("count"))
		draw := b.farm(o, factor)
		if template == "minergie" {
			seen += float64(count)
			count = int(math.Round(seen*factor)) - b.Houses
			b.Houses += count
			draw = b.house(o, i, count)
		} else if premises, ok := commercial[template]; ok {
			draw = func(int) []any { return premises.devices(o.text("mass") != "light") }
		}
		stem := cmp.Or(o.name(), map[string]string{"minergie": "house", "wind_farm": "wind", "solar_farm": "solar"}[template], template)
		var own fields
		for _, key := range []string{"terms", "controller"} {
			if o.has(key) {
				own = append(own, key, o.values[key])
			}
		}
		for k := 0; k < count && b.err == nil; k++ {
			numbers[stem]++
			for b.names[stem+strconv.Itoa(numbers[stem])] > 0 {
				numbers[stem]++
			}
			name := stem + strconv.Itoa(numbers[stem])
			b.addMember(func() *yaml.Node {
				return literal(append(fields{"name", name, "devices", draw(k)}, own...), o.node.Line)
			})
		}
	}
	return factor
}

func (b *builder) farm(o object, factor float64) func(int) []any {
	kind := map[string]string{"wind_farm": "wind_turbine", "solar_farm": "pv"}[o.text("template")]
	generator := fields{"name", kind, "type", kind, "peak_kw", o.number("peak_kw") * factor, "curtailable", o.flag("curtailable")}
	if kind == "wind_turbine" {
		generator = append(generator, "hub_height_m", 30)
	}
	return func(int) []any { return []any{generator} }
}

func orElse[T any](override *T, written T) T {
	if override != nil {
		return *override
	}
	return written
}

func (b *builder) house(o object, fleet, count int) func(int) []any {
	b.needWeather(o, series.TemperatureColumn, series.IrradianceColumn)
	if b.err != nil {
		return nil
	}
	v, seed, slots := b.variant, b.Seed, b.Calendar.DayStart(1)
	kit := equipment{reserve: o.number("reserve"), baseLoad: orElse(v.BaseLoad, o.flag("base_load")), vehicleToGrid: o.flag("vehicle_to_grid"), curtailable: o.flag("curtailable")}
	for slot := range slots {
		kit.outsideC += b.quantity[series.TemperatureColumn](slot) / float64(slots)
	}
	pv, ev, battery := orElse(v.PVShare, o.number("pv_share")), orElse(v.EVShare, o.number("ev_share")), orElse(v.BatteryShare, o.number("battery_share"))
	return func(k int) []any {
		// Owners are spread evenly, so every size of fleet has its share. Neighbours
		// swap at random, or equal shares would fall into step.
		owns := func(what string, share float64) bool {
			phase, place := random.New(seed, what, fleet).Float64(), k
			if k^1 < count {
				place ^= random.New(seed, what, fleet, k/2).IntN(2)
			}
			return math.Floor(float64(place+1)*share+phase) > math.Floor(float64(place)*share+phase)
		}
		own := kit
		own.pv, own.ev, own.battery = owns("pv", pv), owns("ev", ev), owns("battery", battery)
		return minergie(random.New(seed, "house", fleet, k), own)
	}
}
