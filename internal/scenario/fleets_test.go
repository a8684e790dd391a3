package scenario

import (
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner/device"
)

func withFleets(fleets string) string {
	return sound + mildWeather + "fleets: [" + fleets + "]\n"
}

func builtInWith(t *testing.T, v Variant) *Scenario {
	t.Helper()
	return mustBuildVariant(t, testkit.Example("minergie.yaml"), v)
}

func memberNames(s *Scenario) []string {
	var names []string
	for _, m := range s.Members {
		names = append(names, m.Name)
	}
	return names
}

func TestFaultsOfFleets(t *testing.T) {
	checkFaults(t, []fault{
		{withTopKeys("fleets: [{template: minergie, count: 3}]"), ":6: fleet: this needs weather.temperature_c"},
		{withFleets("{template: shool}"), `unknown template "shool"; the nearest is school`},
		{withFleets("{template: school, pv_share: 1}"), "pv_share does not apply to the template school"},
		{withFleets("{template: minergie, peak_kw: 1}"), "peak_kw does not apply to the template minergie"},
		{withFleets("{template: retail, count: 200000}"), "the community has 200001 members, over the limit"},
	})
}

func TestEveryTemplateDrawsAValidMemberAndDeclaresItsKeys(t *testing.T) {
	for _, template := range templates {
		t.Run(template.name, func(t *testing.T) {
			mustBuild(t, withFleets("{template: "+template.name+"}"))
			for _, key := range template.keys.keys() {
				if fleetKeys.find(key) == nil {
					t.Errorf("%s is not in fleetKeys", key)
				}
			}
		})
	}
}

func TestNumbersRunOnAcrossFleetsAndSkipTakenNames(t *testing.T) {
	text := withFleets("{template: minergie, count: 2}, {template: solar_farm, name: roof}, {template: minergie}")
	got := memberNames(mustBuild(t, strings.Replace(text, "Müller", "house2", 1)))
	want := []string{"house2", "house1", "house3", "roof1", "house4"}
	if !slices.Equal(got, want) {
		t.Errorf("the members are %q, want %q", got, want)
	}
}

func TestScaledFleetsAddUpToTheWantedHouses(t *testing.T) {
	text := withFleets("{template: minergie, name: a}, {template: minergie, name: b}")
	got := memberNames(mustBuildVariant(t, text, Variant{Houses: 3}))
	want := []string{"Müller", "a1", "a2", "b1"}
	if !slices.Equal(got, want) {
		t.Errorf("the members are %q, want %q", got, want)
	}
}

func TestALargerCommunityKeepsTheHousesAndScalesTheRest(t *testing.T) {
	few := builtInWith(t, Variant{Houses: 4})
	many := builtInWith(t, Variant{Houses: 64})
	if memberText(few, 3) != memberText(many, 3) {
		t.Error("the fourth house changes with the size of the community")
	}
	if memberText(few, 2) == strings.Replace(memberText(few, 3), "house4", "house3", 1) {
		t.Error("the third and the fourth house are alike")
	}

	// The file has 8 houses and a windmill of 20 kW.
	if !strings.Contains(memberText(many, 64), "peak_kw: 160") {
		t.Errorf("the windmill has not grown to 160 kW:\n%s", memberText(many, 64))
	}
	if many.Tariff.Quadratic[0] != 0.0625/64 {
		t.Errorf("the quadratic price is %v, want 0.0625/64", many.Tariff.Quadratic[0])
	}
}

func TestOwnersHaveTheirShareAndDoNotFallIntoStep(t *testing.T) {
	withPV := 0
	withBoth := 0
	for _, house := range builtInWith(t, Variant{Houses: 64}).Members[:64] {
		devices := house.deviceNames()
		if !slices.Contains(devices, "pv") {
			continue
		}
		withPV++
		if slices.Contains(devices, "car") {
			withBoth++
		}
	}
	if withPV != 32 {
		t.Errorf("%d of 64 houses have PV, want half", withPV)
	}
	if withBoth < 8 || withBoth > 24 {
		t.Errorf("%d of 64 houses have PV and a vehicle, want about a quarter", withBoth)
	}
}

func TestChangingAShareChangesNothingElse(t *testing.T) {
	// The household is the last device to be drawn.
	householdKW := func(v Variant) float64 {
		devices := builtInWith(t, v).Members[0].Devices
		return devices[len(devices)-1].(*device.Load).PowerKW(0)
	}
	ownsNothing := householdKW(Variant{PVShare: new(0.0), EVShare: new(0.0)})
	ownsBoth := householdKW(Variant{PVShare: new(1.0), EVShare: new(1.0)})
	checkNear(t, "the household's load with PV and a vehicle", ownsBoth, ownsNothing)
}

func TestPremisesHaveTheCapacitiesOfTable53(t *testing.T) {
	for fleet, want := range map[string]string{
		"{template: retail}":              "capacity_j_per_k: 1.12e+08", // 8 × 1.4·10⁷
		"{template: school, mass: light}": "capacity_j_per_k: 4.5e+08",  // 3 × 1.5·10⁸
	} {
		text := memberText(mustBuild(t, withFleets(fleet)), 1)
		if !strings.Contains(text, want) {
			t.Errorf("%s does not have %s:\n%s", fleet, want, text)
		}
	}
}

func TestARolloutAddsOneOwnerAtATime(t *testing.T) {
	text := "version: 2\nstart: 2025-01-15\ntimezone: UTC\ntariff: {import_per_kwh: 0.2}\n" +
		"fleets: [{template: household, count: 3, ev_share: 0.5}, {template: household, count: 4}]\n"
	file := testkit.Must(Parse("two.yaml", []byte(text)))

	var before []string
	for count := range 8 {
		var owners []string
		for _, member := range testkit.Must(file.Build(Variant{Houses: 7}.WithRollout(Car, count))).Members {
			if len(member.Devices) > 1 {
				owners = append(owners, member.Name)
			}
		}
		hasLost := slices.ContainsFunc(before, func(name string) bool { return !slices.Contains(owners, name) })
		if len(owners) != count || hasLost {
			t.Errorf("a rollout to %d gives %v a car, and one to fewer gave it to %v", count, owners, before)
		}
		before = owners
	}
}
