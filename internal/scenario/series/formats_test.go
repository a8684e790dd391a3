package series

import (
	"fmt"
	"testing"
)

// epwRow has a date, an hour and a minute, and the three fields that are read.
func epwRow(when, temperature, irradiance, wind string) string {
	return fmt.Sprintf("%s,?,%s,0,0,0,0,0,0,%s,0,0,0,0,0,0,0,%s", when, temperature, irradiance, wind)
}

var hourlyEPW = lines(
	"LOCATION,Geneva,,CHE,,,46.25,6.13,1,420",
	"DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
	epwRow("2005,1,15,13,60", "3.5", "310", "2"),
	epwRow("2005,1,15,14,60", "99.9", "280", "3"),
	epwRow("2005,1,15,15,60", "4.5", "150", "4"))

// formatSamples are made up, in the layout of each publisher's files.
var formatSamples = []struct {
	layout  string
	text    string
	options Options
	want    string
}{{
	// Hour 13 runs from 12:00 to 13:00, at UTC+1. 99.9 is no value.
	layout:  "EPW",
	text:    hourlyEPW,
	options: Options{Column: TemperatureColumn},
	want:    "15T11:00 3.5, 15T13:00 4.5",
}, {
	layout: "EPW",
	text: lines(
		"LOCATION,Denver,,USA,,,39.8,-104.7,-7,1650",
		"DATA PERIODS,1,2,Data,Sunday,1/1,12/31",
		epwRow("2005,1,15,13,30", "3.5", "310", "2"),
		epwRow("2005,1,15,13,60", "4", "280", "3")),
	options: Options{Column: WindColumn},
	want:    "15T19:00 2, 15T19:30 3",
}, {
	layout: "MeteoSwiss, stamps at the end",
	text: lines(
		"station_abbr;reference_timestamp;tre200h0;fu3010h0",
		"INT;15.01.2025 13:00;3.5;18",
		"INT;15.01.2025 14:00;4;36"),
	options: Options{Column: "fu3010h0"},
	want:    "15T12:00 5, 15T13:00 10",
}, {
	layout: "PVGIS typical year",
	text: lines(
		"time(UTC),T2m,G(h),WS10m",
		"20070115:1200,3.5,310,2.1",
		"20070115:1300,4,280,2.2"),
	options: Options{Quantity: Irradiance},
	want:    "15T12:00 310, 15T13:00 280",
}, {
	layout: "PVGIS hourly",
	text: lines(
		"time,Gb(i),Gd(i),Gr(i),T2m",
		"20200115:1210,200,100,5,3.5",
		"20200115:1310,150,90,4,4"),
	options: Options{Column: IrradianceColumn},
	want:    "15T12:00 305, 15T13:00 244",
}, {
	layout:  "Open-Meteo, stamps at the end",
	text:    openMeteoFile,
	options: Options{Column: IrradianceColumn},
	want:    "15T10:00 200, 15T11:00 300",
}, {
	layout:  "Open-Meteo",
	text:    openMeteoFile,
	options: Options{Column: TemperatureColumn},
	want:    "15T11:00 3, 15T12:00 4",
}, {
	layout: "ENTSO-E",
	text: lines(
		`"MTU (CET/CEST)","Price [EUR/MWh]"`,
		`"01.01.2022 00:00 - 01.01.2022 01:00","1"`),
	want: "31T23:00 0.001",
}, {
	layout:  "ENTSO-E",
	text:    twoAuctionsFile,
	options: Options{Column: "Sequence 2"},
	want:    "02T12:00 0.09, 02T13:00 0.07",
}, {
	// The second row ends on the skipped hour, which SMARD dates a day early.
	layout: "SMARD",
	text: lines(
		"Datum von;Datum bis;Schweiz [€/MWh] Originalauflösungen",
		"31.03.2024 00:00;31.03.2024 01:00;80,5",
		"31.03.2024 01:00;30.03.2024 02:00;70",
		"31.03.2024 03:00;31.03.2024 04:00;1.060,5"),
	want: "30T23:00 0.0805, 31T00:00 0.07, 31T01:00 1.0605",
}, {
	layout: "SMARD",
	text: lines(
		"Datum;Anfang;Ende;Wind [MWh]",
		"15.01.2025;23:30;23:45;2",
		"15.01.2025;23:45;00:00;1"),
	want: "15T22:30 8000, 15T22:45 4000",
}, {
	layout: "Home Assistant, rising counter",
	text: lines(
		"entity_id,state,last_changed",
		"sensor.e,100,2025-01-15T00:00:00.000Z",
		"sensor.e,101,2025-01-15T00:20:00.000Z",
		"sensor.e,unavailable,2025-01-15T00:30:00.000Z",
		"sensor.e,103,2025-01-15T01:20:00.000Z",
		"sensor.e,0.5,2025-01-15T01:50:00.000Z",
		"sensor.e,1.5,2025-01-15T02:50:00.000Z"),
	options: Options{Unit: "kWh", Kind: "counter"},
	want:    "15T00:00 3, 15T00:20 2, 15T01:20 1, 15T01:50 1",
}, {
	// The last change has no end, so it gives no interval.
	layout: "Home Assistant",
	text: lines(
		"entity_id,state,last_changed",
		"sensor.p,500,2025-01-15T00:00:00Z",
		"sensor.other,7,2025-01-15T00:05:00Z",
		"sensor.p,200,2025-01-15T00:07:00Z",
		"sensor.p,0,2025-01-15T03:00:00Z"),
	options: Options{Column: "sensor.p", Unit: "W"},
	want:    "15T00:00 0.5, 15T00:07 0.2",
}, {
	layout: "Energy-Charts",
	text: lines(
		"Datum (MEZ),Day Ahead Auktion (DE-LU)",
		`,"Preis (EUR/MWh, EUR/tCO2)"`,
		"2025-01-15T13:00+01:00,98",
		"2025-01-15T13:15+01:00,-5"),
	want: "15T12:00 0.098, 15T12:15 -0.005",
}, {
	layout: "Gridmoot series",
	text:   lines("start,value", "2025-01-15T13:00:00Z,0.098", "2025-01-15T14:00:00Z,0.1"),
	want:   "15T13:00 0.098, 15T14:00 0.1",
}, {
	layout: "plain table, stamps at the end",
	text:   lines("interval_end (UTC+2),load_w", "2025-01-15 13:00,500", "2025-01-15 14:00,600"),
	want:   "15T10:00 0.5, 15T11:00 0.6",
}}

