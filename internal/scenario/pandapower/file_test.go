package pandapower

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/cmplx"
	"reflect"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// yardSpellings are files that all hold the yard's network.
func yardSpellings() map[string][]byte {
	text := string(yard().bytes())
	inner := unwrap([]byte(text))
	bystanders := yard().
		set("line", 0, cells{"geo": cells{"coordinates": []int{1, 2}}, "alpha": nil}).
		set("load", 0, cells{"const_z_p_percent": 0, "const_i_percent": nil}).
		with("switch", []cells{}).
		with("storage", []cells{}).
		with("user_pf_options", cells{"trafo_model": "t", "switch_rx_ratio": 2, "init": "dc"}).
		add("gen", cells{"bus": barn, "in_service": false}).
		add("res_bus", cells{"vm_pu": 1}).
		add("bus_geodata", cells{"x": 1, "y": 2}).
		add("measurement", cells{"element_type": "bus", "element": 0}).
		add("controller", cells{"object": cells{}, "in_service": true})

	return map[string][]byte{
		"from Windows":         []byte("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")),
		"with no wrapper":      inner,
		"wrapped as a string":  testkit.Must(json.Marshal(wrapped(string(inner)))),
		"with Python's NaN":    []byte(strings.Replace(text, `"bus":`, `"std_types": [NaN, -Infinity], "bus":`, 1)),
		"with what has no say": bystanders.bytes(),
	}
}

func TestSpellingsOfOneNetwork(t *testing.T) {
	want := yard().read(t)
	for name, data := range yardSpellings() {
		got, err := Read(testkit.Write(t, "yard.json", string(data)))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v and %v, want %v", name, got, err, want)
		}
	}
}

func TestNaNInANameStays(t *testing.T) {
	const name = `"NaN" Infinity Road`
	got := yard().set("bus", barn, cells{"name": name}).read(t).Buses[barn].Name
	if got != name {
		t.Errorf("the name is %q, want %q", got, name)
	}
}

func wantFault(t *testing.T, data []byte, phrase string) {
	t.Helper()
	_, err := Parse("yard.json", data)
	if !input.IsBad(err) || !strings.Contains(err.Error(), phrase) {
		t.Errorf("the error is %v, want bad input with %q", err, phrase)
	}
}

func TestAFaultNamesItsFileLineAndElement(t *testing.T) {
	d := yard().set("line", 0, cells{"index": 7, "length_km": 0})
	// The key "line" stands here first.
	d["a_std_types"] = cells{"line": cells{}}

	before, _, _ := strings.Cut(string(d.bytes()), "length_km")
	line := 1 + strings.Count(before, "\n")
	wantFault(t, d.bytes(), fmt.Sprintf(`yard.json:%d: line 7 ("lane"): length_km must be above 0, not 0`, line))
}

func TestFaultyCells(t *testing.T) {
	cases := []struct {
		table   string
		changes cells
		want    string
	}{
		{"bus", cells{"vn_kv": -20}, `bus 0 ("grid"): vn_kv must be above 0, not -20`},
		{"bus", cells{"in_service": nil}, "in_service must be true or false, not null"},
		{"bus", cells{"in_service": false}, "the network has no slack"},
		{"bus", cells{"index": 2}, "the table bus has the index 2 twice"},
		{"bus", cells{"index": 0.5}, "the index 0.5, which is not a whole number"},
		{"ext_grid", cells{"vm_pu": 0}, "ext_grid 0: vm_pu must be above 0"},
		{"ext_grid", cells{"in_service": false}, "the network has no slack"},
		{"load", cells{"p_mw": "0,06"}, `load 0: p_mw must be a number, not "0,06"`},
		{"load", cells{"p_mw": 1e300}, "p_mw must be between"},
		{"load", cells{"scaling": nil}, "scaling must be a number, not null"},
		{"load", cells{"bus": 9}, "bus is 9, and the table bus has no such index"},
		{"load", cells{"const_z_percent": 30}, "const_z_percent is 30"},
		{"load", cells{"const_i_q_percent": 30}, "const_i_q_percent is 30"},
		{"line", cells{"r_ohm_per_km": -1}, "r_ohm_per_km must be 0 or more"},
		{"line", cells{"r_ohm_per_km": 0, "x_ohm_per_km": 0}, "are both 0"},
		{"line", cells{"parallel": 0}, "parallel must be 1 or more"},
		{"line", cells{"parallel": 1.5}, "parallel must be a whole number"},
		{"line", cells{"max_i_ka": 0}, "max_i_ka must be above 0"},
		{"line", cells{"from_bus": gridBus}, `joins bus 0 ("grid") at 20 kV to bus 2 ("barn") at 0.4 kV`},
		{"line", cells{"from_bus": barn}, "both its ends are at bus 2"},
		{"line", cells{"in_service": false}, `bus 2 ("barn"): it is on an island`},
		{"trafo", cells{"in_service": false}, `2 buses are cut off, up to bus 2 ("barn")`},
		{"trafo", cells{"vkr_percent": 6}, "trafo 0: vkr_percent is 6, which is above vk_percent, 5"},
		{"trafo", cells{"df": 0}, "df must be above 0"},
		{"trafo", cells{"hv_bus": busbar, "lv_bus": gridBus}, "swapped"},
		{"trafo", cells{"leakage_reactance_ratio_hv": 50}, "must be from 0 to 1"},
		{"trafo", cells{"tap_dependency_table": true}, "tap_dependency_table is true"},
		{"trafo", cells{"tap_dependent_impedance": true}, "tap_dependent_impedance is true"},
	}
	for _, test := range cases {
		wantFault(t, yard().set(test.table, 0, test.changes).bytes(), test.want)
	}
}

