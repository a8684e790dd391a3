package pandapower

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// shed is the bus that withShed adds.
const shed = 3

// withShed is the yard with one more bus, to which nothing leads yet.
func withShed(inService bool) draft {
	return yard().add("bus", cells{"name": "shed", "vn_kv": 0.4, "in_service": inService})
}

func TestEquivalentNetworksHaveOneFlow(t *testing.T) {
	loadInShed := func() draft { return withShed(true).set("load", 0, cells{"bus": shed}) }
	stub := func(d draft) draft { return d.add("line", cells{"from_bus": barn, "to_bus": shed, "length_km": 40}) }
	idleTransformer := func(d draft) draft { return d.add("trafo", cells{"hv_bus": shed, "lv_bus": barn}) }
	withSecondFeed := func(inService bool) draft {
		return idleTransformer(withShed(inService).set("bus", shed, cells{"vn_kv": 20}))
	}
	tie := cells{"et": "b", "bus": barn, "element": shed}

	cases := map[string]struct{ got, want draft }{
		"a closed bus switch":  {loadInShed().add("switch", tie), yard()},
		"an open bus switch":   {yard().opened("b", busbar, barn), yard()},
		"a switch to no power": {withShed(false).add("switch", tie), yard()},
		"a closed line switch": {yard().add("switch", cells{"et": "l", "bus": barn, "element": 0, "z_ohm": 1}), yard()},
		"a switch with impedance": {
			loadInShed().add("switch", tie).set("switch", 0, cells{"z_ohm": 0.01 * math.Sqrt(5)}),
			loadInShed().add("line", cells{
				"from_bus": barn, "to_bus": shed, "r_ohm_per_km": 0.04, "x_ohm_per_km": 0.02, "c_nf_per_km": 0,
			}),
		},
		"a mesh": {
			yard().add("line", cells{"from_bus": barn, "to_bus": busbar}),
			yard().set("line", 0, cells{"parallel": 2}),
		},
		"a line open at its end": {
			yard().add("line", cells{"from_bus": barn, "to_bus": busbar, "length_km": 40}).opened("l", 1, busbar),
			stub(withShed(true)),
		},
		"a line open at its start": {
			yard().add("line", cells{"length_km": 40}).opened("l", 1, busbar),
			stub(withShed(true)),
		},
		"a line open at both ends":    {yard().add("line", nil).opened("l", 1, busbar).opened("l", 1, barn), yard()},
		"a line to a dead bus":        {stub(withShed(false)), stub(withShed(true))},
		"a transformer to a dead bus": {withSecondFeed(false), yard()},
		"an open transformer": {
			yard().add("trafo", cells{"lv_bus": barn}).opened("t", 1, gridBus),
			withSecondFeed(true),
		},
		"a transformer open at a dead bus": {withSecondFeed(false).opened("t", 1, shed), withSecondFeed(true)},
		"the same slack twice":             {yard().add("ext_grid", nil), yard()},
		"two slacks": {
			withSecondFeed(true).add("ext_grid", cells{"bus": shed}),
			yard().add("trafo", cells{"lv_bus": barn}),
		},
		"out of service, with faulty values": {
			yard().
				add("line", cells{"in_service": false, "length_km": nil}).
				add("trafo", cells{"in_service": false, "vk_percent": 0}).
				add("load", cells{"in_service": false, "const_z_percent": 100}).
				add("sgen", cells{"in_service": 0, "bus": barn, "p_mw": 1}).
				add("ext_grid", cells{"in_service": false, "bus": barn}),
			yard(),
		},
		"elements at a dead bus": {
			withShed(false).
				add("load", cells{"bus": shed}).
				add("ext_grid", cells{"bus": shed}).
				add("gen", cells{"bus": shed}),
			yard(),
		},
	}
	for name, test := range cases {
		t.Run(name, func(t *testing.T) {
			got := test.got.solve(t)
			want := test.want.solve(t)
			nearVoltage(t, "the busbar's voltage", got.Voltage[busbar], want.Voltage[busbar])
			nearVoltage(t, "the barn's voltage", got.Voltage[barn], want.Voltage[barn])
			testkit.Near(t, "the loss", got.Extremes().LossKW, want.Extremes().LossKW, 1e-5)
		})
	}
}

func TestRowsKeepTheirIndexAndOrder(t *testing.T) {
	file := draft{
		"bus": []cells{
			{"index": 70, "name": 1234, "vn_kv": 0.4},
			{"index": 5, "name": "old", "vn_kv": 0.4, "in_service": false},
			{"index": 12, "name": nil, "vn_kv": 0.4},
		},
		"ext_grid": []cells{{"bus": 12}},
		"load": []cells{
			{"index": 9, "name": "b", "bus": 70, "p_mw": 0.002},
			{"index": 3, "bus": 12, "p_mw": 0.001},
		},
		"line": yard().set("line", 0, cells{"index": 8, "from_bus": 12, "to_bus": 70}).table("line"),
	}.
		add("line", cells{"index": 2, "in_service": false}).
		add("line", cells{"index": 4, "in_service": false, "to_bus": 5}).
		read(t)

	wantBuses := []ListedBus{{70, "1234", 0}, {5, "old", Absent}, {12, "", 1}}
	if !slices.Equal(file.Buses, wantBuses) {
		t.Errorf("the buses are %v, want %v", file.Buses, wantBuses)
	}
	wantBranches := []ListedBranch{
		{Kind: network.Line, Index: 8, Position: 0},
		{Kind: network.Line, Index: 2, Position: Absent},
		{Kind: network.Line, Index: 4, Position: Absent, HasDeadEnd: true},
	}
	if !slices.Equal(file.Branches, wantBranches) {
		t.Errorf("the branches are %v, want %v", file.Branches, wantBranches)
	}
	wantLoads := []network.Injection{{Index: 9, Name: "b", Bus: 0, Power: 2}, {Index: 3, Bus: 1, Power: 1}}
	if !slices.Equal(file.Network.Loads, wantLoads) {
		t.Errorf("the loads are %v, want %v", file.Network.Loads, wantLoads)
	}
}

func TestANetworkWithNoFileIsListedAlike(t *testing.T) {
	file := yard().read(t)
	listed := FileOf(file.Network)
	if !reflect.DeepEqual(listed, file) {
		t.Errorf("the list is %v, want %v", listed, file)
	}
}
