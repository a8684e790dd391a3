package series

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func readText(text string, o Options) (*Series, error) {
	sheet, err := parseSheet("f.csv", []byte(text))
	if err != nil {
		return nil, err
	}
	return sheet.Series(o)
}

func spell(s *Series) string {
	var rows []string
	for _, v := range s.Intervals {
		rows = append(rows, fmt.Sprintf("%s %.6g", v.Start.UTC().Format("02T15:04"), v.Value))
	}
	return strings.Join(rows, ", ")
}

const plainFile = "time,Zähler [W]\n2025-01-15 00:00,1500.5\n2025-01-15 00:30,250\n2025-01-15 01:00,12000\n"

func workbook() string {
	book := excelize.NewFile()
	testkit.OK(book.SetSheetRow("Sheet1", "A1", &[]any{"time", "Zähler [W]"}))
	for i, watts := range []float64{1500.5, 250, 12000} {
		testkit.OK(book.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{time.Date(2025, 1, 15, 0, 30*i, 0, 0, time.UTC), watts}))
	}
	return testkit.Must(book.WriteToBuffer()).String()
}

func TestEveryWayOfSavingGivesTheSame(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plainFile) }
	for name, text := range map[string]string{
		"plain": plainFile, "BOM": "\ufeff" + plainFile, "CRLF": with("\n", "\r\n"), "CR": with("\n", "\r"), "tabs": with(",", "\t"),
		"UTF-16":       testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plainFile)),
		"Windows-1252": testkit.Must(charmap.Windows1252.NewEncoder().String(plainFile)),
		"German":       with(",", ";", "1500.5", "1.500,5", "12000", "12.000", "2025-01-15", "15.01.2025"),
		"Swiss":        with(",", ";", "1500.5", "1'500.5", "12000", "12'000"),
		"American":     with("1500.5", `"1,500.5"`, "2025-01-15 00", "1/15/2025 12", "2025-01-15 01", "1/15/2025 1", ":00,", ":00 AM,", ":30,", ":30 AM,"),
		"month names":  with("2025-01-15", "15 Jan 2025"), "offsets": with(" 0", "T0", ":00,", ":00+01:00,", ":30,", ":30+01:00,"),
		"title and footer": "Meter export\n\n" + with("\n", "\n\n") + "Total,13750.5\n", "capitals": strings.ToUpper(plainFile),
		"energy":  with("[W]", "[kWh]", "1500.5", "0.75025", "250", "0.125", "12000", "6"),
		"counter": "time,counter [Wh]\n2025-01-15 00:00,100000\n2025-01-15 00:30,100750.25\n2025-01-15 01:00,100875.25\n2025-01-15 01:30,106875.25\n",
		"xlsx":    workbook(),
	} {
		o := Options{Column: "zähler", Timezone: "Europe/Zurich", Kind: map[string]string{"energy": "interval"}[name]}
		if name == "counter" {
			o.Column = ""
		}
		if s, err := readText(text, o); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := spell(s); got != "14T23:00 1.5005, 14T23:30 0.25, 15T00:00 12" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"time,p [kW]\n2025-10-26 01:00,1\n2025-10-26 02:00,2\n2025-10-26 02:00,3\n2025-10-26 03:00,4\n", Options{Timezone: "Europe/Zurich"}, "25T23:00 1, 26T00:00 2, 26T01:00 3, 26T02:00 4"},
		{"entity_id,state,last_changed\nsensor.e,100,2025-01-15T00:00:00.000Z\nsensor.e,101,2025-01-15T00:20:00.000Z\nsensor.e,unavailable,2025-01-15T00:30:00.000Z\n" +
			"sensor.e,103,2025-01-15T01:20:00.000Z\nsensor.e,0.5,2025-01-15T01:50:00.000Z\nsensor.e,1.5,2025-01-15T02:50:00.000Z\n", Options{Unit: "kWh", Kind: "counter"}, "15T00:00 3, 15T00:20 2, 15T01:20 1, 15T01:50 1"},
		{"latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n47,8,400,3600,Europe/Zurich,GMT+1\n\ntime,temperature_2m (°C),shortwave_radiation (W/m²)\n" +
			"2025-01-15T12:00,3,200\n2025-01-15T13:00,4,300\n", Options{Column: IrradianceColumn}, "15T10:00 200, 15T11:00 300"},
	} {
		if s, err := readText(c.text, c.options); err != nil {
			t.Error(err)
		} else if got := spell(s); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestAmbiguityNamesItsOption(t *testing.T) {
	for want, text := range map[string]string{
		"timezone":   "time,p [kW]\n2025-01-15 00:00,1\n2025-01-15 01:00,2\n",
		"unit":       "time,p\n2025-01-15T00:00Z,1\n2025-01-15T01:00Z,2\n",
		"column":     "time,a [kW],b [kW]\n2025-01-15T00:00Z,1,1\n2025-01-15T01:00Z,2,2\n",
		"date_order": "time,p [kW]\n01/02/2025 00:00Z,1\n01/02/2025 01:00Z,2\n",
		"decimal":    "time\tp [kW]\n2025-01-15T00:00Z\t1,234\n2025-01-15T01:00Z\t2,345\n",
	} {
		if _, err := readText(text, Options{}); !input.IsBad(err) || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "f.csv:") {
			t.Errorf("%s: %v", want, err)
		}
	}
}

