package series

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const plainFile = `time,Zähler [W]
2025-01-15 00:00,1500.5
2025-01-15 00:30,250
2025-01-15 01:00,12000
`

// plainValues are those of plainFile in Zurich.
const plainValues = "14T23:00 1.5005, 14T23:30 0.25, 15T00:00 12"

func plainFileWith(oldAndNew ...string) string {
	return strings.NewReplacer(oldAndNew...).Replace(plainFile)
}

func plainWorkbook() string {
	book := excelize.NewFile()
	testkit.OK(book.SetSheetRow("Sheet1", "A1", &[]any{"time", "Zähler [W]"}))
	for i, watts := range []float64{1500.5, 250, 12000} {
		start := time.Date(2025, 1, 15, 0, 30*i, 0, 0, time.UTC)
		testkit.OK(book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{start, watts}))
	}
	return testkit.Must(book.WriteToBuffer()).String()
}

func TestEveryWayOfSavingGivesTheSame(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	files := map[string]string{
		"plain":        plainFile,
		"BOM":          "\ufeff" + plainFile,
		"CRLF":         plainFileWith("\n", "\r\n"),
		"CR":           plainFileWith("\n", "\r"),
		"tabs":         plainFileWith(",", "\t"),
		"UTF-16":       testkit.Must(utf16.NewEncoder().String(plainFile)),
		"Windows-1252": testkit.Must(charmap.Windows1252.NewEncoder().String(plainFile)),
		"xlsx":         plainWorkbook(),

		"German": plainFileWith(",", ";", "1500.5", "1.500,5", "12000", "12.000", "2025-01-15", "15.01.2025"),
		"Swiss":  plainFileWith(",", ";", "1500.5", "1'500.5", "12000", "12'000"),
		"American": lines(
			"time,Zähler [W]",
			`1/15/2025 12:00 AM,"1,500.5"`,
			"1/15/2025 12:30 AM,250",
			"1/15/2025 1:00 AM,12000"),
		"month names": plainFileWith("2025-01-15", "15 Jan 2025"),
		"offsets":     plainFileWith(" 0", "T0", ":00,", ":00+01:00,", ":30,", ":30+01:00,"),
		"capitals":    strings.ToUpper(plainFile),

		"title and footer":     "Meter export\n\n" + plainFileWith("\n", "\n\n") + "Total,13750.5\n",
		"title with a date":    "2025-02-01,exported\n" + plainFile,
		"underlined header":    plainFileWith("[W]\n", "[W]\n----,----\n"),
		"units in their row":   plainFileWith(" [W]\n", "\n,W\n"),
		"comment among rows":   plainFileWith("250\n", "250\n# checked\n"),
		"header on every page": plainFileWith("250\n", "250\ntime,Zähler [W]\n"),
		"date and time apart":  plainFileWith("time", "date,time", "15 ", "15,"),
		"newest row first": lines(
			"time,Zähler [W]",
			"2025-01-15 01:00,12000",
			"2025-01-15 00:30,250",
			"2025-01-15 00:00,1500.5"),
	}
	for name, text := range files {
		t.Run(name, func(t *testing.T) {
			checkValues(t, mustRead(t, text, Options{Column: "zähler", Timezone: "Europe/Zurich"}), plainValues)
		})
	}
}

func TestEnergyPerIntervalGivesPower(t *testing.T) {
	text := plainFileWith("[W]", "[kWh]", "1500.5", "0.75025", "250", "0.125", "12000", "6")
	s := mustRead(t, text, Options{Column: "zähler", Timezone: "Europe/Zurich", Kind: "interval"})
	checkValues(t, s, plainValues)
}

