package pandapower

import (
	"encoding/json"
	"maps"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// cells are a row by its columns. The key "index" sets the row's index, which is otherwise its position.
type cells map[string]any

// draft is a network's file before it is written. A value is a table's []cells, or a setting.
type draft map[string]any

// The buses of the yard, and positions in its network.
const (
	gridBus = iota
	busbar
	barn
)

// The branches of the yard.
const (
	yardCable = iota
	yardTransformer
)

// yard is a transformer, a cable and a load in a row. It has only the columns that have no default.
func yard() draft {
	return draft{
		"bus":      []cells{{"name": "grid", "vn_kv": 20}, {"vn_kv": 0.4}, {"name": "barn", "vn_kv": 0.4}},
		"ext_grid": []cells{{"bus": gridBus}},
		"trafo": []cells{{
			"hv_bus": gridBus, "lv_bus": busbar, "sn_mva": 0.25, "vn_hv_kv": 20, "vn_lv_kv": 0.4,
			"vk_percent": 5, "vkr_percent": 3, "pfe_kw": 1.5, "i0_percent": 1,
		}},
		"line": []cells{{
			"name": "lane", "from_bus": busbar, "to_bus": barn, "length_km": 0.5,
			"r_ohm_per_km": 0.2, "x_ohm_per_km": 0.08, "c_nf_per_km": 800, "max_i_ka": 0.25,
		}},
		"load": []cells{{"bus": barn, "p_mw": 0.06}},
	}
}

func (d draft) table(name string) []cells {
	rows, _ := d[name].([]cells)
	return rows
}

// set changes cells in a row of a table.
func (d draft) set(table string, position int, changes cells) draft {
	maps.Copy(d.table(table)[position], changes)
	return d
}

// add appends a row that is the table's first, if it has one, with some changes.
func (d draft) add(table string, changes cells) draft {
	added := cells{}
	if len(d.table(table)) > 0 {
		added = maps.Clone(d.table(table)[0])
	}
	maps.Copy(added, changes)
	d[table] = append(d.table(table), added)
	return d
}

func (d draft) with(key string, value any) draft {
	d[key] = value
	return d
}

func (d draft) without(key string) draft {
	delete(d, key)
	return d
}

// opened adds an open switch.
func (d draft) opened(et string, element, bus int) draft {
	return d.add("switch", cells{"et": et, "element": element, "bus": bus, "closed": false})
}

// bytes lays the file out as pandapower does.
func (d draft) bytes() []byte {
	entries := map[string]any{}
	for key, value := range d {
		entries[key] = value
		if rows, ok := value.([]cells); ok {
			entries[key] = wrapped(frameText(rows))
		}
	}
	return testkit.Must(json.MarshalIndent(wrapped(entries), "", "  "))
}

func wrapped(object any) map[string]any {
	return map[string]any{"_object": object}
}

// frameText fills the cells that only other rows have with the column's default, or else with null.
func frameText(rows []cells) string {
	union := cells{}
	for _, r := range rows {
		maps.Copy(union, r)
	}
	delete(union, "index")
	columns := slices.Sorted(maps.Keys(union))

	f := frame{Columns: []any{}, Data: [][]any{}}
	for _, column := range columns {
		f.Columns = append(f.Columns, column)
	}
	for position, r := range rows {
		filled := maps.Clone(defaults)
		filled["index"] = position
		maps.Copy(filled, r)

		var values []any
		for _, column := range columns {
			values = append(values, filled[column])
		}
		f.Index = append(f.Index, filled["index"])
		f.Data = append(f.Data, values)
	}
	return string(testkit.Must(json.Marshal(f)))
}

func (d draft) read(t *testing.T) *File {
	t.Helper()
	file, err := Parse("yard.json", d.bytes())
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func (d draft) solve(t *testing.T) *network.Flow {
	t.Helper()
	n := d.read(t).Network
	return testkit.Must(testkit.Must(network.NewSolver(n)).Solve(n.Power(1, 1)))
}

func nearVoltage(t *testing.T, what string, got, want complex128) {
	t.Helper()
	testkit.Near(t, "the error in "+what, cmplx.Abs(got-want), 0, 1e-8)
}
