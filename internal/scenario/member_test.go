package scenario

import (
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/planner/device"
)

func TestFaultsOfMembers(t *testing.T) {
	const namesake = "members:\n  - {name: Müller, devices: [{name: l, type: load, power_kw: 1}]}"
	checkFaults(t, []fault{
		{soundWith("members:", namesake), `:8: member "Müller": the name is taken on line 7`},
		{soundWith("members:", "members:\n  - {name: a, devices: []}"), "a member needs at least one device"},
		{sound + "      - {name: store, type: load, power_kw: 1}", `:15: member "Müller": two devices are named`},
		{withMemberKeys("connection_kw: 3"), "the devices' rated power (4) is above connection_kw (3)"},
		{
			withMemberKeys("terms: [{name: t, type: demand_charg}]"),
			`:8: member "Müller", term "t": unknown type "demand_charg"; the nearest is demand_charge`,
		},
		{
			withMemberKeys("terms: [{name: t, type: self_consumption, target: 1, per_kwh: 1}]"),
			"the member generates nothing",
		},
		{withMemberKeys("terms: [{name: t, type: connection_limit}]"), "give import_kw, export_kw or both"},
		{
			withMemberKeys("controller: {type: mpc, ignores: [stor]}"),
			`:8: member "Müller", controller: there is no device or term "stor"; the nearest is store`,
		},
		{withMemberKeys("controller: {type: surplus}"), "this rule has nothing to run"},
		{withMemberKeys("controller: {type: price_threshold, period: 90s}"), "period must be whole minutes"},
	})
}

func TestOnlyATariffNeedsNoMembers(t *testing.T) {
	text, _, _ := strings.Cut(sound, "members:")
	checkFaults(t, []fault{{text, "the community is empty"}})
	mustBuildVariant(t, text, Variant{AllowNoMembers: true})
}

func TestTheDefaultConnectionIsTwiceTheRatedPowerRoundedUp(t *testing.T) {
	// The battery has 4 kW.
	for keys, wantKW := range map[string]float64{
		"type: load, power_kw: [1, -3]": 15,
		"type: pv, peak_kw: 8":          29, // which can give 10 kW
	} {
		checkNear(t, "the connection with "+keys, mustBuild(t, withDevice(keys)).Members[0].ConnectionKW, wantKW)
	}
}

func TestALocalStoreComesAfterTheOtherDevices(t *testing.T) {
	text := sound + `        local_only: true
      - {name: oven, type: load, power_kw: 1}
    terms: [{name: fuse, type: connection_limit, import_kw: 9}]
`
	got := mustBuild(t, text).Members[0].deviceNames()
	want := []string{"oven", "store", "fuse"}
	if !slices.Equal(got, want) {
		t.Errorf("the order is %q, want %q", got, want)
	}
}

func TestOwnKeysOverruleMergedOnes(t *testing.T) {
	text := sound + `
      - &first {name: a, type: battery, capacity_kwh: 1, initial_kwh: 0, charge_kw: 2, discharge_kw: 3}
      - {name: b, <<: [{charge_kw: 5}, *first], capacity_kwh: 7}
`
	b := mustBuild(t, text).Members[0].Devices[2].(*device.Battery)
	if b.Name() != "b" || b.CapacityKWh != 7 || b.ChargeKW != 5 || b.DischargeKW != 3 {
		t.Errorf("the battery is %+v, want b with 7 kWh, 5 kW in and 3 kW out", b)
	}
}

func TestWhatVoidsTheBound(t *testing.T) {
	const charge = "terms: [{name: peak, type: demand_charge, per_kw: 1}]"
	cases := []struct {
		keys string
		days int
		want string
	}{
		{keys: charge, days: 1, want: ""},
		{keys: charge, days: 2, want: `the term "peak" of Müller links the days, and each day is certified alone`},
		{
			keys: charge + "\n    controller: {type: mpc, peaks: naive}",
			want: "Müller plans its peaks naively, so its plan does not minimise what it pays",
		},
		{
			keys: "controller: {type: mpc, ignores: [store]}",
			want: "Müller ignores the costs of store, so its plan does not minimise what it pays",
		},
	}
	for _, c := range cases {
		got := mustBuildVariant(t, withMemberKeys(c.keys), Variant{Days: c.days}).NoBound
		if got != c.want {
			t.Errorf("with %s the reason is %q, want %q", c.keys, got, c.want)
		}
	}
}

func TestAnUnknownMemberNamesTheNearest(t *testing.T) {
	_, err := mustBuild(t, sound).Member("Muller")
	const want = `there is no member "Muller"; the nearest is "Müller"`
	if err == nil || err.Error() != want {
		t.Errorf("the error is %v, want %s", err, want)
	}
}