var openMeteoFile = lines(
	"latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
	"47,8,400,3600,Europe/Zurich,GMT+1",
	"",
	"time,temperature_2m (°C),shortwave_radiation (W/m²)",
	"2025-01-15T12:00,3,200",
	"2025-01-15T13:00,4,300")

var twoAuctionsFile = lines(
	"MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh)",
	"02/01/2025 13:00:00 - 02/01/2025 14:00:00,DE,Sequence 1,80",
	"02/01/2025 13:00:00 - 02/01/2025 14:00:00,DE,Sequence 2,90",
	"02/01/2025 14:00:00 - 02/01/2025 15:00:00,DE,Without Sequence,70")

func TestFormatsAreRecognisedAndRead(t *testing.T) {
	for _, sample := range formatSamples {
		t.Run(sample.layout, func(t *testing.T) {
			s := mustRead(t, sample.text, sample.options)
			if s.Layout != sample.layout {
				t.Errorf("the file is taken for %q", s.Layout)
			}
			checkValues(t, s, sample.want)
		})
	}
}

func TestInterleavedSeriesMustBeNamed(t *testing.T) {
	_, err := readText(twoAuctionsFile, Options{})
	checkFault(t, err, `set column to one of "Sequence 1", "Sequence 2"`)
}

func TestEPWNeedsItsZoneAndRows(t *testing.T) {
	_, err := readText(lines("LOCATION,a,b,c,d,e,1,2,15,4", "DATA PERIODS,1,1"), Options{})
	checkFault(t, err, `f.csv:1: the ninth field of LOCATION must be the hours from UTC, not "15"`)

	_, err = readText(lines("LOCATION,a,b,c,d,e,1,2,1,4", "DATA PERIODS,1,1"), Options{})
	checkFault(t, err, "f.csv:2: no weather rows follow the header")
}
