package series

import (
	"testing"
	"time"
)

var inUTC = Options{Timezone: "UTC"}

func TestRoleOfHeader(t *testing.T) {
	headers := map[role][]string{
		endRole: {
			"Einde van het interval", "Ende von Intervall", "End of period (from meter)", "ToDate", "Time (to)",
			"Time to (UTC)", "Até", "Viertelstundenende", "Tijd t/m", "Stop time",
		},
		startRole: {"Van (datum)", "Datum van", "FromDate", "Datum von Zeit"},
		noRole:    {"Tijdstip van meting", "Time (rounded to 15 min)", "Sendezeit", "Zeit von bis"},
	}
	for want, all := range headers {
		for _, header := range all {
			got := roleOf(header)
			if got != want {
				t.Errorf("%q has the role %d, want %d", header, got, want)
			}
		}
	}
}

func TestNoteSaysThatStampsAreEnds(t *testing.T) {
	table := lines("time,kW", "2025-01-15 10:00,1", "2025-01-15 11:00,2")
	s := mustRead(t, "Times are hour ending\n"+table, inUTC)
	checkValues(t, s, "15T09:00 1, 15T10:00 2")
	checkWarning(t, s, "set stamps")

	s = mustRead(t, "End of period: 2025-01-16\n"+table, inUTC)
	checkValues(t, s, "15T10:00 1, 15T11:00 2")
}

func TestLastSecondOfFiveMinutes(t *testing.T) {
	s := mustRead(t, lines("time,kW", "2025-01-15 10:04:59,1", "2025-01-15 10:09:59,2"), inUTC)
	checkValues(t, s, "15T10:00 1, 15T10:05 2")
}

func TestUTCClockUnderALocalDateIsNotUsed(t *testing.T) {
	text := lines("Date,Time (local),Time (UTC),kW", "2025-01-15,00:00,23:00,1", "2025-01-15,01:00,00:00,2")
	checkValues(t, mustRead(t, text, Options{Timezone: "Europe/Vienna"}), "14T23:00 1, 15T00:00 2")
}

func TestUnnamedZoneBesideLocalTime(t *testing.T) {
	text := lines("Timestamp,Local time,kW",
		"2025-01-15 10:00,2025-01-15 11:00,1", "2025-01-15 11:00,2025-01-15 12:00,2")
	checkWarning(t, mustRead(t, text, Options{Timezone: "Europe/Vienna"}), "set timezone to UTC")

	s := mustRead(t, text, inUTC)
	if len(s.Warnings) > 0 {
		t.Errorf("the warnings are %q, want none", s.Warnings)
	}
}

func TestLocalTimeBesideUTCShowsEnds(t *testing.T) {
	midnight := time.Date(2025, 7, 15, 0, 0, 0, 0, madrid)
	text := "UTC,Local time,kW\n"
	for hour := range hoursPerDay {
		end := midnight.Add(time.Duration(hour+1) * time.Hour)
		text += end.UTC().Format(time.DateTime) + "," + end.Format(time.DateTime) + ",1\n"
	}
	s := mustRead(t, text, Options{})
	checkWarning(t, s, "set stamps")
	if !s.Intervals[0].Start.Equal(midnight) {
		t.Errorf("the series starts at %v, want %v", s.Intervals[0].Start, midnight)
	}
}
