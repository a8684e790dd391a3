package series

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// lines joins the rows of a file.
func lines(rows ...string) string {
	return strings.Join(rows, "\n") + "\n"
}

func readText(text string, o Options) (*Series, error) {
	sheet, err := Parse("f.csv", []byte(text))
	if err != nil {
		return nil, err
	}
	return sheet.Series(o)
}

func mustRead(t *testing.T, text string, o Options) *Series {
	t.Helper()
	s, err := readText(text, o)
	if err != nil {
		t.Fatalf("cannot read the file: %v", err)
	}
	return s
}

// checkValues compares each interval's start and value with a list such as
// "15T13:00 1.5, 15T14:00 2". A start is the day of the month and the time, in UTC.
func checkValues(t *testing.T, s *Series, want string) {
	t.Helper()
	var rows []string
	for _, v := range s.Intervals {
		rows = append(rows, fmt.Sprintf("%s %.6g", v.Start.UTC().Format("02T15:04"), v.Value))
	}
	got := strings.Join(rows, ", ")
	if got != want {
		t.Errorf("the values are\n%s, want\n%s", got, want)
	}
}

// checkFault expects a fault in the user's file, whose message holds want.
func checkFault(t *testing.T, err error, want string) {
	t.Helper()
	if !input.IsBad(err) || !strings.HasPrefix(err.Error(), "f.csv:") || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want a fault in f.csv with %q", err, want)
	}
}

// readMeter takes stamps with no zone to be in Brussels.
func readMeter(text string, columns MeterColumns) (*Meter, error) {
	sheet, err := Parse("f.csv", []byte(text))
	if err != nil {
		return nil, err
	}
	return sheet.Meter(Options{Home: "Europe/Brussels"}, columns)
}

func mustReadMeter(t *testing.T, text string, columns MeterColumns) *Meter {
	t.Helper()
	meter, err := readMeter(text, columns)
	if err != nil {
		t.Fatalf("cannot read the meter: %v", err)
	}
	return meter
}

// checkWarning expects one warning, which holds want.
func checkWarning(t *testing.T, s *Series, want string) {
	t.Helper()
	if len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], want) {
		t.Errorf("the warnings are %q, want one with %q", s.Warnings, want)
	}
}
