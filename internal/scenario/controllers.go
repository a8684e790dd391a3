package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

var period = of(durationKind, "period", "Time between decisions, 1m to 1h; by default 5m").optional()

var controllerTypes = catalogue{
	"mpc": {shape{
		typeKey,
		number("replan_kw", kilowatts, "Plan again for cost when the last slot was this far off the plan; 0 is always").optional(),
		of(textsKind, "ignores", "Devices and terms whose own costs the plan leaves out").optional(),
		choice("peaks", "How demand charges are planned; by default incremental", "incremental", "naive").optional(),
	}, readMPC},
	"surplus": {shape{
		typeKey, period,
		number("hysteresis_k", span{hi: 100}, "How far above min_c a tank heats once it has reached it").or(0),
		of(boolKind, "batteries", "Let batteries take what is left, and cover a deficit").optional(),
		of(boolKind, "detailed", "Count losses, draws and efficiencies").optional(),
		of(boolKind, "forecast", "Let batteries ramp toward the forecast for the period's end").optional(),
	}, readSurplus},
	"price_threshold": {shape{typeKey, period}, func(b *builder, o object) (planner.Device, float64) {
		return b.ruled(o, &device.PriceThreshold{Price: b.Tariff.Import}, "a battery")
	}},
	"battery_first": {shape{
		typeKey, period, number("band", span{lo: 0.02, hi: 0.98}, "Share of the batteries' range over which hydrogen stays on").or(0.2),
	}, func(b *builder, o object) (planner.Device, float64) {
		return b.ruled(o, &device.BatteryFirst{Band: o.number("band")}, "a battery or hydrogen")
	}},
}

func readMPC(b *builder, o object) (planner.Device, float64) {
	m, names := b.member, b.deviceNames()
	if o.has("replan_kw") {
		m.ReplanKW = new(o.number("replan_kw"))
	}
	for _, n := range o.list("ignores", 2*maxDevices) {
		name := resolve(n).Value
		if !slices.Contains(names, name) {
			o.failAt(n, "there is no device or term %s; the nearest is %s", describe(resolve(n)), input.Nearest(name, names))
		}
		m.Ignores = append(m.Ignores, name)
		b.dropBound("ignores the costs of " + name)
	}
	naive := o.text("peaks") == "naive"
	for _, d := range m.Devices {
		if charge, ok := d.(*device.DemandCharge); ok && naive {
			charge.Naive = true
			b.dropBound("plans its peaks naively")
		}
	}
	return nil, 0
}

func readSurplus(b *builder, o object) (planner.Device, float64) {
	policy := &device.Surplus{HysteresisK: o.number("hysteresis_k"), Batteries: o.flag("batteries"), Detailed: o.flag("detailed")}
	if s, devices := b.Scenario, slices.Clone(b.member.Devices); o.flag("forecast") {
		if !policy.Batteries {
			o.fail("forecast", "forecast needs batteries: true")
		}
		policy.Expected = func(slot int) float64 { return device.GivenSurplusKW(devices, slot, s.Weather(slot)) }
	}
	return b.ruled(o, policy, "a water heater, or a battery with batteries: true")
}

func (b *builder) ruled(o object, policy device.Policy, needs string) (planner.Device, float64) {
	c := &device.Controller{Label: "(controller)", Policy: policy, Period: o.duration("period", 5*time.Minute, time.Minute, time.Hour), Devices: slices.Clone(b.member.Devices)}
	if c.Period%time.Minute != 0 {
		o.fail("period", "period must be whole minutes")
	}
	if !slices.ContainsFunc(c.Devices, policy.Runs) {
		o.failAt(o.node, "this rule has nothing to run: it needs %s", needs)
	}
	return c, 0
}
