package scenario

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var declaredShape = shape{
	varying("declared_kw", eitherWay, "The profile that the member has declared"),
	varying("per_kwh", payment, "Price of each kWh off the profile, either way"),
}

var termTypes = catalogue{
	"energy_charge": typed(readEnergyCharge, shape{varying("per_kwh", payment, "Price of the member's own imports")}),
	"demand_charge": typed(readDemandCharge, shape{
		number("per_kw", payment, "Price of each month's highest import"),
		nested(listKind, "during", "The windows in which a peak counts; by default always", windowShape).optional(),
		number("expected_kw", kilowatts, "A peak that plans take as paid for already").or(0),
	}),
	"declared_profile": typed(readDeclared, declaredShape),
	"deviation_request": typed(readDeclared, declaredShape, shape{
		varying("request_kw", eitherWay, "The change of the profile that the grid asks for; 0 for none"),
		varying("reward_per_kwh", payment, "Paid for each kWh that is asked for"),
	}),
	"connection_limit": typed(readConnectionLimit, shape{
		number("import_kw", kilowatts, "Highest import").or(math.Inf(1)), number("export_kw", kilowatts, "Highest export").or(math.Inf(1)),
	}),
	"self_consumption": typed(readSelfConsumption, shape{
		number("target", share, "Least share of the generation that is not exported"),
		number("per_kwh", payment, "Price of each kWh by which the target is missed"),
		number("premium_per_kwh", payment, "Paid for each kWh that is generated and not exported").or(0),
	}),
}

func readEnergyCharge(b *builder, o object) (planner.Device, float64) {
	return &device.EnergyCharge{Label: label(o), PerKWh: b.series(o, "per_kwh", series.Price).at}, 0
}

func readDemandCharge(b *builder, o object) (planner.Device, float64) {
	d := &device.DemandCharge{Label: label(o), PerKW: o.number("per_kw"), ExpectedKW: o.number("expected_kw"), During: func(int) bool { return true }}
	if o.has("during") {
		during := make([]bool, b.Calendar.Slots())
		for _, n := range o.list("during", maxWindows) {
			for slot, inside := range b.window(b.object(n, o.owner, windowShape)) {
				during[slot] = during[slot] || inside
			}
		}
		d.During = func(slot int) bool { return during[slot] }
	}
	if d.ExpectedKW > 0 {
		b.dropBound("takes an expected peak as paid for")
	}
	b.linksDays(o)
	return d, 0
}

func readDeclared(b *builder, o object) (planner.Device, float64) {
	d := &device.Declared{Label: label(o), DeclaredKW: b.series(o, "declared_kw", series.Power).at, PerKWh: b.series(o, "per_kwh", series.Price).at}
	if o.has("request_kw") {
		d.RequestKW, d.RewardPerKWh = b.series(o, "request_kw", series.Power).at, b.series(o, "reward_per_kwh", series.Price).at
	}
	return d, 0
}

func readConnectionLimit(_ *builder, o object) (planner.Device, float64) {
	if !o.has("import_kw") && !o.has("export_kw") {
		o.failAt(o.node, "give import_kw, export_kw or both")
	}
	return &device.ConnectionLimit{Label: label(o), ImportKW: o.number("import_kw"), ExportKW: o.number("export_kw")}, 0
}

func readSelfConsumption(b *builder, o object) (planner.Device, float64) {
	var sources []device.Source
	for _, d := range b.member.Devices {
		if g, ok := d.(*device.Generator); ok {
			if sources = append(sources, g.Available); g.Curtailable {
				o.failAt(o.node, "%q is curtailable, and power that is thrown away would count as consumed", g.Name())
			}
		}
	}
	if sources == nil {
		o.failAt(o.node, "the member generates nothing")
	}
	b.linksDays(o)
	generation := func(slot int, c planner.Conditions) (kW float64) {
		for _, source := range sources {
			kW += max(0, source(slot, c))
		}
		return kW
	}
	return &device.SelfConsumption{
		Label: label(o), Target: o.number("target"), PerKWh: o.number("per_kwh"), PremiumPerKWh: o.number("premium_per_kwh"), Generation: generation,
	}, 0
}
