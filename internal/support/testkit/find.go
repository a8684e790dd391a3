package testkit

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Root is a path from the top of the repository.
func Root(parts ...string) string {
	_, thisFile, _, _ := runtime.Caller(0)
	top := filepath.Join(filepath.Dir(thisFile), "..", "..", "..")
	return filepath.Join(top, filepath.Join(parts...))
}

// Shared finds a file of the reference cases and data, which lie beside the repository.
func Shared(t testing.TB, path string) string {
	t.Helper()
	fullPath := Root("..", "shared", path)
	if _, err := os.Stat(fullPath); err != nil {
		skipOrFail(t, "../shared/"+path)
	}
	return fullPath
}

// Tool finds a program on the PATH, or where .ci/run installs it.
func Tool(t testing.TB, name string) string {
	t.Helper()
	candidates := []string{
		name,
		Root("scripts", "node_modules", ".bin", name),
		Root("scripts", ".conda", "bin", name),
		"/usr/sbin/" + name,
	}
	for _, candidate := range candidates {
		path, err := exec.LookPath(candidate)
		if err == nil {
			return path
		}
	}
	skipOrFail(t, name)
	return ""
}

// skipOrFail ends a test that lacks something. In CI it fails, so that no test is left out there unnoticed.
func skipOrFail(t testing.TB, missing string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing", missing)
	}
	t.Skipf("%s is missing; .ci/run shows what the whole suite needs", missing)
}

// Example is the text of a scenario in the folder examples.
func Example(name string) string {
	return string(Must(os.ReadFile(Root("examples", name))))
}
