// Package citylearn turns a CityLearn 2022 data set into a scenario.
package citylearn

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Import is a scenario with its data, and what it does not hold.
type Import struct {
	Scenario, Data []byte
	Members, Days  int
	LeftOut        []string
}

type part struct {
	Autosize   bool `json:"autosize"`
	Attributes struct {
		Capacity     float64  `json:"capacity"`
		Efficiency   *float64 `json:"efficiency"`
		NominalPower float64  `json:"nominal_power"`
		Loss         float64  `json:"loss_coefficient"`
	} `json:"attributes"`
}

type building struct {
	Include *bool  `json:"include"`
	Load    string `json:"energy_simulation"`
	Pricing string `json:"pricing"`
	Carbon  string `json:"carbon_intensity"`
	Battery part   `json:"electrical_storage"`
	PV      part   `json:"pv"`
}

// DataFile is the name under which the scenario refers to Data.
const DataFile = "citylearn.csv"

// reader keeps the first fault.
type reader struct {
	dir    string
	sheets map[string]*series.Sheet
	err    error
	out    Import
	header []string
	table  [][]float64
}

func (r *reader) column(file, name string, required bool) (values []float64) {
	path := filepath.Join(r.dir, file)
	if r.sheets[path] == nil && r.err == nil {
		r.sheets[path], r.err = series.Open(path)
	}
	if r.err != nil {
		return nil
	}
	rows, at := r.sheets[path].Rows, -1
	if len(rows) > 1 {
		// Older releases write "Solar Generation [W/kW]" for solar_generation.
		at = slices.IndexFunc(rows[0].Cells, func(header string) bool {
			header, _, _ = strings.Cut(strings.ToLower(header), " [")
			header = strings.ReplaceAll(strings.TrimSpace(header), " ", "_")
			return header == name || header == olderNames[name]
		})
	}
	if at < 0 && required {
		r.err = input.Errorf(path, 1, "there is no column %s", name)
	}
	for i := 1; at >= 0 && i < len(rows); i++ {
		x, ok := series.ParseNumber(rows[i].Cell(at), '.')
		if !ok && required {
			r.err = input.Errorf(path, rows[i].Line, "%s is %q, which is not a number", name, input.Clip(rows[i].Cell(at)))
			return nil
		}
		values = append(values, x)
	}
	return values
}

var olderNames = map[string]string{"non_shiftable_load": "equipment_electric_power", "carbon_intensity": "kg_co2/kwh"}

// add copies a column into the data file, and gives the series that reads it.
func (r *reader) add(file, name, header string, scale float64) string {
	values := r.column(file, name, true)
	if r.err == nil && len(r.table) > 0 && len(values) != len(r.table[0]) {
		r.err = input.Errorf(filepath.Join(r.dir, file), 0, "the file has %d rows of data, and the others %d", len(values), len(r.table[0]))
	}
	for i := range values {
		values[i] *= scale
	}
	r.header, r.table = append(r.header, header), append(r.table, values)
	return fmt.Sprintf("{file: %s, column: %q}", DataFile, header)
}

func (r *reader) leave(format string, args ...any) {
	r.out.LeftOut = append(r.out.LeftOut, fmt.Sprintf(format, args...))
}

// Convert reads the data set in dir.
func Convert(dir string) (Import, error) {
	path := filepath.Join(dir, "schema.json")
	var schema struct {
		Seconds   float64             `json:"seconds_per_time_step"`
		Buildings map[string]building `json:"buildings"`
	}
	if err := input.ReadJSON(path, 0, &schema); err != nil {
		return Import{}, err
	}
	maps.DeleteFunc(schema.Buildings, func(_ string, b building) bool { return b.Include != nil && !*b.Include })
	names := slices.Sorted(maps.Keys(schema.Buildings))
	if len(names) == 0 || schema.Seconds != 0 && schema.Seconds != 3600 || schema.Buildings[names[0]].Pricing == "" {
		return Import{}, input.Errorf(path, 0, "the data set must include a building with pricing, and have hourly steps")
	}
	r, first := &reader{dir: dir, sheets: map[string]*series.Sheet{}}, schema.Buildings[names[0]]
	text := fmt.Sprintf("tariff:\n  import_per_kwh: %s\n  export_per_kwh: 0\n", r.add(first.Pricing, "electricity_pricing", "price [$/kWh]", 1))
	if first.Carbon != "" {
		text += fmt.Sprintf("  carbon_kg_per_kwh: %s\n", r.add(first.Carbon, "carbon_intensity", "carbon [kg/kWh]", 1))
	}
	text += "members:\n"
	for i, name := range names {
		if b := schema.Buildings[name]; b.Pricing != first.Pricing || b.Carbon != first.Carbon {
			r.leave("the prices and carbon of %q: a community has one tariff, that of %q", name, names[0])
		}
		text += r.member(i+1, name, schema.Buildings[name])
	}
	start, skipped := r.start(first.Load)
	if r.err != nil {
		return Import{}, r.err
	}
	r.out.Members, r.out.Days = len(names), (len(r.table[0])-skipped)/24
	r.leave("the hours outside whole days: %d at the start and %d at the end", skipped, (len(r.table[0])-skipped)%24)
	r.leave("the batteries' fading capacity and their power and efficiency curves; the round-trip efficiency is split evenly")
	r.leave("weather and forecasts, which no imported device uses, and the reward function; exports earn nothing")
	r.out.Scenario = fmt.Appendf(nil, "# Imported from CityLearn. Its rows carry no year and no zone: the dates are in a\n# year that fits their weekdays, on a clock that never changes.\n"+
		"version: 1\nstart: %s\ntimezone: UTC\ndays: %d\nstep: 1h\n%s", start.Format(time.DateOnly), r.out.Days, text)
	r.out.Data = r.data(start.Add(-time.Duration(skipped) * time.Hour))
	return r.out, nil
}

