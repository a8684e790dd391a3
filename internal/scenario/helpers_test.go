package scenario

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// sound is a valid scenario that tests edit. Their expected messages count on its lines.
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

const mildWeather = "weather: {temperature_c: 5, irradiance_w_m2: 400, wind_m_s: 6}\n"

// soundWith replaces the first old in the sound scenario.
func soundWith(old, replacement string) string {
	return strings.Replace(sound, old, replacement, 1)
}

// withPrice puts the import price on line 5.
func withPrice(series string) string {
	return soundWith("0.2", series)
}

// withTopKeys puts keys on line 6.
func withTopKeys(keys string) string {
	return soundWith("members:", keys+"\nmembers:")
}

// withMemberKeys puts keys of Müller's on line 8.
func withMemberKeys(keys string) string {
	return soundWith("    devices:", "    "+keys+"\n    devices:")
}

// withDevice gives Müller a first device, named d, on line 9. It also adds weather.
func withDevice(keys string) string {
	return soundWith("    devices:\n", "    devices:\n      - {name: d, "+keys+"}\n") + mildWeather
}

// withRun changes the start of a scenario, and may add keys such as days.
func withRun(text, startAndKeys string) string {
	return strings.Replace(text, "2025-01-15", startAndKeys, 1)
}

func build(text string, v Variant) (*Scenario, error) {
	f, err := Parse("s.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return f.Build(v)
}

func mustBuild(t *testing.T, text string) *Scenario {
	t.Helper()
	return mustBuildVariant(t, text, Variant{})
}

func mustBuildVariant(t *testing.T, text string, v Variant) *Scenario {
	t.Helper()
	s, err := build(text, v)
	if err != nil {
		t.Fatalf("the scenario is refused: %v", err)
	}
	return s
}

// firstDevice is the device of withDevice, as its own type.
func firstDevice[Device planner.Device](t *testing.T, keys string) Device {
	t.Helper()
	return mustBuild(t, withDevice(keys)).Members[0].Devices[0].(Device)
}

// memberText is a scenario with only one of s's members.
func memberText(s *Scenario, member int) string {
	return string(testkit.Must(s.Write(s.Members[member:member+1], filepath.Base)))
}

// fault is a scenario, and a part of the message that refuses it.
type fault struct {
	text string
	want string
}

func checkFaults(t *testing.T, faults []fault) {
	t.Helper()
	for _, f := range faults {
		_, err := build(f.text, Variant{})
		if !input.IsBad(err) || !strings.HasPrefix(err.Error(), "s.yaml:") || !strings.Contains(err.Error(), f.want) {
			t.Errorf("the error is %v\nwant a fault in s.yaml with %s", err, f.want)
		}
	}
}

func checkOneWarning(t *testing.T, s *Scenario, want string) {
	t.Helper()
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], want) {
		t.Errorf("the warnings are %q, want one with %q", s.Warnings, want)
	}
}

func checkNear(t *testing.T, what string, got, want float64) {
	t.Helper()
	testkit.Near(t, what, got, want, 1e-9)
}

func examplePaths() []string {
	return testkit.Must(filepath.Glob(testkit.Root("examples", "*.yaml")))
}
