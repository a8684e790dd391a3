package scenario

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// aliasBomb is twelve lines that stand for 10¹² values.
func aliasBomb() string {
	text := "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for level := 1; level < 12; level++ {
		alias := fmt.Sprintf("*a%d, ", level-1)
		text += fmt.Sprintf("a%d: &a%d [%s]\n", level, level, strings.Repeat(alias, 10))
	}
	return text
}

func TestFaultsOfTheText(t *testing.T) {
	checkFaults(t, []fault{
		{"# only a comment\n", ":1: the scenario is empty"},
		{withPrice("[0.2"), "not valid YAML"},
		{sound + "---\nversion: 1\n", ":15: a second YAML document starts here"},
		{withPrice(strings.Repeat("[", 50) + strings.Repeat("]", 50)), ":5: nesting"},
		{withPrice("&loop [*loop]"), ":5: nesting"},
		{aliasBomb() + sound, "over the limit"},
		{soundWith("version: 1", "version: 3"), `:1: this is version "3" of the scenario format; this release reads`},
		{soundWith("version: 1\n", ""), ":1: version is missing"},
	})
}

func TestFaultsOfKeysAndValues(t *testing.T) {
	const store = `member "Müller", device "store": `
	checkFaults(t, []fault{
		{
			soundWith("capacity_kwh", "capacty_kwh"),
			":11: " + store + `unknown key "capacty_kwh"; the nearest known key is capacity_kwh`,
		},
		{soundWith("        charge_kw: 4\n", ""), ":9: " + store + "charge_kw is missing"},
		{soundWith("kwh: 10", "kwh:"), ":11: " + store + "capacity_kwh has no value"},
		{soundWith("kwh: 10", "kwh: .nan"), ":11: " + store + "capacity_kwh must be a number"},
		{soundWith("kwh: 10", "kwh: -1"), "capacity_kwh must be above 0"},
		{soundWith("kwh: 10", "kwh: 0"), "capacity_kwh must be above 0"},
		{soundWith("kwh: 5", "kwh: -1"), "initial_kwh must be at least 0, not -1"},
		{soundWith("kwh: 5", "kwh: 11"), ":12: " + store + "initial_kwh (11) is above capacity_kwh (10)"},
		{sound + "        local_only: 1\n", `local_only must be true or false, not "1"`},
		{soundWith("battery", "batery"), "the nearest is battery"},
		{soundWith("        type: battery\n", ""), ":9: " + store + "a device needs a type"},
		{soundWith("version: 1", "version: 1\nstart: 2025-01-16"), ":3: start is given twice, first on line 2"},
		{withPrice("0,2"), `:5: tariff: import_per_kwh must be a number, not "0,2"`},
		{withTopKeys("billing: perslot"), `:6: unknown billing "perslot"; the nearest is per_slot`},
		{withTopKeys("grid: 5"), `:6: grid: expected keys such as import_kw, found "5"`},
	})
}

func TestFaultsOfTheCalendar(t *testing.T) {
	checkFaults(t, []fault{
		{soundWith("Zurich", "Zurch"), ":3: timezone must be an IANA name"},
		{soundWith("01-15", "02-30"), ":2: start must be a date"},
		{soundWith("version: 1", "version: 1\nstep: 7m"), ":2: a calendar needs"},
		{soundWith("version: 1", "version: 1\nstep: 2h"), ":2: step must be a duration from 5m to 1h"},
		{soundWith("version: 1", "version: 1\ndays: 99999"), ":2: days must be at most 3700"},
		{soundWith("version: 1", "version: 1\ndays: 1.5"), ":2: days must be a whole number"},
	})
}

// soundAsJSON has tabs and escapes, which JSON allows and the YAML parser does not.
func soundAsJSON() string {
	var tree map[string]any
	testkit.OK(yaml.Unmarshal([]byte(withRun(sound, `"2025-01-15"`)), &tree))
	text := string(testkit.Must(json.MarshalIndent(tree, "", "\t")))
	return strings.ReplaceAll(text, "/", `\/`)
}

func TestEncodingsAndJSON(t *testing.T) {
	utf16 := unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	for name, text := range map[string]string{
		"BOM and CRLF": "\ufeff" + strings.ReplaceAll(sound, "\n", "\r\n"),
		"Windows-1252": strings.ReplaceAll(sound, "ü", "\xfc"),
		"UTF-16":       testkit.Must(utf16.NewEncoder().String(sound)),
		"JSON":         soundAsJSON(),
		"closing ---":  sound + "---\n",
	} {
		t.Run(name, func(t *testing.T) {
			got := mustBuild(t, text).Members[0].Name
			if got != "Müller" {
				t.Errorf("the member is named %q, want Müller", got)
			}
		})
	}
}

func TestJSONEscapesOfTwoHalvesGiveOneCharacter(t *testing.T) {
	text := strings.Replace(soundAsJSON(), "Müller", `\ud83c\udfe0 \\/`, 1)
	got := mustBuild(t, text).Members[0].Name
	if got != `🏠 \/` {
		t.Errorf(`the member is named %q, want 🏠 \/`, got)
	}
}

func TestCalendarNeedsNoDataFiles(t *testing.T) {
	text := withRun(withPrice("{file: absent.csv}"), "2025-03-29\ndays: 2\nstep: 30 min")
	calendar, err := testkit.Must(Parse("s.yaml", []byte(text))).Calendar(0)
	if err != nil {
		t.Fatal(err)
	}
	if calendar.Slots() != 48+46 {
		t.Errorf("a day and a day of 23 hours have %d half-hours, want 94", calendar.Slots())
	}
}

func FuzzScenario(f *testing.F) {
	f.Add(sound)
	f.Add(BuiltIn)
	for _, path := range examplePaths() {
		f.Add(string(testkit.Must(os.ReadFile(path))))
	}

	f.Fuzz(func(t *testing.T, text string) {
		// No input may open a file, or take long to build.
		text = strings.ReplaceAll(text, "file", "fi")
		small := Variant{Days: 1, Houses: min(2, strings.Count(text, "minergie")+strings.Count(text, "household"))}

		_, err := build(text, small)
		if err != nil && !input.IsBad(err) {
			t.Errorf("an error with no line: %v", err)
		}
	})
}
