package scenario

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const sound = `version: 1
start: 2025-01-15
timezone: Europe/Zurich
tariff:
  import_per_kwh: 0.2
members:
  - name: Müller
    devices:
      - name: store
        type: battery
        capacity_kwh: 10
        initial_kwh: 5
        charge_kw: 4
        discharge_kw: 4
`

func build(text string) (*Scenario, error) {
	f, err := Parse("s.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return f.Build(Variant{})
}

func TestFaultsNameLineAndCause(t *testing.T) {
	bomb := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	system := func(matrices string) string {
		return "    devices:\n      - {name: s, type: state_space, initial: [0], inputs: [{name: u, max: 1}], outputs: [{name: y, c: [1]}], " + matrices + "}\n"
	}
	for _, c := range [][3]string{
		{"capacity_kwh", "capacty_kwh", `:11: member "Müller", device "store": unknown key "capacty_kwh"; the nearest known key is capacity_kwh`},
		{"        charge_kw: 4\n", "", ":9: member \"Müller\", device \"store\": charge_kw is missing"},
		{"kwh: 10", "kwh: .nan", ":11: member \"Müller\", device \"store\": capacity_kwh must be a number"},
		{"kwh: 10", "kwh: -1", "capacity_kwh must be above 0"},
		{"kwh: 5", "kwh: 11", ":12: member \"Müller\", device \"store\": initial_kwh (11) is above capacity_kwh (10)"},
		{"battery", "batery", "the nearest is battery"},
		{"Zurich", "Zurch", ":3: timezone must be an IANA name"},
		{"01-15", "02-30", ":2: start must be a date"},
		{"version: 1", "version: 2", `:1: this is version "2"`},
		{"version: 1", "version: 1\nstep: 7m", ":2: a calendar needs"},
		{"version: 1", "version: 1\ndays: 99999", ":2: days must be at most 3700"},
		{"version: 1", "version: 1\nstart: 2025-01-16", ":3: start is given twice, first on line 2"},
		{"0.2", "[1, 2, 3, 4, 5]", ":5: tariff: import_per_kwh has 5 values, which does not divide the 96 slots"},
		{"0.2", "{file: absent.csv}", ":5: tariff, import_per_kwh: absent.csv: cannot read the file"},
		{"0.2", "0,2", `:5: tariff: import_per_kwh must be a number, not "0,2"`},
		{"0.2", "[0.2", "not valid YAML"},
		{"0.2", strings.Repeat("[", 50) + strings.Repeat("]", 50), ":5: nesting"},
		{"0.2", "&loop [*loop]", ":5: nesting"},
		{"version: 1", bomb + "version: 1", "over the limit"},
		{"0.2", `{value: 1, except: [{from: "08:05", until: "08:20", value: 2}]}`, ":5: tariff, import_per_kwh: no slot of 15m lies wholly between 08:05 and 08:20"},
		{"0.2", `{value: 1, except: [{from: "23:50", until: "00:10", value: 2}]}`, "no slot of 15m lies wholly between 23:50 and 00:10"},
		{"0.2", "{value: 1, except: [{dates: [15.1.2025], add: 2}]}", `a date must look like 2025-07-08, not "15.1.2025"`},
		{"    devices:", "    terms: [{name: t, type: demand_charg}]\n    devices:", `:8: member "Müller", term "t": unknown type "demand_charg"; the nearest is demand_charge`},
		{"    devices:", "    controller: {type: mpc, ignores: [stor]}\n    devices:", `:8: member "Müller", controller: there is no device or term "stor"; the nearest is store`},
		{"    devices:", "    controller: {type: surplus}\n    devices:", "this rule has nothing to run"},
		{"    devices:", "    terms: [{name: t, type: self_consumption, target: 1, per_kwh: 1}]\n    devices:", "the member generates nothing"},
		{"members:", "grid: {events: [{name: e, type: shift, power_kw: 1}]}\nmembers:", `:6: grid, event "e": a shift needs into_from and into_until`},
		{"members:", "grid: {events: [{name: e, type: cap, power_kw: 1, baseline_kw: 1}]}\nmembers:", "baseline_kw does not apply to a cap event"},
		{"    devices:\n", system("a: [[0.5]], b: [[1]]"), ":9: member \"Müller\", device \"s\": the system is unstable"},
		{"    devices:\n", system("a: [[-1]], b: [[1, 2]]"), "each row of b needs 1 numbers, one for each input"},
		{"    devices:\n", system("a: [[1]], b: [[1]], step: 20m"), "step must divide the scenario's, which is 15m"},
		{"members:", "fleets: [{template: minergie, count: 3}]\nmembers:", ":6: fleet: this needs weather.temperature_c"},
		{"members:", "members:\n  - {name: Müller, devices: [{name: l, type: load, power_kw: 1}]}", ":8: member \"Müller\": the name is taken on line 7"},
	} {
		_, err := build(strings.Replace(sound, c[0], c[1], 1))
		if !input.IsBad(err) || !strings.HasPrefix(err.Error(), "s.yaml:") || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v\nwant %s", err, c[2])
		}
	}
}

