package series

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// EPW is the weather format of EnergyPlus. Its header runs from a row LOCATION to a row
// DATA PERIODS. The data rows have no column names, and their time is in five fields.
// Hours run from 1 to 24, and an hour or a minute marks the end of its interval.
//
//	LOCATION,Geneva,,CHE,,,46.25,6.13,1,420
//	DATA PERIODS,1,1,Data,Sunday,1/1,12/31
//	2005,1,15,13,60,?,3.5,...

// The places of fields, from 0.
const (
	epwHoursFromUTCField = 8 // in LOCATION
	epwRowsPerHourField  = 2 // in DATA PERIODS

	epwYearField   = 0
	epwMonthField  = 1
	epwDayField    = 2
	epwHourField   = 3
	epwMinuteField = 4
)

// epwQuantities are the fields that a scenario can use.
var epwQuantities = []struct {
	header string
	field  int
	// missingFrom is the value that EPW writes for no value.
	missingFrom float64
}{
	{header: TemperatureColumn, field: 6, missingFrom: 99.9},
	{header: IrradianceColumn, field: 13, missingFrom: 9999},
	{header: WindColumn, field: 21, missingFrom: 999},
}

func isEPW(sheet *Sheet) bool {
	startsWithLocation := len(sheet.Rows) > 0 && strings.EqualFold(sheet.Rows[0].Cell(0), "location")
	return startsWithLocation && slices.ContainsFunc(sheet.Rows, isEPWDataPeriods)
}

func isEPWDataPeriods(row Row) bool {
	return strings.EqualFold(row.Cell(0), "data periods")
}

// rewriteEPW makes a table with named columns, whose stamps start their intervals.
func rewriteEPW(sheet *Sheet) (*table, error) {
	location := sheet.Rows[0]
	zone := zoneOfHours(location.Cell(epwHoursFromUTCField))
	if zone == nil {
		return nil, input.Errorf(sheet.Path, location.Line,
			"the ninth field of LOCATION must be the hours from UTC, not %q",
			input.Clip(location.Cell(epwHoursFromUTCField)))
	}
	t := newTable(sheet)
	l := t.layout
	l.name = "EPW"
	l.isWeather = true
	l.stampsAtEnd = inNoColumn
	l.zone = zone
	l.typicalYear = true
	l.decimalMark = pointMark
	l.units = map[string]string{"temp": "°C", "irr": "W/m²", "wind": "m/s"}

	periodsRow := slices.IndexFunc(sheet.Rows, isEPWDataPeriods)
	t.stamps = onlyDateIn(0)
	t.preamble = sheet.Rows[:periodsRow+1]
	t.header = []string{"time"}
	for _, quantity := range epwQuantities {
		t.header = append(t.header, quantity.header)
	}

	rowsPerHour := atoi(sheet.Rows[periodsRow].Cell(epwRowsPerHourField))
	for _, row := range sheet.Rows[periodsRow+1:] {
		if startsWithDigit(row.Cell(epwYearField)) {
			t.data = append(t.data, rewriteEPWRow(row, rowsPerHour))
		}
	}
	if len(t.data) == 0 {
		return nil, t.errorf(t.headerLine(), "no weather rows follow the header")
	}
	if isEPWFromPVGIS(t) {
		describeEPWFromPVGIS(t)
	}
	return t, t.readSpans()
}

func rewriteEPWRow(row Row, rowsPerHour int) Row {
	cells := []string{epwStartStamp(row, rowsPerHour)}
	for _, quantity := range epwQuantities {
		cell := withDecimalPoint(row.Cell(quantity.field))
		value, isNumber := ParseNumber(cell, pointMark)
		if isNumber && value >= quantity.missingFrom {
			cell = ""
		}
		cells = append(cells, cell)
	}
	return Row{Line: row.Line, Cells: cells}
}

func epwStartStamp(row Row, rowsPerHour int) string {
	hour := atoi(row.Cell(epwHourField)) - 1

	// The last minute of an hour is written as 60 or as 0.
	minute := 0
	if rowsPerHour > 1 {
		minutesPerRow := 60 / min(rowsPerHour, 60)
		minute = (atoi(row.Cell(epwMinuteField)) + 60 - minutesPerRow) % 60
	}
	return fmt.Sprintf("%s-%s-%s %d:%02d",
		row.Cell(epwYearField), row.Cell(epwMonthField), row.Cell(epwDayField), hour, minute)
}
