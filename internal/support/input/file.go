package input

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

const mebibyte = 1 << 20

// MaxFileBytes is the size of the largest file that is read. Files are read whole, so it bounds the memory in use.
const MaxFileBytes = 256 * mebibyte

// ReadFile reads a whole file of at most MaxFileBytes. Any error is an *Error.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer func() { _ = file.Close() }() // nothing was written

	info, err := file.Stat()
	if err == nil && info.Size() > MaxFileBytes {
		return nil, tooLarge(path)
	}

	// A pipe or a device does not tell its size, so the limit also holds while reading.
	data, err := io.ReadAll(io.LimitReader(file, MaxFileBytes+1))
	if err != nil {
		return nil, unreadable(path, err)
	}
	if len(data) > MaxFileBytes {
		return nil, tooLarge(path)
	}
	return data, nil
}

func tooLarge(path string) error {
	return Errorf(path, 0, "the file is larger than the limit of %d MiB", MaxFileBytes/mebibyte)
}

// unreadable reports an error of the operating system, without naming the path twice.
func unreadable(path string, err error) error {
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return Errorf(path, 0, "cannot read the file: %v", err)
}
