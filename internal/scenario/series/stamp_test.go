package series

import (
	"testing"
	"time"
)

func TestSpellingsOfOneInstant(t *testing.T) {
	want := time.Date(2025, time.March, 15, 13, 30, 0, 0, time.UTC)
	for _, text := range []string{
		"2025-03-15 13:30",
		"2025/3/15 13.30",
		"2025-03-15T13:30:00.000Z",
		"2025-03-15T10:00-03:30",
		"2025-03-15 14:30 (CET)",
		"2025-03-15 - 13:30",
		"15.03.25 13:30 Uhr",
		"3/15/2025 1:30 PM",
		"15. März 2025 13h30",
		"March 15, 2025 13:30",
		"20250315:1330",
		"20250315T133000Z",
		"1742045400",
		"1742045400000",
	} {
		written, ok := parseSpan(text)
		wall, _ := written.from.wallTime(monthFirst)
		got := atOffset(wall, written.from.offsetSeconds)
		if !ok || written.hasEnd || !got.Equal(want) {
			t.Errorf("%q is read as %v (%t), want %v", text, got, ok, want)
		}
	}
}

func TestWhatIsNoStamp(t *testing.T) {
	for _, text := range []string{
		"1500.5",
		"1.234.567",
		"1850-01-15",
		"2025-13-13",
		"15 Foo 2025",
		"2025-01-15 24:01",
		"2025-01-15 13:60",
		"2025-01-15 13:00+15:00",
		"2025-01-15 13:00 - soon",
	} {
		written, ok := parseSpan(text)
		if ok {
			t.Errorf("%q is read as %+v", text, written)
		}
	}
}

func TestYearsOfTwoDigitsRunFrom1970(t *testing.T) {
	for text, want := range map[string]int{"70": 1970, "99": 1999, "00": 2000, "69": 2069} {
		got := fullYear(text)
		if got != want {
			t.Errorf("the year %s is %d, want %d", text, got, want)
		}
	}
}

func FuzzStamp(f *testing.F) {
	f.Add("2025-03-15T13:30:00+01:00 - 14:00")
	f.Add("15. März 25 1:30 PM")
	f.Fuzz(func(t *testing.T, text string) {
		written, ok := parseSpan(text)
		if ok && (written.from.year < minYear || written.from.year > maxYear || written.from.clock < 0) {
			t.Errorf("%q is read as %+v", text, written)
		}
	})
}

func TestAClockRangeWithNoSpacesIsNoOffset(t *testing.T) {
	for _, text := range []string{"21.01.2025 08:00-08:15", "1/21/2025 23:45–24:00"} {
		written, ok := newStampReader().span(text)
		if !ok || !written.hasEnd || written.until.clock-written.from.clock != 15*time.Minute {
			t.Errorf("%q is read as %+v (%t)", text, written, ok)
		}
	}
}
