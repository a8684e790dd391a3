package input

import (
	"errors"
	"fmt"
	"testing"
)

func TestErrorNamesAsMuchOfThePlaceAsIsKnown(t *testing.T) {
	tests := []struct {
		file string
		line int
		want string
	}{
		{file: "a.yaml", line: 7, want: "a.yaml:7: 3 is too many"},
		{file: "a.yaml", want: "a.yaml: 3 is too many"},
		{want: "3 is too many"},
	}
	for _, test := range tests {
		got := Errorf(test.file, test.line, "%d is too many", 3).Error()
		if got != test.want {
			t.Errorf("file %q, line %d: got %q, want %q", test.file, test.line, got, test.want)
		}
	}
}

func TestIsBadTellsInputErrorsFromOthers(t *testing.T) {
	wrapped := fmt.Errorf("loading: %w", Errorf("a.yaml", 1, "wrong"))
	if !IsBad(wrapped) {
		t.Error("a wrapped input error does not count as bad input")
	}
	if IsBad(errors.New("the disk is full")) {
		t.Error("an ordinary error counts as bad input")
	}
}

// wantInputError checks that err is bad input with exactly the given message.
func wantInputError(t *testing.T, err error, want string) {
	t.Helper()
	if !IsBad(err) || err.Error() != want {
		t.Errorf("got the error %v, want the input error %q", err, want)
	}
}
