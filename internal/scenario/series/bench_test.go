package series

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const quarterHoursPerYear = 35_040

// syntheticYear is a file with a year of quarter-hours in Brussels. row writes one of them.
func syntheticYear(header string, row func(start, end time.Time, importKWh, exportKWh float64) string) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	start := time.Date(2025, time.January, 1, 0, 0, 0, 0, testkit.Must(time.LoadLocation("Europe/Brussels")))
	var text strings.Builder
	text.WriteString(header + "\r\n")
	for range quarterHoursPerYear {
		end := start.Add(15 * time.Minute)
		text.WriteString(row(start, end, random.Float64(), max(0, random.NormFloat64())) + "\r\n")
		start = end
	}
	return []byte(text.String())
}

func withComma(value float64) string {
	return strings.Replace(fmt.Sprintf("%.3f", value), ".", ",", 1)
}

func yearInLocalTime() []byte {
	return syntheticYear("Zeit;Bezug (kWh);Einspeisung (kWh)", func(_, end time.Time, in, out float64) string {
		return end.Format("02.01.2006 15:04") + ";" + withComma(in) + ";" + withComma(out)
	})
}

func yearInRegisterRows() []byte {
	const header = "Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);EAN-code;Meter;Metertype;" +
		"Register;Volume;Eenheid;Validatiestatus;Omschrijving"
	return syntheticYear(header, func(start, end time.Time, in, out float64) string {
		tariff := "Nacht"
		if start.Hour() >= 7 && start.Hour() < 22 {
			tariff = "Dag"
		}
		const stamp = "02-01-2006;15:04:05;"
		common := start.Format(stamp) + end.Format(stamp) + `="540000000065695927";1SAG002571;Digitale meter;`
		return common + "Afname " + tariff + ";" + withComma(in) + ";kWh;Uitgelezen;\r\n" +
			common + "Injectie " + tariff + ";" + withComma(out) + ";kWh;Uitgelezen;"
	})
}

func yearInUTC() []byte {
	return syntheticYear("start,import_kw,export_kw", func(start, _ time.Time, in, out float64) string {
		return fmt.Sprintf("%s,%.3f,%.3f", start.UTC().Format(time.RFC3339), 4*in, 4*out)
	})
}

var meterYears = map[string]func() []byte{
	"local time":    yearInLocalTime,
	"register rows": yearInRegisterRows,
	"UTC":           yearInUTC,
}

func TestAYearIsTheSameInEachLayout(t *testing.T) {
	want := mustReadMeter(t, string(yearInUTC()), MeterColumns{})
	for name, year := range meterYears {
		got := mustReadMeter(t, string(year()), MeterColumns{})
		if len(got.Import.Intervals) != quarterHoursPerYear || len(got.Export.Intervals) != quarterHoursPerYear {
			t.Fatalf("%s: %d imports and %d exports", name, len(got.Import.Intervals), len(got.Export.Intervals))
		}
		for i, v := range got.Import.Intervals {
			// The energies are rounded to a watt-hour.
			const tolerance = 0.003
			w := want.Import.Intervals[i]
			if !v.Start.Equal(w.Start) || !v.End.Equal(w.End) || max(v.Value-w.Value, w.Value-v.Value) > tolerance {
				t.Fatalf("%s: interval %d is %v, want %v", name, i, v, w)
			}
		}
	}
}

func BenchmarkMeter(b *testing.B) {
	for name, year := range meterYears {
		data := year()
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				sheet := testkit.Must(Parse("f.csv", data))
				testkit.Must(sheet.Meter(Options{Home: "Europe/Brussels"}, MeterColumns{}))
			}
		})
	}
}

func BenchmarkTwoColumns(b *testing.B) {
	data := yearInUTC()
	b.ReportAllocs()
	for b.Loop() {
		sheet := testkit.Must(Parse("f.csv", data))
		testkit.Must(sheet.Series(Options{Column: "import_kw", Quantity: Power}))
		testkit.Must(sheet.Series(Options{Column: "export_kw", Quantity: Power}))
	}
}