func TestFaultyNetworks(t *testing.T) {
	const kind = "tap_changer_type"
	busSwitch := func(from int, ohm float64) draft {
		return yard().add("switch", cells{"et": "b", "bus": from, "element": barn, "z_ohm": ohm})
	}
	twoSlacks := busSwitch(busbar, 0).
		add("ext_grid", cells{"bus": busbar}).
		add("ext_grid", cells{"bus": barn, "vm_pu": 1.02})
	loadTable := func(text string) draft { return yard().with("load", wrapped(text)) }

	cases := map[string]draft{
		"it has no table bus":                    yard().without("bus"),
		"yard.json: the network has no slack":    yard().without("ext_grid"),
		"ext_grid 2: ext_grid 1 holds the same":  twoSlacks,
		"f_hz must be a frequency":               yard().with("f_hz", nil),
		`sets trafo_model to "pi"`:               yard().with("user_pf_options", cells{"trafo_model": "pi"}),
		"sgen 0: the table has no column p_mw":   yard().add("sgen", cells{"bus": barn, "p_kw": -5}),
		`bus 2 ("barn"): it is on an island`:     yard().opened("l", 0, busbar),
		`switch 0: bus 0 ("grid") is at neither`: yard().opened("l", 0, gridBus),
		"the table trafo has no such index":      yard().opened("t", 4, gridBus),
		`et must be "b", "l", "t" or "t3"`:       yard().opened("x", 0, gridBus),
		"switch 0: bus is 9":                     yard().add("switch", cells{"et": "l", "bus": 9, "element": 0}),
		"z_ohm must be 0 or more":                busSwitch(busbar, -1),
		"switch 0: it joins bus 0":               busSwitch(gridBus, 0),
		`tap_side must be "hv" or "lv"`:          tapped("mv", cells{kind: "Ratio"}),
		`or null, not "Tabular"`:                 tapped("hv", cells{kind: "Tabular"}),
		"no voltage left":                        tapped("hv", cells{kind: "Ratio", "tap_pos": -50}),
		"no angle fits":                          tapped("hv", cells{kind: "Ideal", "tap_pos": 99}),
		"or tap_step_degree, not both":           tapped("hv", cells{kind: "Ideal", "tap_step_degree": 1}),
		"the table load is not valid JSON":       loadTable(`{"columns": [,`),
		"the table load is not a whole table":    loadTable(`{"bus": {"0": 2}}`),
		"has 0 indexes for 1 rows":               loadTable(`{"columns": [], "data": [[]]}`),
		"has 1 columns, but 0 cells at index 4":  loadTable(`{"columns": ["bus"], "index": [4], "data": [[]]}`),
		`has the column "bus" twice`:             loadTable(`{"columns": ["bus", "bus"], "data": []}`),
		"bus must be a whole number, not null":   loadTable(`{"columns": ["bus"], "index": [0], "data": [[NaN]]}`),
	}
	for want, d := range cases {
		wantFault(t, d.bytes(), want)
	}
	wantFault(t, []byte("{\n\"bus\": }"), "yard.json:2: invalid character")
}

func TestAnElementThatIsNotModelledIsNamedBeforeItsIsland(t *testing.T) {
	tables := []string{"flywheel"}
	for table := range unmodelledTables {
		tables = append(tables, table)
	}
	for _, table := range tables {
		d := withShed(true).add(table, cells{"index": 6, "name": "new", "to_bus": shed, "in_service": true})
		wantFault(t, d.bytes(), table+` 6 ("new"): Gridmoot does not model`)
	}
}

func FuzzParse(f *testing.F) {
	for _, data := range yardSpellings() {
		f.Add(data)
	}
	f.Add(tapped("lv", cells{"tap_changer_type": "Ratio", "tap_step_degree": 30}).bytes())
	f.Add(withShed(false).add("line", cells{"to_bus": shed}).add("trafo", nil).opened("t", 1, busbar).bytes())
	f.Add(yard().add("switch", cells{"et": "b", "bus": busbar, "element": barn, "z_ohm": 0.1}).bytes())

	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse("fuzz.json", data)
		if err != nil {
			if !input.IsBad(err) {
				t.Fatalf("%v is not reported as bad input", err)
			}
			return
		}
		for _, b := range file.Network.Branches {
			sum := b.Impedance + b.ShuntFrom + b.ShuntTo + b.Ratio + complex(b.RatedFrom, b.RatedTo)
			if cmplx.IsNaN(sum) || cmplx.IsInf(sum) {
				t.Fatalf("a branch is not finite: %+v", b)
			}
		}

		solver, err := network.NewSolver(file.Network)
		if err != nil {
			return // Its figures can still be too extreme for a flow.
		}
		_, err = solver.Solve(file.Network.Power(1, 1))
		if err != nil && !errors.Is(err, network.ErrNoConvergence) {
			t.Fatal(err)
		}
	})
}
