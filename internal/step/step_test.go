package step

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim"
	"github.com/gridmoot/gridmoot/sim/control"
)

const shop = `version: 2
start: 2025-06-30
timezone: UTC
step: 1h
seed: 3
tariff: {import_per_kwh: 0.3, export_per_kwh: 0.1}
members:
  - name: shop
    devices:
      - {name: base, type: load, power_kw: 2}
      - {name: battery, type: battery, capacity_kwh: 10, initial_kwh: 5, charge_kw: 4, discharge_kw: 4}
`

func newServer() Server {
	return serverOf(testkit.Must(testkit.Must(scenario.Parse("shop.yaml", []byte(shop))).Build(scenario.Variant{})))
}

func serverOf(s *scenario.Scenario) Server {
	live := func(ctx context.Context, episode Episode, controller control.Controller) (*results.Summary, error) {
		recorder, err := sim.Control(ctx, s, sim.Options{
			Protocol:      consensus.Rounds,
			Strategies:    []results.Strategy{},
			ForecastError: 1,
			ForecastSlots: 4,
			Controller:    controller,
			ErrorSeed:     &episode.Seed,
			Out:           episode.Out,
		})
		return &recorder.Summary, err
	}
	return Server{Calendar: s.Calendar, First: Episode{Seed: s.Seed}, Live: live}
}

// converse gives the opening, and then the answer to each line.
func converse(t testing.TB, lines ...string) []string {
	t.Helper()
	var out strings.Builder
	if err := newServer().Serve(t.Context(), strings.NewReader(strings.Join(lines, "\n")+"\n"), &out); err != nil {
		t.Fatal(err)
	}

	answers := strings.Split(strings.TrimSuffix(out.String(), "\n"), "\n")
	if len(answers) != len(lines)+1 {
		t.Fatalf("%d lines have %d answers", len(lines), len(answers)-1)
	}
	return answers
}

const charge = `{"set": {"shop": {"battery": 1}}}`

var badLines = map[string]string{
	``:                                      "the line is empty",
	`set battery 1`:                         "not JSON",
	`{} {}`:                                 "not JSON",
	`[]`:                                    "the line must be an object",
	`null`:                                  "the line must be an object",
	`{"Set": {}}`:                           `unknown key "Set"`,
	`{"set": null}`:                         "set must be an object",
	`{"set": {"shop": 1}}`:                  "each member must be an object",
	`{"set": {"shp": {}}}`:                  `no member "shp"; the nearest is "shop"`,
	`{"set": {"shop": {"batery": 1}}}`:      `no device "batery"; the nearest is "battery"`,
	`{"set": {"shop": {"battery": "1"}}}`:   `must be a number of kW, not "1"`,
	`{"set": {"shop": {"battery": null}}}`:  "must be a number of kW, not null",
	`{"set": {"shop": {"battery": NaN}}}`:   "not JSON",
	`{"set": {"shop": {"battery": 1e999}}}`: "must be a finite number",
	`{"set": {"shop": {}, "shop": {}}}`:     `"shop" is given twice`,
	`{"set": {}, "reset": {}}`:              "not both",
	`{"reset": true}`:                       `reset must be an object, as in {"reset": {"seed": 1}}`,
	`{"reset": {"seed": 1.5}}`:              "seed must be a whole number",
	`{"reset": {"seed": 1e30}}`:             "seed must be a whole number",
	`{"reset": {"sed": 1}}`:                 `unknown key "sed"`,
	`{"reset": {"out": ""}}`:                "out must name a folder",
	`{"reset": {"out": "a\u0000b"}}`:        "mkdir",
	strings.Repeat("[", 100_000):            "not JSON",
}

func TestABadLineIsRefusedAndNoTimePasses(t *testing.T) {
	want := converse(t, charge, charge)[2]
	for line, cause := range badLines {
		answers := converse(t, charge, line, charge)

		var got refusal
		testkit.OK(json.Unmarshal([]byte(answers[2]), &got))
		if !strings.Contains(got.Error, cause) || got.Line != 2 {
			t.Errorf("%.40s is answered with %s, want an error in line 2 with %s", line, answers[2], cause)
		}
		if answers[3] != want {
			t.Errorf("%.40s has changed the run", line)
		}
	}
}

