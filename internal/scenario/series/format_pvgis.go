package series

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// PVGIS is the European Commission's service for solar data. It gives a typical year,
// with the horizontal irradiance G(h), or real years, with G(i) on a tilted plane.
//
//	time(UTC),T2m,G(h),WS10m
//	20070115:1200,3.5,310,2.1

// pvgisStamp is an example of how PVGIS writes a time.
const pvgisStamp = "20050101:0010"

func isPVGIS(t *table) bool {
	if !t.hasColumn("T2m") || !t.hasColumnStarting("time") {
		return false
	}
	hasIrradiance := t.hasColumnStarting("g(", "gb(")
	firstStamp := t.data[0].Cell(t.stamps.start.date)
	hasOwnStamps := len(firstStamp) == len(pvgisStamp) && strings.Contains(firstStamp, ":")
	return hasIrradiance || hasOwnStamps
}

func describePVGIS(t *table, l *layout) {
	l.name = "PVGIS hourly"
	if t.hasColumn("G(h)") {
		l.name = "PVGIS typical year"
		l.typicalYear = true
	}
	l.zone = time.UTC
	l.isWeather = true
	l.stampsAtEnd = inNoColumn
	l.stampsWithinHour = true
	l.weatherHeaders = map[string][]string{
		TemperatureColumn: {"t2m"},
		IrradianceColumn:  {"g(h)", "g(i)"},
		WindColumn:        {"ws10m"},
	}
	l.units = map[string]string{
		"t2m": "°C",
		"g":   "W/m²",
		"ws":  "m/s",
		"p":   "W",
	}

	// A file may have the beam, diffuse and reflected parts of G(i) in its place.
	parts := []int{t.column("Gb(i)"), t.column("Gd(i)"), t.column("Gr(i)")}
	if !t.hasColumn("G(i)") && !slices.Contains(parts, noColumn) {
		t.addSumColumn("G(i)", parts)
	}
}

// addSumColumn adds a column that is the sum of others. It copies each row's cells,
// because the sheet's rows are shared by all who read the file.
func (t *table) addSumColumn(name string, parts []int) {
	width := len(t.header)
	for i, row := range t.data {
		cells := make([]string, width+1)
		copy(cells, row.Cells)
		cells[width] = sumOfCells(row, parts)
		t.data[i].Cells = cells
	}
	t.header = append(t.header, name)
}

// sumOfCells passes on the first cell that is not a number, so that the sum is missing
// or faulty as that cell is.
func sumOfCells(row Row, columns []int) string {
	total := 0.0
	for _, column := range columns {
		value, ok := ParseNumber(withDecimalPoint(row.Cell(column)), pointMark)
		if !ok {
			return row.Cell(column)
		}
		total += value
	}
	return strconv.FormatFloat(total, 'f', 6, 64)
}
