package main

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// TestMain lets the test binary stand in for gridmoot, so that each command is a real process.
func TestMain(m *testing.M) {
	if os.Getenv("AS_GRIDMOOT") != "" {
		os.Exit(execute(append([]string{"gridmoot"}, os.Args[1:]...), os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

func process(ctx context.Context, args ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, testkit.Must(os.Executable()), args...)
	command.Env = append(os.Environ(), "AS_GRIDMOOT=1")
	return command
}

// gridmoot runs a command that must end with a code, and gives all that it printed.
func gridmoot(t *testing.T, code int, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := process(t.Context(), args...)
	command.Stdout, command.Stderr = &stdout, &stderr
	if _ = command.Run(); command.ProcessState.ExitCode() != code {
		t.Fatalf("gridmoot %v ended with %v, want %d\n%s%s", args, command.ProcessState, code, stdout.Bytes(), stderr.Bytes())
	}
	return stdout.String() + stderr.String()
}

func says(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in:\n%.2000s", phrase, text)
		}
	}
}

func slurp(parts ...string) string { return string(testkit.Must(os.ReadFile(filepath.Join(parts...)))) }

func summary(dir string) (s results.Summary) {
	testkit.OK(json.Unmarshal([]byte(slurp(dir, "summary.json")), &s))
	return s
}

// hourly is the built-in community, small and quick.
func hourly(t *testing.T, changes ...string) string {
	return testkit.Write(t, "hourly.yaml", strings.NewReplacer(append(changes, "step: 15m", "step: 1h", "count: 8", "count: 3")...).Replace(scenario.BuiltIn))
}
