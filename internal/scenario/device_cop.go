package scenario

import (
	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner/device"
)

// The COP, or coefficient of performance, is the heat moved per unit of electricity. It is
// a series, or a formula in the outdoor temperature whose defaults are the thesis's.
var copFormulaKeys = shape{
	numberField("supply_c", celsius, "Fixed supply temperature in thesis equation (1.18)"),
	numberField("intercept", between(-100, 100), "Its constant").withDefault(7.010),
	numberField("per_supply_k", between(-1, 1), "Its slope in the supply temperature").withDefault(-0.0794),
	numberField("per_outside_k", between(-1, 1), "Its slope in the outdoor temperature").withDefault(0.0896),
}

func copField(key, help string) field {
	f := seriesField(key, between(0.01, 50), help)
	f.inner = copFormulaKeys
	return f
}

// readCOP reads a copField that is present. Only what heats may use the formula.
func (b *builder) readCOP(o object, key string, heats bool) device.COP {
	if !isCOPFormula(o.values[key]) {
		return regardlessOfWeather(b.series(o, key, series.Ratio).at)
	}

	b.needWeather(o, temperatureKey)
	if !heats {
		o.failKey(key, "%s must be a series here: the formula is that of a heat pump that heats", key)
	}
	formula := o.child(key)
	linear := device.LinearCOP{
		Intercept:   formula.number("intercept"),
		SupplyC:     formula.number("supply_c"),
		PerSupplyK:  formula.number("per_supply_k"),
		PerOutsideK: formula.number("per_outside_k"),
	}
	return linear.At
}

// isCOPFormula tells a mapping that is none of the forms of a series.
func isCOPFormula(n *yaml.Node) bool {
	isSeries := peek(n, "file") != "" || peek(n, "url") != "" || holdsText(n, "daily") || holdsText(n, "value")
	return n.Kind == yaml.MappingNode && !isSeries
}
