package main

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/tidwall/gjson"
	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// withoutJSON are the commands that have no --json, each with its reason.
var withoutJSON = map[string]string{
	"agent":      "a service, with --log-format json",
	"operate":    "a service, with --log-format json",
	"chain":      "a server",
	"dashboard":  "a server",
	"step":       "it speaks JSON lines by itself",
	"help":       "it is for people",
	"completion": "it prints a shell's script",
}

func TestEveryCommandHasJSONOrAReasonNotTo(t *testing.T) {
	manual := readFile(testkit.Root("docs", "scripting.md"))
	for path, cmd := range commandsByPath(rootCommand(), programName) {
		if cmd.action == nil {
			continue
		}
		name := strings.TrimPrefix(path, programName+" ")
		hasJSON := slices.ContainsFunc(cmd.flags, func(f cli.Flag) bool { return f.Names()[0] == "json" })
		if hasJSON == (withoutJSON[name] != "") {
			t.Errorf("%s must either list jsonFlag(), or have a reason in withoutJSON", path)
		}
		if !strings.Contains(manual, "`"+name+"`") {
			t.Errorf("docs/scripting.md does not say what %s prints", path)
		}
	}
}

func TestRecordsKeepTextApartFromNumbers(t *testing.T) {
	table := [][]string{{"name", "kw", "lived"}, {"12", "1.50", "true"}, {"", "NaN", ""}}
	got := string(testkit.Must(json.Marshal(recordsOf(table, "name"))))
	want := `[{"kw":1.50,"lived":true,"name":"12"},{"kw":null,"lived":null,"name":null}]`
	if got != want {
		t.Errorf("the records are %s, want %s", got, want)
	}
}

var (
	snakeCase = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)
	// An address has 40 hex digits, and a private key 64. So has a study's fingerprint.
	privateKey = regexp.MustCompile(`[0-9a-fA-F]{64}`)
)

func scriptJSON(ts *testscript.TestScript, args []string) {
	text := ts.ReadFile("stdout")
	if !json.Valid([]byte(text)) || gjson.Get(text, "version").Int() < 1 {
		ts.Fatalf("stdout is not one JSON document with a version")
	}
	checkKeys(ts, gjson.Parse(text))

	for pair := range slices.Chunk(args, 2) {
		got := gjson.Get(text, pair[0])
		if strings.Trim(got.Raw, `"`) != pair[1] {
			ts.Fatalf("%s is %s, want %s", pair[0], got.Raw, pair[1])
		}
	}
}

func checkKeys(ts *testscript.TestScript, parent gjson.Result) {
	for key, value := range parent.ForEach {
		if parent.IsObject() && !snakeCase.MatchString(key.Str) {
			ts.Fatalf("the key %q is not in snake_case", key.Str)
		}
		if key.Str != "fingerprint" && privateKey.MatchString(value.Str) {
			ts.Fatalf("%s may be a private key", key.Str)
		}
		if value.Type == gjson.JSON {
			checkKeys(ts, value)
		}
	}
}