func TestGapsAreErrorsUnlessFilled(t *testing.T) {
	s := testkit.Must(readText("start,value\n2025-01-15T00:00Z,1\n2025-01-15T01:00Z,2\n2025-01-15T03:00Z,6\n2025-01-15T04:00Z,6\n", Options{}))
	grid := Grid{Start: s.Intervals[0].Start, Step: time.Hour, Slots: 4}
	if _, _, err := s.Resample(grid); err == nil || !strings.Contains(err.Error(), "f.csv:4: no value for 2025-01-15T02:00") {
		t.Error(err)
	}
	for fill, want := range map[string]float64{"linear": 4, "previous": 2, "zero": 0} {
		grid.Fill = fill
		if values, filled, err := s.Resample(grid); err != nil || filled != 1 || !slices.Equal(values, []float64{1, 2, want, 6}) {
			t.Errorf("%s: %v, %v", fill, values, err)
		}
	}
}

func TestResamplingKeepsEnergy(t *testing.T) {
	luck, start := rand.New(rand.NewPCG(1, 2)), time.Date(2025, 1, 15, 0, 0, 0, 0, time.UTC)
	for range 50 {
		s, want := &Series{}, 0.0
		for at, end := start, start.Add(24*time.Hour); at.Before(end); at = s.Intervals[len(s.Intervals)-1].End {
			v := Interval{Start: at, End: earlier(end, at.Add(time.Duration(1+luck.IntN(9000))*time.Second)), Value: luck.NormFloat64()}
			s.Intervals, want = append(s.Intervals, v), want+v.Value*v.End.Sub(at).Hours()
		}
		step := []time.Duration{5, 15, 20, 60}[luck.IntN(4)] * time.Minute
		values, _, err := s.Resample(Grid{Start: start, Step: step, Slots: int(24 * time.Hour / step)})
		for _, x := range values {
			want -= x * step.Hours()
		}
		if err != nil || math.Abs(want) > 1e-9 {
			t.Fatalf("%v kWh are lost (%v)", want, err)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, seed := range []string{
		plainFile, "Datum von;Datum bis;X [€/MWh]\n27.10.2024 02:00;27.10.2024 03:00;1,5\n27.10.2024 02:00;27.10.2024 03:00;-\n",
		"entity_id,state,last_changed\na,1,2025-01-15T00:00:00Z\na,2,2025-01-15T01:00:00Z\n",
		"\"MTU (CET/CEST)\",\"Price [EUR/MWh]\"\n\"01.01.2022 00:00 - 01.01.2022 01:00\",\"1\"\n",
		"LOCATION,a,b,c,d,e,1,2,1,4\n2005,1,1,1,60,x,1,2,3,4,5,6,7,8,9,1,2,3,4,5,6,7\n",
	} {
		f.Add(seed, "kWh")
	}
	f.Fuzz(func(t *testing.T, text, unit string) {
		s, err := readText(text, Options{Unit: unit, Timezone: "Europe/Zurich"})
		if err != nil {
			if !input.IsBad(err) {
				t.Errorf("an error with no file: %v", err)
			}
			return
		}
		for i, v := range s.Intervals {
			if math.IsNaN(v.Value) || math.IsInf(v.Value, 0) || !v.End.After(v.Start) || i > 0 && v.Start.Before(s.Intervals[i-1].End) {
				t.Errorf("interval %d is %v", i, v)
			}
		}
	})
}
