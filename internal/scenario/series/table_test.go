package series

import (
	"fmt"
	"strings"
	"testing"
)

func TestFormsThatSpreadsheetsLeave(t *testing.T) {
	files := map[string]string{
		"columns in reverse": lines(
			"Zähler [W];time;date", "1500.5;00:00;15.01.2025", "250;00:30;15.01.2025", "12000;01:00;15.01.2025"),
		"units in the cells": plainFileWith(" [W]", "", "1500.5", "1.5005 kW", "250", "250 W", "12000", "12 kW"),
		"a column of units": plainFileWith(" [W]", ",Einheit", "1500.5", "1500.5,W", "250", "0.25,kW",
			"12000", "12000,W"),
		"wide characters":     plainFileWith("[W]", "（W）", "250", "２５０"),
		"a cell of two lines": plainFileWith("[W]\n", "[W],note\n", "250\n", "250,\"first line\nsecond line\"\n"),
		"a unit in two words": plainFileWith("[W]", "K W", "1500.5", "1.5005", "250", "0.25", "12000", "12"),
		"a code fence":        "```csv\n" + plainFile + "```\n",
		"a stray quote":       "\"Meter export\n" + plainFile,
		"a bar in a name": plainFileWith("[W]\n", "[W],area\n", ",250", ",250,BZN|CH", ".5",
			".5,BZN|CH", "12000", "12000,BZN|CH"),
		"serial dates": lines("time,Zähler [W]", "45672,1500.5", "45672.02083,250", "45672.04167,12000"),
		"a download's time": lines("downloaded,time,Zähler [W]",
			"2025-02-01 09:00,2025-01-15 00:00,1500.5",
			"2025-02-01 09:00,2025-01-15 00:30,250",
			"2025-02-01 09:00,2025-01-15 01:00,12000"),
		"names far above": plainFileWith("time,Zähler [W]", ",Inverter 1\n,Zähler\n,Analog\ntime,[W]"),
		"the unit above":  "Einheit: W\n" + plainFileWith(" [W]", ""),
	}
	for name, text := range files {
		t.Run(name, func(t *testing.T) {
			checkValues(t, mustRead(t, text, Options{Column: "zähler", Timezone: "Europe/Zurich"}), plainValues)
		})
	}
}

func TestTotalsAreLeftOutWithAWarning(t *testing.T) {
	const want = "15T00:00 2, 15T08:00 1, 15T16:00 3"
	single := lines("15.01.2025 00:00;16", "15.01.2025 08:00;8", "15.01.2025 16:00;24")
	withEnds := lines(
		"15.01.2025 00:00;15.01.2025 08:00;16", "15.01.2025 08:00;15.01.2025 16:00;8",
		"15.01.2025 16:00;16.01.2025 00:00;24")
	files := map[string]string{
		"a range first":         "time;kWh\n15.01.2025 - 16.01.2025;48\n" + single,
		"a range of one day":    "time;kWh\n" + single + "15.01.2025 - 15.01.2025;48\n",
		"a word among the rows": "time;kWh\n" + strings.Replace(single, "\n", "\nZwischensumme;16\n", 1),
		"the date alone first":  "time;kWh\n15.01.2025;48\n" + single,
		"the date alone last":   "time;kWh\n" + single + "15.01.2025;48\n",
		"a day first":           "from;to;kWh\n15.01.2025 00:00;16.01.2025 00:00;48\n" + withEnds,
		"a month last":          "from;to;kWh\n" + withEnds + "01.01.2025 00:00;01.02.2025 00:00;48\n",
		"two intervals":         "from;to;kWh\n" + withEnds + "15.01.2025 08:00;16.01.2025 00:00;32\n",
		"a word for a clock": "date;time;kWh\n" + strings.ReplaceAll(strings.Replace(single, "\n",
			"\n15.01.2025;Total;48\n", 1), "5 ", "5;"),
	}
	for name, text := range files {
		t.Run(name, func(t *testing.T) {
			s := mustRead(t, text, Options{Timezone: "UTC"})
			checkValues(t, s, want)
			checkWarning(t, s, "total")
		})
	}

	s := mustRead(t, "from;to;kWh\n"+withEnds+"15.01.2025 08:00;16.01.2025 00:00;99\n", Options{Timezone: "UTC"})
	if len(s.Conflicts) == 0 {
		t.Error("a row that overlaps others and is not their sum is no conflict")
	}
}

func TestRowsOfSeveralSeriesAreNamed(t *testing.T) {
	text := lines("time;area;kind;a [kW];b [kW]",
		"2025-01-15T00:00Z;DK1;wind;1;5", "2025-01-15T00:00Z;DK2;wind;2;6",
		"2025-01-15T00:00Z;DK1;sun;3;7", "2025-01-15T00:00Z;DK2;sun;4;8",
		"2025-01-15T01:00Z;DK1;wind;1;5", "2025-01-15T01:00Z;DK2;wind;2;6",
		"2025-01-15T01:00Z;DK1;sun;3;7", "2025-01-15T01:00Z;DK2;sun;4;9")
	_, err := readText(text, Options{Column: "b"})
	checkFault(t, err, `set column to one of "DK1 wind, b", "DK2 wind, b"`)
	checkValues(t, mustRead(t, text, Options{Column: "DK2 sun, b"}), "15T00:00 8, 15T01:00 9")
}