func TestLinesMayComeFromWindows(t *testing.T) {
	if converse(t, "\uFEFF"+charge+"\r")[1] != converse(t, charge)[1] {
		t.Error("a byte order mark or a carriage return changes the answer")
	}
}

func TestAResetStartsAgainWithItsSeed(t *testing.T) {
	answers := converse(t, charge,
		`{"reset": {"seed": 4}}`, charge,
		`{"reset": {}}`, charge,
		`{"reset": {"seed": 3.0}}`, charge)
	if answers[3] == answers[1] || !strings.Contains(answers[2], `"seed":4`) {
		t.Error("a new seed gives the same slot")
	}
	if answers[4] != answers[2] || answers[5] != answers[3] {
		t.Error("a reset with no seed does not keep the last one")
	}
	if answers[6] != answers[0] || answers[7] != answers[1] {
		t.Error("the first seed does not give the first run again")
	}
}

func TestOnlyTheLastSlotIsDoneAndThenOnlyAResetGoesOn(t *testing.T) {
	out := t.TempDir()
	lines := []string{`{"reset": {"out": ` + string(testkit.Must(json.Marshal(out))) + `}}`}
	for range 25 {
		lines = append(lines, "{}")
	}
	answers := converse(t, append(lines, `{"reset": {}}`)...)

	for slot, answer := range answers[2:26] {
		isDone := strings.Contains(answer, `"done":true`)
		if isDone != (slot == 23) || isDone != strings.Contains(answer, `"summary"`) {
			t.Errorf("slot %d is answered with %.200s", slot, answer)
		}
	}
	if !strings.Contains(answers[26], "the run is over") || answers[27] != answers[0] {
		t.Errorf("after the end come %s and %.100s", answers[26], answers[27])
	}
	if len(testkit.Must(filepath.Glob(filepath.Join(out, "actual.csv")))) != 1 {
		t.Error("no results are written")
	}
}

func TestAnInterruptEndsTheWaitForALine(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	silence, keepOpen := io.Pipe()
	answers, out := io.Pipe()
	go func() {
		testkit.Must(bufio.NewReader(answers).ReadString('\n'))
		interrupt()
	}()

	if err := newServer().Serve(ctx, silence, out); !errors.Is(err, context.Canceled) {
		t.Errorf("the session ends with %v", err)
	}
	testkit.OK(keepOpen.Close())
}

func TestALongLineIsDroppedWhole(t *testing.T) {
	reader := bufio.NewReaderSize(strings.NewReader(strings.Repeat("x", 100)+"\nshort"), 16)
	for _, want := range []line{{isTooLong: true}, {text: "short"}} {
		got := testkit.Must(readLine(reader, 50))
		if got != want {
			t.Errorf("the line is %+v, want %+v", got, want)
		}
	}
	if _, err := readLine(reader, 50); !errors.Is(err, io.EOF) {
		t.Errorf("after the last line comes %v, want EOF", err)
	}
}

// FuzzRequest holds the parser against the standard library's.
func FuzzRequest(f *testing.F) {
	f.Add(charge)
	f.Add(`{"reset": {"seed": -4, "out": "results"}}`)
	for line := range badLines {
		f.Add(line[:min(len(line), 100)])
	}

	f.Fuzz(func(t *testing.T, line string) {
		got, err := parseRequest(line)
		var want struct{ Set control.Setpoints }
		if err != nil || json.Unmarshal([]byte(line), &want) != nil {
			return
		}
		for member, devices := range want.Set {
			for device, kW := range devices {
				// The two differ in what they make of bytes that are no text.
				isText := !strings.ContainsRune(member+device, '\uFFFD')
				if isText && got.set[member][device] != kW {
					t.Errorf("%q/%q is %v, want %v", member, device, got.set[member][device], kW)
				}
			}
		}
	})
}
