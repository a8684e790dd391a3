package series

import (
	"fmt"
	"testing"
	"time"
)

func TestMoreSpellingsOfTime(t *testing.T) {
	files := [][]string{
		{"YEAR,MO,DY,HR,kW", "2025,1,15,0,1", "2025,1,15,1,2"},
		{"Year,Month,Day type,Day,Hour,kW", "2025,1,3,15,0,1", "2025,1,3,15,1,2"},
		{"Year,Month,Day of month,Hour of day,kW", "2025,1,15,0,1", "2025,1,15,1,2"},
		{"Year,Month,Day,Hour,Min load,kW", "2025,1,15,0,12,1", "2025,1,15,1,11,2"},
		{"Année,Mois,Jour civil,Heure locale,kW", "2025,1,15,0,1", "2025,1,15,1,2"},
		{"Date,Hour,kW", "2025-01-15,00 - 01,1", "2025-01-15,01 - 02,2"},
		{"Date,Heure,kW", "2025-01-15,00h00,1", "2025-01-15,01h00,2"},
		{"Date,Time,kW", "2025-01-15,00:00 – 01:00,1", "2025-01-15,01:00 – 02:00,2"},
		{"Date,Time,kW", "2025-01-15,01:00+01:00,1", "2025-01-15,02:00+01:00,2"},
		{"Date,Time,kW", "20250115,0000,1", "20250115,0100,2"},
		{"Data,Ora,kW", "15/01/2025,00.00.00,1", "15/01/2025,01.00.00,2"},
		{"published,time,kW", "2025-01-14 13:00,2025-01-15 00:00,1", "2025-01-14 13:01,2025-01-15 01:00,2"},
		{"Date,kW", "Wed 15/01/2025 00:00,1", "Wed 15/01/2025 01:00,2"},
	}
	for _, rows := range files {
		t.Run(rows[1], func(t *testing.T) {
			s := mustRead(t, lines(rows...), Options{Timezone: "UTC", Column: "kW"})
			checkValues(t, s, "15T00:00 1, 15T01:00 2")
		})
	}
}

func TestHourEndingFromZero(t *testing.T) {
	text := lines("Date,Hour ending,kW", "2025-01-15,0,1", "2025-01-15,1,2")
	checkValues(t, mustRead(t, text, inUTC), "14T23:00 1, 15T00:00 2")
}

func TestMinutesBesideADateAndAnHour(t *testing.T) {
	text := lines("Date,Hour,Minute,kW", "2025-01-15,9,30,1", "2025-01-15,10,0,2", "2025-01-15,10,30,3")
	checkValues(t, mustRead(t, text, inUTC), "15T09:30 1, 15T10:00 2, 15T10:30 3")
}

func TestMoreLabelsOfADay(t *testing.T) {
	midnight := time.Date(2025, 1, 15, 0, 0, 0, 0, time.UTC)
	for _, spelling := range []string{"3:04 PM", "kWh 15:04", "15h04", "15.04", "1504", "15h", "15. Stunde"} {
		header := "Date"
		row := "2025-01-15"
		for hour := range hoursPerDay {
			header += ";" + midnight.Add(time.Duration(hour)*time.Hour).Format(spelling)
			row += fmt.Sprintf(";%d", valueAt(hour))
		}
		s := mustRead(t, lines(header, row), Options{Timezone: "UTC", Unit: "kW"})
		if len(s.Intervals) != hoursPerDay || !s.Intervals[0].Start.Equal(midnight) {
			t.Errorf("labels such as %q give %v", spelling, s.Intervals)
		}
	}
}

func TestRangesThatNameTheirLastDay(t *testing.T) {
	days := lines("From,To,kWh", "2025-01-15,2025-01-15,24", "2025-01-16,2025-01-16,48")
	checkValues(t, mustRead(t, days, inUTC), "15T00:00 1, 16T00:00 2")

	months := lines("From,To,kWh", "01.01.2025,31.01.2025,744", "01.02.2025,28.02.2025,1344")
	checkValues(t, mustRead(t, months, inUTC), "01T00:00 1, 01T00:00 2")
}

func TestRepeatedHourWithLetters(t *testing.T) {
	text := lines("Datum;Zeit;kW",
		"27.10.2024;01:00;1", "27.10.2024;2A:00;2", "27.10.2024;2B:00;3", "27.10.2024;03:00;4")
	s := mustRead(t, text, Options{Timezone: "Europe/Vienna"})
	checkValues(t, s, "26T23:00 1, 27T00:00 2, 27T01:00 3, 27T02:00 4")
}