func (r *reader) member(number int, name string, b building) string {
	quoted, _ := json.Marshal(name) // a string always encodes
	text := fmt.Sprintf("  - name: %s\n    devices:\n      - {name: load, type: load, power_kw: %s}\n",
		quoted, r.add(b.Load, "non_shiftable_load", fmt.Sprintf("load %d [kW]", number), 1))
	if peak := b.PV.Attributes.NominalPower; peak > 0 {
		text += fmt.Sprintf("      - {name: pv, type: generator, power_kw: %s}\n", r.add(b.Load, "solar_generation", fmt.Sprintf("pv %d [kW]", number), peak/1000))
	}
	if a := b.Battery.Attributes; a.Capacity > 0 {
		oneWay := math.Sqrt(0.9) // CityLearn's default
		if a.Efficiency != nil {
			oneWay = math.Sqrt(*a.Efficiency)
		}
		text += fmt.Sprintf("      - {name: battery, type: battery, capacity_kwh: %g, initial_kwh: 0, charge_kw: %[2]g, discharge_kw: %[2]g,\n"+
			"         charge_efficiency: %.6[3]g, discharge_efficiency: %.6[3]g, self_discharge_per_h: %[4]g}\n", a.Capacity, a.NominalPower, oneWay, a.Loss)
	}
	if b.PV.Autosize || b.Battery.Autosize {
		r.leave("the automatic sizing of the PV or battery of %q", name)
	}
	for _, demand := range []string{"dhw_demand", "cooling_demand", "heating_demand"} {
		if slices.ContainsFunc(r.column(b.Load, demand, false), func(x float64) bool { return x > 0 }) {
			r.leave("the %s of %q, with its devices", demand, name)
		}
	}
	return text
}

// start dates the first whole day. Hours run from 1 to 24 and end their interval.
func (r *reader) start(file string) (start time.Time, skipped int) {
	months, hours, weekdays := r.column(file, "month", true), r.column(file, "hour", true), r.column(file, "day_type", true)
	if skipped = slices.Index(hours, 1); r.err != nil {
		return start, 0
	}
	if skipped < 0 || len(hours)-skipped < 24 {
		r.err = input.Errorf(filepath.Join(r.dir, file), 0, "the file holds no whole day")
		return start, 0
	}
	// Going back from the first change of month gives the day of the month.
	month, back := months[skipped], 0
	if change := slices.IndexFunc(months[skipped:], func(m float64) bool { return m != month }); change > 0 {
		month, back = months[skipped+change], change/24
	}
	for year := 2016; year < 2030; year++ {
		if start = time.Date(year, time.Month(month), 1-back, 0, 0, 0, 0, time.UTC); int(start.Weekday()) == int(weekdays[skipped])%7 {
			break
		}
	}
	return start, skipped
}

func (r *reader) data(first time.Time) []byte {
	var text bytes.Buffer
	text.WriteString("start," + strings.Join(r.header, ",") + "\n")
	for row := range r.table[0] {
		text.WriteString(first.Add(time.Duration(row) * time.Hour).Format(time.RFC3339))
		for _, column := range r.table {
			text.WriteString("," + strconv.FormatFloat(column[row], 'g', 10, 64))
		}
		text.WriteByte('\n')
	}
	return text.Bytes()
}