func TestAmbiguityNamesTheOptionThatSettlesIt(t *testing.T) {
	cases := []struct {
		option  string
		text    string
		settled Options
		want    string
	}{{
		option:  "timezone",
		text:    lines("time,p [kW]", "2025-01-15 00:00,1", "2025-01-15 01:00,2"),
		settled: Options{Timezone: "-02:30"},
		want:    "15T02:30 1, 15T03:30 2",
	}, {
		option:  "unit",
		text:    lines("time,p", "2025-01-15T00:00Z,1", "2025-01-15T01:00Z,2"),
		settled: Options{Unit: "MW"},
		want:    "15T00:00 1000, 15T01:00 2000",
	}, {
		option:  "column",
		text:    lines("time,a [kW],b [kW]", "2025-01-15T00:00Z,1,3", "2025-01-15T01:00Z,2,4"),
		settled: Options{Column: "b"},
		want:    "15T00:00 3, 15T01:00 4",
	}, {
		option:  "date_order",
		text:    lines("time,p [kW]", "01/02/2025 00:00Z,1", "01/02/2025 01:00Z,2"),
		settled: Options{DateOrder: "mdy"},
		want:    "02T00:00 1, 02T01:00 2",
	}, {
		option:  "decimal",
		text:    lines("time\tp [kW]", "2025-01-15T00:00Z\t1,234", "2025-01-15T01:00Z\t2,345"),
		settled: Options{Decimal: "comma"},
		want:    "15T00:00 1.234, 15T01:00 2.345",
	}, {
		option:  "kind",
		text:    lines("time,e [kWh]", "2025-01-15T00:00Z,1", "2025-01-15T01:00Z,2", "2025-01-15T02:00Z,5"),
		settled: Options{Kind: "counter"},
		want:    "15T00:00 1, 15T01:00 3",
	}}
	for _, c := range cases {
		t.Run(c.option, func(t *testing.T) {
			_, err := readText(c.text, Options{})
			checkFault(t, err, "set "+c.option)
			checkValues(t, mustRead(t, c.text, c.settled), c.want)
		})
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	cases := []struct{ text, want string }{
		{"nothing here\n", "f.csv:1: found no rows with a date and a value"},
		{"\xd0\xcf\x11\xe0", "f.csv: this is an old or encrypted Excel file"},
		{"PK\x03\x04", "f.csv: cannot read the workbook"},
		{plainFileWith("250", "2S0"), `f.csv:3: "2S0" is not a number`},
		{plainFileWith("1500.5", "1500,5"), "f.csv:2: the row has more cells than the header"},
		{plainFileWith("00:00", "00:0O"), `f.csv:2: "2025-01-15 00:0O" is not a date and time`},
		{plainFileWith("01:00", "01:0O"), `f.csv:4: "2025-01-15 01:0O" is not a date and time`},
		{plainFileWith("01-15 01", "02-30 01"), "f.csv:4: there is no such date"},
		{plainFileWith("01-15 01", "03-30 02"), "f.csv:4: the clocks skip 2025-03-30 02:00 in Europe/Zurich"},
		{lines("time,p [W]", "2025-01-15 00:00,1"), "f.csv:2: one time stamp does not tell how long"},
		{plainFileWith("1500.5", "", "250", "n/a", "12000", "-"), `f.csv:2: column "Zähler [W]" has no values`},
	}
	for _, c := range cases {
		options := Options{Timezone: "Europe/Zurich"}
		if strings.Contains(c.text, "Zähler") {
			options.Column = "Zähler [W]"
		}
		_, err := readText(c.text, options)
		checkFault(t, err, c.want)
	}
}

func TestAScenariosZoneAndUnitAreAssumedWithWarnings(t *testing.T) {
	text := lines("time,p", "2025-01-15 01:00,1", "2025-01-15 02:00,2")
	s := mustRead(t, text, Options{Quantity: Power, Home: "Europe/Zurich"})
	checkValues(t, s, "15T00:00 1, 15T01:00 2")

	warnings := strings.Join(s.Warnings, "\n")
	if !strings.Contains(warnings, "read as kW") || !strings.Contains(warnings, "read as Europe/Zurich") {
		t.Errorf("the warnings do not name both assumptions:\n%s", warnings)
	}
}

func TestWaysToNameAColumn(t *testing.T) {
	text := lines(
		"time,Belgien [kW],∅ Anrainer Belgien [kW],Polen [kW]",
		"2025-01-15T00:00Z,1,2,3",
		"2025-01-15T01:00Z,1,2,3")
	for column, want := range map[string]float64{"polen [kw]": 3, "Belgien": 1, "anrainer": 2, "4": 3} {
		got := mustRead(t, text, Options{Column: column}).Intervals[0].Value
		if got != want {
			t.Errorf("the column %q starts with %g, want %g", column, got, want)
		}
	}
	for column, want := range map[string]string{
		"elgien":   "several columns fit",
		"Schweiz":  `no column "Schweiz" holds numbers`,
		WindColumn: "the file has no wind_m_s",
	} {
		_, err := readText(text, Options{Column: column})
		checkFault(t, err, want)
	}
}

func FuzzTable(f *testing.F) {
	f.Add(plainFile, "kWh")
	f.Add(lines(
		"Datum von;Datum bis;X [€/MWh]",
		"27.10.2024 02:00;27.10.2024 03:00;1,5",
		"27.10.2024 02:00;27.10.2024 03:00;-"), "kWh")
	for _, sample := range formatSamples {
		f.Add(sample.text, "kWh")
	}

	f.Fuzz(func(t *testing.T, text, unit string) {
		s, err := readText(text, Options{Unit: unit, Timezone: "Europe/Zurich"})
		checkSound(t, s, err)
	})
}
