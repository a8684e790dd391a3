// Package safefile replaces a file so that a reader, or a process that starts after a crash, finds either the old
// content or the new.
package safefile

import (
	"errors"
	"os"
	"path/filepath"
	"time"
)

// abandonedAfter is the age at which a temporary file must have been left by a process that was killed.
const abandonedAfter = time.Minute

// Write is os.WriteFile in one step. Several processes may write the same file at once.
func Write(path string, data []byte, mode os.FileMode) error {
	dir, name := filepath.Dir(path), "."+filepath.Base(path)+".*.new"
	removeAbandoned(dir, name)
	temporary, err := os.CreateTemp(dir, name)
	if err != nil {
		return err
	}

	_, writeErr := temporary.Write(data)
	err = errors.Join(writeErr, temporary.Chmod(mode), temporary.Sync(), temporary.Close())
	if err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temporary.Name()))
	}
	return nil
}

// removeAbandoned only tidies up, so it ignores errors.
func removeAbandoned(dir, pattern string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		isTemporary, _ := filepath.Match(pattern, entry.Name())
		if !isTemporary {
			continue
		}
		info, err := entry.Info()
		if err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
