// This program writes synthetic-year.csv: a made-up year, by the hour, of an
// office with a 22.5 kW roof in Central Europe.
package main

//go:generate go run .

import (
	"fmt"
	"log"
	"math"
	"os"
	"time"
	_ "time/tzdata"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

func bump(hour, at, width float64) float64 {
	return math.Exp(-(hour - at) * (hour - at) / (width * width))
}

// sunHeight is the sine of the sun's elevation at 46° N, 8° E.
func sunHeight(t time.Time) float64 {
	const latitude = 46 * math.Pi / 180
	declination := -0.409 * math.Cos(2*math.Pi*float64(t.YearDay()+10)/365)
	angle := (float64(t.UTC().Hour()) + 1 - 12) * math.Pi / 12
	return max(0, math.Sin(latitude)*math.Sin(declination)+math.Cos(latitude)*math.Cos(declination)*math.Cos(angle))
}

func tenths(x float64) float64 { return math.Round(10*x)/10 + 0 }

func main() {
	zone, err := time.LoadLocation("Europe/Zurich")
	if err != nil {
		log.Fatal(err)
	}
	const hours, requests = 8760, 100
	luck, requested := random.New(1, "synthetic year"), map[int]float64{}
	for _, hour := range luck.Perm(hours)[:requests] {
		requested[hour] = 10*luck.Float64() - 5
	}
	text := []byte("time,temperature_c,price_eur_mwh,office_kw,roof_kw,declared_kw,surprise_kw,request_kw\n")
	var warmth, clouds float64
	for i := range hours {
		t := time.Date(2025, 1, 1, 0, 0, 0, 0, zone).Add(time.Duration(i) * time.Hour)
		hour, summer := float64(t.Hour())+0.5, -math.Cos(2*math.Pi*float64(t.YearDay()-18)/365)
		warmth, clouds = 0.99*warmth+0.14*luck.NormFloat64(), 0.96*clouds+0.28*luck.NormFloat64()
		sunny, work := min(max(0.62+0.1*summer-0.28*clouds, 0.12), 1), 1.0
		if t.Weekday() == time.Saturday || t.Weekday() == time.Sunday {
			work = 0.15
		}
		temperature := 11 + 10*summer + 3*warmth + 6*sunny*math.Cos((hour-15)*math.Pi/12)
		price := 24 - 3*summer + (0.4+0.6*work)*(20*bump(hour, 9.5, 3)+24*bump(hour, 19, 2.5)) + 6*luck.Float64()
		climate := 0.5*max(0, 15-temperature) + 1.4*max(0, temperature-22)
		office := tenths(3.5 + 0.3*climate + work*bump(hour, 12.5, 4.8)*(16+climate))
		roof := tenths(22.5 * 0.85 * sunny * sunHeight(t))
		text = fmt.Appendf(text, "%s,%g,%.0f,%g,%g,%g,%g,%g\n",
			t.UTC().Format("2006-01-02T15:04Z"), tenths(temperature), price, office, roof, tenths(office-roof), tenths(luck.Float64()), tenths(requested[i]))
	}
	if err := os.WriteFile("synthetic-year.csv", text, 0o644); err != nil {
		log.Fatal(err)
	}
}
