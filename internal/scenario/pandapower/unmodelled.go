package pandapower

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

var modelledTables = []string{"bus", "line", "trafo", "switch", "load", "sgen", "ext_grid"}

// unmodelledTables hold pandapower's other elements, each with its name in words.
var unmodelledTables = map[string]string{
	"gen":             "generators that hold a voltage",
	"storage":         "storage in a network's file",
	"motor":           "motors",
	"shunt":           "shunts",
	"ward":            "ward equivalents",
	"xward":           "extended ward equivalents",
	"impedance":       "impedance elements",
	"trafo3w":         "three-winding transformers",
	"asymmetric_load": "unbalanced loads",
	"asymmetric_sgen": "unbalanced generators",
	"svc":             "static var compensators",
	"ssc":             "static synchronous compensators",
	"tcsc":            "series capacitors",
	"vsc":             "converters",
	"b2b_vsc":         "converters",
	"bi_vsc":          "converters",
	"dcline":          "DC lines",
	"line_dc":         "DC lines",
	"bus_dc":          "DC buses",
	"load_dc":         "DC loads",
	"source_dc":       "DC sources",
}

// voltageDependentShares are a load's columns in pandapower 3.1 and later, and in earlier versions.
var voltageDependentShares = []string{
	"const_z_p_percent", "const_i_p_percent", "const_z_q_percent", "const_i_q_percent",
	"const_z_percent", "const_i_percent",
}

// defaultOptions are those of runpp that change its result. A file can store other values for them.
var defaultOptions = map[string]any{
	"ac":                           true,
	"calculate_voltage_angles":     true,
	"consider_line_temperature":    false,
	"distributed_slack":            false,
	"enforce_p_lims":               false,
	"enforce_q_lims":               false,
	"neglect_open_switch_branches": false,
	"switch_rx_ratio":              float64(switchRXRatio),
	"tdpf":                         false,
	"trafo_loading":                "current",
	"trafo_model":                  "t",
}

func (r *reader) refuseUnmodelled() {
	for _, name := range slices.Sorted(maps.Keys(r.entries)) {
		what, ok := unmodelledTables[name]
		if !ok && r.isUnknownElement(name) {
			what = "this kind of element"
		}
		if what == "" {
			continue
		}

		for _, element := range r.rows(name) {
			if element.inService() && (!element.has("bus") || r.isConnected(element)) {
				element.fail("Gridmoot does not model %s; remove it, or take it out of service", what)
			}
		}
	}
}

// isUnknownElement recognises the elements of a later pandapower: they are at a bus, and can be in service.
func (d *document) isUnknownElement(name string) bool {
	if slices.Contains(modelledTables, name) || strings.HasPrefix(name, "res_") {
		return false
	}
	f, err := decodeFrame(d.entries[name])
	if err != nil {
		return false
	}
	return slices.Contains(f.Columns, "in_service") && slices.ContainsFunc(f.Columns, isBusColumn)
}

func isBusColumn(label any) bool {
	column, _ := label.(string)
	return slices.Contains(strings.Split(column, "_"), "bus")
}

func refuseVoltageDependence(load row) {
	for _, column := range voltageDependentShares {
		share := load.numberOr(column, 0)
		if share != 0 {
			load.fail("%s is %g, and Gridmoot models only loads of constant power", column, share)
		}
	}
}

func (d *document) checkOptions() {
	const key = "user_pf_options"
	entry, ok := d.entries[key]
	if !ok {
		return
	}
	var options map[string]any
	if json.Unmarshal(unwrap(entry), &options) != nil {
		d.fail(key, "%s must be an object of options", key)
	}

	for _, name := range slices.Sorted(maps.Keys(defaultOptions)) {
		value := options[name]
		if value != nil && value != defaultOptions[name] {
			d.fail(key, "%s sets %s to %s, and Gridmoot models only pandapower's default, %s",
				key, name, spell(value), spell(defaultOptions[name]))
		}
	}
}
