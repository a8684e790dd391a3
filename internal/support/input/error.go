package input

import (
	"errors"
	"fmt"
)

// Error is a fault in what the user gave.
type Error struct {
	// File is empty for a fault on the command line.
	File string
	// Line counts from 1. It is 0 when the fault is not in any one line.
	Line  int
	Cause string
}

func (e *Error) Error() string {
	if e.File == "" {
		return e.Cause
	}
	if e.Line == 0 {
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

// Errorf makes an *Error.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// IsBad tells whether err is, or wraps, a fault in the user's input.
func IsBad(err error) bool {
	var inputErr *Error
	return errors.As(err, &inputErr)
}