func TestOnlyEnergyAddsUp(t *testing.T) {
	_, err := readText(hourlyTable("HT ct/kWh;NT ct/kWh", "30;20", "30;20"), Options{})
	checkFault(t, err, "several columns fit")

	s := mustRead(t, hourlyTable("Load low kW;Load high kW", "1;3", "2;4"), Options{})
	checkWarning(t, s, "are added up as tariffs, though they count at the same times")
}

func TestAColumnHeadedUnitNeedNotHoldUnits(t *testing.T) {
	s := mustRead(t, hourlyTable("p [kW];unit", "2;north", "1;south"), Options{})
	checkValues(t, s, "15T00:00 2, 15T01:00 1")

	_, err := readText(hourlyTable("p;unit", "2;kWh", "1;kvarh"), Options{})
	checkFault(t, err, `f.csv:3: the row is in "kvarh", unlike the others`)
}

func TestHoursOfADayMayBeSplitIntoParts(t *testing.T) {
	for _, parts := range []int{2, 4} {
		header := "Delivery day"
		row := "15/01/2025"
		for n := range 24 * parts {
			header += fmt.Sprintf(",Hour %d Q%d", 1+n/parts, 1+n%parts)
			row += fmt.Sprint(",", valueAt(n))
		}
		s := mustRead(t, lines(header, row), Options{Unit: "kW", Timezone: "UTC"})
		if len(s.Intervals) != 24*parts || len(s.Gaps()) > 0 {
			t.Errorf("%d parts to an hour give %d intervals and the gaps %v", parts, len(s.Intervals), s.Gaps())
		}
	}
}

func TestCountersThatTheirValuesDoNotShow(t *testing.T) {
	idle := hourlyTable("Import T2 kWh", "6783.7", "6783.7", "6783.7")
	s := mustRead(t, idle, Options{})
	checkValues(t, s, "15T00:00 0, 15T01:00 0")
	checkWarning(t, s, "read as a counter that stands still")

	s = mustRead(t, hourlyTable("Band kWh", "900", "900"), Options{})
	checkValues(t, s, "15T00:00 900, 15T01:00 900")
	checkWarning(t, s, "read as energy per interval")

	var rows []string
	for _, reading := range strings.Fields("10 12 14 16 18 20 22 24 26 28 30 32 34") {
		rows = append(rows, reading+";2;7")
	}
	beside := hourlyTable("a kWh;b kWh;c kWh", rows...)
	for column, want := range map[string]float64{"b kWh": 2, "c kWh": 0} {
		got := mustRead(t, beside, Options{Column: column}).Intervals[0].Value
		if got != want {
			t.Errorf("beside a counter, %s starts with %g, want %g", column, got, want)
		}
	}
}

func TestACounterInARowWithTwoStamps(t *testing.T) {
	text := lines("from;to;Index kWh",
		"2025-01-15T00:00Z;2025-01-15T01:00Z;100", "2025-01-15T01:00Z;2025-01-15T02:00Z;103")
	s := mustRead(t, text, Options{})
	checkValues(t, s, "15T01:00 3")
	checkWarning(t, s, "set stamps")
	checkValues(t, mustRead(t, text, Options{Stamps: stampsStart}), "15T00:00 3")
}

func TestFluviusWritesNoFlowAsAnEmptyCell(t *testing.T) {
	text := lines("Van (datum);Van (tijdstip);EAN-code;Register;Volume;Eenheid;Validatiestatus",
		"15-01-2025;01:00:00;1;Afname Dag;2;kWh;Uitgelezen",
		"15-01-2025;02:00:00;1;Afname Dag;;kWh;Geen verbruik",
		"15-01-2025;03:00:00;1;Afname Dag;;kWh;Geen gegevens",
		"15-01-2025;04:00:00;1;Afname Nacht;1;kWh;Uitgelezen")
	checkValues(t, mustRead(t, text, Options{}), "15T00:00 2, 15T01:00 0, 15T03:00 1")
}

func TestLabelsThatTakeTurnsShareTheStep(t *testing.T) {
	text := hourlyTable("type;kWh", "Usage, read;2", "Usage, estimated;1", "usage, READ;3", "Usage, estimated;1")
	checkValues(t, mustRead(t, text, Options{}), "15T00:00 2, 15T01:00 1, 15T02:00 3, 15T03:00 1")
	checkValues(t, mustRead(t, text, Options{Column: "estimated"}), "15T01:00 1, 15T03:00 1")

	s := mustRead(t, hourlyTable("way;kW", "import;2", "export;-1"), Options{})
	checkValues(t, s, "15T00:00 2, 15T01:00 -1")
	checkWarning(t, s, "are read as one series")
}

func TestADateThatLostItsFormatIsNoTitle(t *testing.T) {
	_, err := readText(plainFileWith("2025-01-15 00:00", "45672"), Options{Timezone: "UTC"})
	checkFault(t, err, `f.csv:2: "45672" is not a date and time`)
}
