// This program writes synthetic meter exports for the tutorial and the benchmark: a year of quarter-hours for each
// home of a street in Belgium, in three layouts that grid operators use. Every third home has a solar roof. No number
// in the files is measured.
//
//	go run ./examples/meters -homes 6 -out exports
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"
	_ "time/tzdata" // for machines with no zone database

	"github.com/gridmoot/gridmoot/internal/scenario/habits"
	"github.com/gridmoot/gridmoot/internal/support/random"
)

const (
	year = 2025
	step = 15 * time.Minute
	// roofKW is the most that a roof gives, under a clear sky with the sun overhead.
	roofKW = 5.0
	// The street lies at 51° north and 4° east.
	latitude     = 51 * math.Pi / 180
	solarNoonUTC = 11.73
)

// reading is a quarter-hour's energy.
type reading struct {
	start                time.Time
	importKWh, exportKWh float64
}

// layout is one way to write readings.
type layout struct {
	header string
	row    func(reading) string
}

var layouts = []layout{
	{header: "Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);Register;Volume;Eenheid\n", row: registerRows},
	{header: "Ende;Bezug (kWh);Einspeisung (kWh)\n", row: endStampedRow},
	{header: "start,import_kwh,export_kwh\n", row: plainRow},
}

func main() {
	homes := flag.Int("homes", 6, "number of homes")
	days := flag.Int("days", 365, "number of days from 1 January")
	out := flag.String("out", "exports", "folder to write to")
	flag.Parse()

	if err := writeStreet(*out, *homes, *days); err != nil {
		log.Fatal(err)
	}
}

func writeStreet(dir string, homes, days int) error {
	zone, err := time.LoadLocation("Europe/Brussels")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}

	for home := range homes {
		// Each layout gets homes with and without a roof.
		form := layouts[(home+home/len(layouts))%len(layouts)]
		var text strings.Builder
		text.WriteString(form.header)
		for day := range days {
			for _, r := range readingsOn(home, time.Date(year, time.January, 1+day, 0, 0, 0, 0, zone)) {
				text.WriteString(form.row(r))
			}
		}

		path := filepath.Join(dir, fmt.Sprintf("house-%d.csv", home+1))
		if err := os.WriteFile(path, []byte(text.String()), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// readingsOn counts each minute by its direction, as a meter does. So a quarter-hour can have both.
func readingsOn(home int, midnight time.Time) []reading {
	const leastKWhPerDay, spreadKWhPerDay, homesPerRoof = 5, 10, 3
	kWhPerDay := leastKWhPerDay + spreadKWhPerDay*random.New(1, "use", home).Float64()
	date := time.Date(year, midnight.Month(), midnight.Day(), 0, 0, 0, 0, time.UTC)
	loadKW := habits.NewBaseLoad(int64(home), kWhPerDay).On(date)

	const darkestSky = 0.2
	clearness := darkestSky + (1-darkestSky)*random.New(1, "sky", midnight.YearDay()).Float64()

	var readings []reading
	for start := midnight; start.Day() == midnight.Day(); start = start.Add(step) {
		sunKW := 0.0
		if home%homesPerRoof == 0 {
			sunKW = roofKW * clearness * sunHeight(start.Add(step/2))
		}

		r := reading{start: start}
		firstMinute := 60*start.Hour() + start.Minute()
		for _, kW := range loadKW[firstMinute:][:int(step.Minutes())] {
			r.importKWh += max(0, kW-sunKW) / 60
			r.exportKWh += max(0, sunKW-kW) / 60
		}
		r.importKWh = toWholeWh(r.importKWh)
		r.exportKWh = toWholeWh(r.exportKWh)
		readings = append(readings, r)
	}
	return readings
}

func toWholeWh(kWh float64) float64 {
	const whPerKWh = 1000
	return math.Round(kWh*whPerKWh) / whPerKWh
}

// sunHeight is the sine of the sun's angle over the horizon, or 0 at night.
func sunHeight(t time.Time) float64 {
	const tilt, springEquinox = 23.44 * math.Pi / 180, 80
	t = t.UTC()
	declination := tilt * math.Sin(2*math.Pi*float64(t.YearDay()-springEquinox)/365)
	hourAngle := math.Pi * (float64(t.Hour()) + float64(t.Minute())/60 - solarNoonUTC) / 12
	return max(0, math.Sin(latitude)*math.Sin(declination)+math.Cos(latitude)*math.Cos(declination)*math.Cos(hourAngle))
}

func withComma(kWh float64) string {
	return strings.Replace(fmt.Sprintf("%.3f", kWh), ".", ",", 1)
}

func registerRows(r reading) string {
	const stamp = "02-01-2006;15:04:05;"
	times := r.start.Format(stamp) + r.start.Add(step).Format(stamp)
	return times + "Afname Dag;" + withComma(r.importKWh) + ";kWh\n" +
		times + "Injectie Dag;" + withComma(r.exportKWh) + ";kWh\n"
}

func endStampedRow(r reading) string {
	end := r.start.Add(step).Format("02.01.2006 15:04")
	return end + ";" + withComma(r.importKWh) + ";" + withComma(r.exportKWh) + "\n"
}

func plainRow(r reading) string {
	return fmt.Sprintf("%s,%.3f,%.3f\n", r.start.UTC().Format(time.RFC3339), r.importKWh, r.exportKWh)
}
