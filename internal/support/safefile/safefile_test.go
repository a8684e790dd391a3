package safefile

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestWriteReplacesAFileAndTidiesUpAfterAKill(t *testing.T) {
	path := testkit.Write(t, "state", "old")
	dir := filepath.Dir(path)
	abandoned := filepath.Join(dir, ".state.1.new")
	underWay := filepath.Join(dir, ".state.2.new")
	testkit.OK(os.WriteFile(abandoned, nil, 0o600))
	testkit.OK(os.WriteFile(underWay, nil, 0o600))
	testkit.OK(os.Chtimes(abandoned, time.Time{}, time.Now().Add(-time.Hour)))

	testkit.OK(Write(path, []byte("new"), 0o644))

	entries := testkit.Must(os.ReadDir(dir))
	if string(testkit.Must(os.ReadFile(path))) != "new" || len(entries) != 2 || entries[0].Name() != ".state.2.new" {
		t.Errorf("the folder holds %v, want the new file and another process's", entries)
	}
}

func TestFailedWriteLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	taken := filepath.Join(dir, "folder")
	testkit.OK(os.Mkdir(taken, 0o700))

	if Write(taken, []byte("new"), 0o600) == nil || len(testkit.Must(os.ReadDir(dir))) != 1 {
		t.Error("a folder was replaced, or a temporary file was left")
	}
}