func TestEncodingsAndJSON(t *testing.T) {
	var tree map[string]any
	testkit.OK(yaml.Unmarshal([]byte(strings.Replace(sound, "2025-01-15", `"2025-01-15"`, 1)), &tree))
	for _, text := range []string{
		"\ufeff" + strings.ReplaceAll(sound, "\n", "\r\n"), strings.ReplaceAll(sound, "ü", "\xfc"),
		testkit.Must(unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(sound)),
		strings.ReplaceAll(string(testkit.Must(json.MarshalIndent(tree, "", "\t"))), "/", `\/`),
	} {
		if s, err := build(text); err != nil || s.Members[0].Name != "Müller" {
			t.Error(err)
		}
	}
}

func TestSeriesForms(t *testing.T) {
	prices := testkit.Write(t, "p.csv", "time,EUR/MWh\n2021-10-25T22:00Z,100\n2021-10-26T10:00Z,300\n2021-10-26T22:00Z,300\n")
	for form, want := range map[string][3]float64{
		"[1, 2, 3, 4]": {1, 1, 4}, `{value: 1, scale: 2, except: [{from: "23:00", value: 3}]}`: {2, 2, 6}, "{daily: [1, 2, 3, 4], scale: 2}": {2, 2, 8},
		fmt.Sprintf("{file: %q, year: 2021, scale: 2, offset: 1}", prices): {1.2, 1.2, 1.6},
	} {
		s := testkit.Must(build(strings.NewReplacer("0.2", form, "01-15", "10-26").Replace(sound)))
		if got := [3]float64{s.Tariff.Import[0], s.Tariff.Import[24], s.Tariff.Import[99]}; got != want {
			t.Errorf("%s on a day of 25 hours: %v", form, got)
		}
	}
}

func TestExceptionsFollowClockAndCalendar(t *testing.T) {
	// The run is from Saturday to Monday, and the clocks change on its Sunday.
	s := testkit.Must(build(strings.NewReplacer("2025-01-15", "2025-03-29\ndays: 3\nstep: 1h", "0.2",
		`{value: 1, except: [{days: weekdays, from: "22:00", until: "02:00", value: 2}, {dates: [2025-03-30], from: "01:00", until: "04:30", add: 4}]}`).Replace(sound)))
	want := slices.Repeat([]float64{1}, 71)
	want[0], want[1], want[25], want[26], want[69], want[70] = 2, 2, 5, 5, 2, 2
	if !slices.Equal(s.Tariff.Import, want) {
		t.Error(s.Tariff.Import)
	}
}

func TestAWindowThatNeverOpensIsNamed(t *testing.T) {
	warnings := func(dates string) []string {
		return testkit.Must(build(strings.Replace(sound, "0.2", "{value: 1, except: [{dates: ["+dates+"], add: 2}]}", 1))).Warnings
	}
	if w := warnings("2052-01-15"); len(w) != 1 || !strings.Contains(w[0], "never opens from 2025-01-15 to 2025-01-15") {
		t.Error(w)
	}
	if w := warnings("2025-01-15, 2025-02-15"); len(w) != 0 {
		t.Error(w)
	}
}

