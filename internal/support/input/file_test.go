package input

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestReadFileGivesTheBytesUnchanged(t *testing.T) {
	const content = "a\r\n\x00b"
	data, err := ReadFile(testkit.Write(t, "data", content))
	if err != nil || string(data) != content {
		t.Errorf("read %q with the error %v, want %q", data, err, content)
	}
}

func TestReadFileNamesAMissingFileOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent.csv")
	_, err := ReadFile(path)
	wantInputError(t, err, path+": cannot read the file: no such file or directory")
}

func TestReadFileRefusesAFolder(t *testing.T) {
	dir := t.TempDir()
	_, err := ReadFile(dir)
	wantInputError(t, err, dir+": cannot read the file: is a directory")
}

func TestReadFileRefusesAFileOverTheLimit(t *testing.T) {
	path := testkit.Write(t, "sparse", "")
	testkit.OK(os.Truncate(path, MaxFileBytes+1))

	_, err := ReadFile(path)
	wantInputError(t, err, path+": the file is larger than the limit of 256 MiB")
}
