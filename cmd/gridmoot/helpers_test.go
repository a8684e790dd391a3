package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// TestMain puts the test binary on the path as gridmoot, so that each command is a real process.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){programName: main})
}

// process is a gridmoot command that has not been started.
func process(ctx context.Context, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, programName, args...)
}

// gridmoot runs a command that must end with an exit code, and returns all that it printed.
func gridmoot(t *testing.T, wantCode int, args ...string) string {
	t.Helper()

	var stdout, stderr bytes.Buffer
	cmd := process(t.Context(), args...)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	err := cmd.Run()

	output := stdout.String() + stderr.String()
	if cmd.ProcessState.ExitCode() != wantCode {
		t.Fatalf("gridmoot %v ended with %v, want exit code %d\n%s", args, err, wantCode, output)
	}
	return output
}

func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is not in:\n%.2000s", phrase, text)
		}
	}
}

func readFile(pathParts ...string) string {
	return string(testkit.Must(os.ReadFile(filepath.Join(pathParts...))))
}

func readSummary(dir string) results.Summary {
	var summary results.Summary
	testkit.OK(json.Unmarshal([]byte(readFile(dir, results.SummaryFile)), &summary))
	return summary
}

func loopback(port int) string {
	return fmt.Sprint("127.0.0.1:", port)
}

// fetch returns the body of a page.
func fetch(t testing.TB, url string) string {
	t.Helper()

	request := testkit.Must(http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil))
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	return string(testkit.Must(io.ReadAll(response.Body)))
}

// hourlyText is the built-in community made small and quick: three houses and the windmill, by the hour. changes are
// pairs of old and new text, which go before those two.
func hourlyText(changes ...string) string {
	changes = append(changes, "step: 15m", "step: 1h", "count: 8", "count: 3")
	return strings.NewReplacer(changes...).Replace(testkit.Example("minergie.yaml"))
}

// hourlyFile writes hourlyText to a file, and returns its path.
func hourlyFile(t *testing.T, changes ...string) string {
	return testkit.Write(t, "hourly.yaml", hourlyText(changes...))
}
