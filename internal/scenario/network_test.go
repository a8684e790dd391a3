package scenario

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// onNetwork has the network on line 5, and from line 7 on a member for each of the keys, named a, b and so on.
// On the built-in street the buses 0 and 1 are the transformer's, and the homes follow.
func onNetwork(section string, memberKeys ...string) string {
	text := "version: 2\nstart: 2025-01-15\ntimezone: UTC\ntariff: {import_per_kwh: 0.2}\n" +
		"network: " + section + "\nmembers:\n"
	for i, keys := range memberKeys {
		text += "  - {name: " + string(rune('a'+i)) + ", devices: [{name: l, type: load, power_kw: 1}], " + keys + "}\n"
	}
	return text
}

func checkSeats(t *testing.T, area *network.Area, want ...int) {
	t.Helper()
	var buses []int
	for _, seat := range area.Seats {
		buses = append(buses, seat.Bus)
	}
	if !slices.Equal(buses, want) {
		t.Errorf("the members are at the buses %v, want %v", buses, want)
	}
}

func TestMembersTakeThePlacesOfLoadsInOrder(t *testing.T) {
	if mustBuild(t, sound).Network != nil {
		t.Error("a scenario without the key has a network")
	}

	section := "{street: {homes: 5}, other_loads: {daily: [0, 2]}}"
	area := mustBuild(t, onNetwork(section, "bus: 2", "", "bus: feeder 1 home 4", "")).Network
	checkSeats(t, area, 2, 2, 5, 3)
	loads := area.Network.Loads
	if len(loads) != 2 || loads[0].Bus != 4 || loads[1].Bus != 6 {
		t.Errorf("the loads left are %v, want those at the buses 4 and 6", loads)
	}
	checkNear(t, "the last slot's other load", real(area.Background(95)[4]), 4)
	if area.Limits != (network.Limits{MinPU: 0.9, MaxPU: 1.1, LoadingPercent: 100}) {
		t.Errorf("the default limits are %v", area.Limits)
	}

	area = mustBuild(t, onNetwork("{street: {homes: 5}, other_loads: [0, 0]}", "")).Network
	if area.LoadScale != nil || area.Network.Loads != nil {
		t.Error("loads with a factor of 0 are kept")
	}
}

func TestSeatsFollowTheCommunity(t *testing.T) {
	text := onNetwork("{}", "leaves: 2025-01-16", "") + "days: 2\n"
	s := mustBuild(t, text)
	second, _ := s.On(1)
	checkSeats(t, second.Network, 3)

	testkit.OK(s.Add(Member{}))
	checkSeats(t, s.Network, 2, 3, 4)

	withFleet := onNetwork("{}", "") + mildWeather + "fleets: [{template: minergie, count: 1}]\n"
	checkSeats(t, mustBuildVariant(t, withFleet, Variant{Houses: 3}).Network, 2, 3, 4, 5)
}

func TestANetworkFileWarnsOfWhatIsLeftOut(t *testing.T) {
	file := "{file: " + testkit.Shared(t, "data/networks/simbench_1-LV-rural1.json")
	s := mustBuild(t, onNetwork(file+"}", "", ""))
	checkOneWarning(t, s, "11 other loads and 4 generators; set other_loads and other_generators")

	s = mustBuild(t, onNetwork(file+", other_loads: 0, other_generators: 1}", "", ""))
	if len(s.Warnings) > 0 || len(s.Network.Network.Generators) != 4 || len(s.Network.Network.Loads) != 0 {
		t.Errorf("with both keys there are the warnings %q and the network %v", s.Warnings, s.Network.Network)
	}
	checkFaults(t, []fault{{onNetwork(file+"}", make([]string, 14)...), "14 members name no bus, and the file has " +
		"the places of only 13 loads"}})
}

func TestNetworkFaults(t *testing.T) {
	checkFaults(t, []fault{
		{withMemberKeys("bus: 3"), `:8: member "Müller": bus needs a network`},
		{onNetwork("{}", "bus: 9"), `:7: member "a": the network has no bus in service with the index 9`},
		{onNetwork("{}", "bus: 1.5"), "bus must be a whole number"},
		{onNetwork("{}", "bus: [1]"), "bus must be a whole number or a name, not a list"},
		{onNetwork("{}", `bus: "1"`), `no bus in service named "1"`},
		{onNetwork("{}", "bus: bus bar"), `the nearest name is "busbar"`},
		{onNetwork("{street: {homes: 1}}", "", ""), ":5: network: 2 members name no bus, and the street has only 1"},
		{onNetwork("{min_pu: 1.1}", ""), "min_pu (1.1) must be below max_pu (1.1)"},
		{onNetwork("{file: n.json, street: {}}", ""), "does not go with file"},
		{onNetwork("{file: absent.json}", ""), "absent.json"},
		{onNetwork("{seats: [{name: a}]}", ""), "seats is for a scenario with no members"},
	})
}

func TestAnAmbiguousBusIsRefused(t *testing.T) {
	o := object{decoder: &decoder{path: "s.yaml"}}
	twins := []network.Bus{{Index: 4, Name: "yard"}, {Index: 7, Name: "yard"}}
	claim{member: "a", bus: textNode("yard", 3)}.findBus(o, twins)
	want := `s.yaml:3: member "a": 2 buses are named "yard"; give an index instead, such as 4 or 7`
	if o.err == nil || o.err.Error() != want {
		t.Errorf("the error is %v, want %s", o.err, want)
	}
}

func TestOnlyTheOperatorsScenarioKeepsTheNetwork(t *testing.T) {
	s := mustBuild(t, onNetwork("{min_pu: 0.95}", "<<: {bus: 4}", "", "bus: busbar"))
	checkSeats(t, mustBuild(t, string(testkit.Must(s.WriteCompact(filepath.Base)))).Network, 4, 2, 1)

	own := memberText(s, 0)
	if strings.Contains(own, "bus") || mustBuild(t, own).Network != nil {
		t.Errorf("a member's scenario has a bus or a network:\n%s", own)
	}

	path := filepath.Join(t.TempDir(), "operator.yaml")
	testkit.OK(os.WriteFile(path, testkit.Must(s.Write(nil, filepath.Base)), 0o600))
	if testkit.Must(AddSeats(path, s.Members)) != nil {
		t.Error("members that have seats get new ones")
	}
	grown := mustBuild(t, onNetwork("{}", "", "", "", ""))
	operator := mustBuildVariant(t, string(testkit.Must(AddSeats(path, grown.Members))), Variant{AllowNoMembers: true})
	checkSeats(t, operator.Network, 4, 2, 1, 3)
	checkNear(t, "the operator's min_pu", operator.Network.Limits.MinPU, 0.95)
}

func TestALimitBeyondTheGridsVoltageIsWarnedOf(t *testing.T) {
	warnings := mustBuild(t, onNetwork("{max_pu: 0.99}", "")).Warnings
	if len(warnings) != 1 || !strings.Contains(warnings[0], ":5: the external grid is at 1 pu, outside the limits") {
		t.Errorf("the warnings are %q", warnings)
	}
}
