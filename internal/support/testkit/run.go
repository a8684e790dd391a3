package testkit

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Write makes a file in a fresh temporary folder, and gives its path.
func Write(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Output runs a program that must succeed, and gives its standard output.
func Output(t testing.TB, program string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stderr = &stderr

	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", program, err, stdout, stderr.Bytes())
	}
	return string(stdout)
}