func TestExportIsCappedWithAWarning(t *testing.T) {
	s := testkit.Must(build(strings.Replace(sound, "0.2", "0.2\n  export_per_kwh: [0.1, 0.3]", 1)))
	if s.Tariff.Export[95] != 0.2 || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "48 slots") {
		t.Error(s.Warnings)
	}
}

func TestFleetsScaleAndKeepTheirHouses(t *testing.T) {
	file := testkit.Must(Open(""))
	few, many := testkit.Must(file.Build(Variant{Houses: 4})), testkit.Must(file.Build(Variant{Houses: 64}))
	text := func(s *Scenario, i int) string { return string(testkit.Must(s.Write(s.Members[i:i+1], filepath.Base))) }
	if text(few, 3) != text(many, 3) || text(few, 2) == text(few, 3) || !strings.Contains(text(many, 64), "peak_kw: 160") || many.Tariff.Quadratic[0] != 0.0625/64 {
		t.Error("a larger community must hold the houses of a smaller, with its farm and its price scaled")
	}
	withPV, withBoth := 0, 0
	for i := range 64 {
		withPV += strings.Count(text(many, i), "type: pv")
		withBoth += strings.Count(text(many, i), "type: pv") * strings.Count(text(many, i), "type: ev")
	}
	if withBoth < 8 || withBoth > 24 {
		t.Errorf("%d of 64 houses have PV and a vehicle, not about a quarter", withBoth)
	}
	if alone := testkit.Must(build(text(many, 7))); withPV != 32 || len(alone.Members) != 1 || alone.Members[0].ConnectionKW != many.Members[7].ConnectionKW {
		t.Errorf("%d houses have PV; a member read back is %+v", withPV, alone.Members)
	}
}

func TestExamplesFitThePublishedSchema(t *testing.T) {
	schema, examples := jsonschema.NewCompiler().MustCompile(testkit.Root("docs", "scenario.schema.json")), testkit.Must(filepath.Glob(testkit.Root("examples", "*.yaml")))
	validate := func(text []byte) error {
		var tree map[string]any
		testkit.OK(yaml.Unmarshal(text, &tree))
		return schema.Validate(testkit.Must(jsonschema.UnmarshalJSON(bytes.NewReader(testkit.Must(json.Marshal(tree))))))
	}
	for _, path := range append(examples, "builtin.yaml") {
		testkit.Must(Load(path))
		if err := validate(testkit.Must(os.ReadFile(path))); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	if validate([]byte(strings.Replace(sound, "charge_kw", "charge", 1))) == nil {
		t.Error("the schema takes an unknown key")
	}
}

func TestEveryKeyIsDocumented(t *testing.T) {
	var manual []byte
	for _, page := range []string{"scenario.md", "files.md", "systems.md", "terms.md", "grid.md"} {
		manual = append(manual, testkit.Must(os.ReadFile(testkit.Root("docs", page)))...)
	}
	all := slices.Concat(scenarioShape, seriesShape)
	for _, types := range []catalogue{deviceTypes, termTypes, controllerTypes} {
		for name, kind := range types {
			all = append(append(all, field{key: name}), kind.shape...)
		}
	}
	for i := 0; i < len(all); i++ {
		if all = append(all, all[i].shape...); !bytes.Contains(manual, []byte("`"+all[i].key+"`")) {
			t.Errorf("%s is not in the docs", all[i].key)
		}
	}
}

func FuzzScenario(f *testing.F) {
	f.Add(sound)
	f.Add(BuiltIn)
	for _, path := range testkit.Must(filepath.Glob(testkit.Root("examples", "*.yaml"))) {
		f.Add(string(testkit.Must(os.ReadFile(path))))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Parse("s.yaml", []byte(strings.ReplaceAll(text, "file", "fi")))
		if err == nil {
			_, err = file.Build(Variant{Days: 1, Houses: min(2, strings.Count(text, "minergie"))})
		}
		if err != nil && !input.IsBad(err) {
			t.Errorf("an error with no line: %v", err)
		}
	})
}
