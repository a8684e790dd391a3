// Package testkit finds what tests need from outside the module. What is missing
// skips the test, or fails it when CI is true.
package testkit

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Root is a path from the top of the repository.
func Root(parts ...string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(file), "..", "..", ".."}, parts...)...)
}

func lacking(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing", what)
	}
	t.Skipf("%s is missing; .ci/run shows what the whole suite needs", what)
}

// Shared is a file of the reference cases and data, which lie beside the repository.
func Shared(t testing.TB, path string) string {
	t.Helper()
	full := Root("..", "shared", path)
	if _, err := os.Stat(full); err != nil {
		lacking(t, "../shared/"+path)
	}
	return full
}

// Tool finds a program on the path, or where .ci/run installs it.
func Tool(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, Root("scripts", "node_modules", ".bin", name), Root("scripts", ".conda", "bin", name), "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	lacking(t, name)
	return ""
}

// Write makes a file in a fresh folder.
func Write(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Output runs a program that must succeed.
func Output(t testing.TB, program string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", program, err, out, stderr.Bytes())
	}
	return string(out)
}
