package series

import "testing"

func TestRowsBelowTheHeaderDoNotHideIt(t *testing.T) {
	for _, between := range []string{"Summe;3;7", "Januar 2025;3,5;7", ";3,5;7", "15.01.2025 09:00"} {
		text := lines("Ende;Bezug kW;Abgabe kW", between, "15.01.2025 10:00;1;3", "15.01.2025 11:00;2;4")
		s := mustRead(t, text, Options{Timezone: "UTC", Column: "Bezug"})
		checkValues(t, s, "15T09:00 1, 15T10:00 2")
	}
}

func TestMetersNumbersStayTheHeader(t *testing.T) {
	text := lines("Date,of download", ",101,102", "2025-01-15 10:00,1,3", "2025-01-15 11:00,2,4")
	s := mustRead(t, text, Options{Timezone: "UTC", Column: "102", Unit: "kW"})
	checkValues(t, s, "15T10:00 3, 15T11:00 4")
}

func TestMoreKindsOfTotal(t *testing.T) {
	totals := []string{"15.01.2025 12:00;3;Summe", "15.01.2025-16.01.2025;3", "15/01/2025 to 16/01/2025;3"}
	for _, total := range totals {
		s := mustRead(t, lines("Zeit;kWh;", "15.01.2025 10:00;1;", "15.01.2025 11:00;2;", total), inUTC)
		checkValues(t, s, "15T10:00 1, 15T11:00 2")
		checkWarning(t, s, totalsLeftOut)
	}

	text := lines("Datum;Stunde;kWh", "15.01.2025;0;1", "15.01.2025;1;2", "15.01.2025;Total;3")
	checkValues(t, mustRead(t, text, inUTC), "15T00:00 1, 15T01:00 2")
}

func TestDateOnlyInTheFirstRowOfItsDay(t *testing.T) {
	text := lines("Datum;Zeit;kW", "15.01.2025;22:00;1", ";23:00;2", "16.01.2025;00:00;3", ";01:00;4")
	checkValues(t, mustRead(t, text, inUTC), "15T22:00 1, 15T23:00 2, 16T00:00 3, 16T01:00 4")
}

func TestDatesThatASpreadsheetSwapped(t *testing.T) {
	text := lines("time,kW", "2025-12-02 22:00,1", "2025-12-02 23:00,2", "13/02/2025 00:00,3", "13/02/2025 01:00,4")
	checkWarning(t, mustRead(t, text, inUTC), "swapped day and month")
}
