package series

import (
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// NEM12 is the meter data format of Australia's market. A 200 record starts a channel, each
// 300 record holds a day of it, and 400 records give the quality of parts of that day.
//
//	100,NEM12,202501160430,FROM,TO
//	200,NXMP737746,B1E1,E1,E1,N1,SER40465,kWh,30,
//	300,20250113,0.207,0.146,…,A,,,20250116043000,

// The places of fields, from 0.
const (
	nemMeterField   = 1 // in a 200 record
	nemChannelField = 4
	nemUnitField    = 7
	nemMinutesField = 8

	nemDateField       = 1 // in a 300 record
	nemFirstValueField = 2

	nemFromField    = 1 // in a 400 record
	nemUntilField   = 2
	nemQualityField = 3
)

// nemOffsetHours is the market's time, which has no summer time.
const nemOffsetHours = 10

// nemNoData is the quality of zeros that stand for no reading.
const nemNoData = "N"

// nemFlows says what a channel measures, by its first letter. The market calls E an export,
// since the energy leaves its grid. These names are the home's.
var nemFlows = map[string]string{"E": "import", "B": "export", "Q": "reactive", "K": "reactive"}

// isNEM also knows a file that lacks its 100 record, as some retailers give it.
func isNEM(sheet *Sheet) bool {
	rows := sheet.Rows[:min(len(sheet.Rows), maxTitleRows)]
	for i, row := range rows {
		hasHeader := row.Cell(0) == "100" && strings.HasPrefix(strings.ToUpper(row.Cell(1)), "NEM1")
		startsChannel := row.Cell(0) == "200" && i+1 < len(rows) && rows[i+1].Cell(0) == "300"
		if hasHeader || startsChannel && len(rows[i+1].Cells) > 24 && !isNumber(row.Cell(nemUnitField)) {
			return true
		}
	}
	return false
}

// nemReader remembers the channel and the day that later records refer to.
type nemReader struct {
	*table
	namesMeters bool
	channel     record
	step        time.Duration
	// day holds the rows of the last 300 record.
	day []Row
}

func rewriteNEM12(sheet *Sheet) (*table, error) {
	r := &nemReader{table: newDocument(sheet), namesMeters: hasSeveralNEMMeters(sheet.Rows)}
	r.layout.name = "NEM12"
	for _, row := range sheet.Rows {
		var err error
		switch row.Cell(0) {
		case "200":
			err = r.startChannel(row)
		case "250":
			err = r.errorf(row.Line, "this is NEM13, which has no intervals; ask for NEM12")
		case "300":
			err = r.readDay(row)
		case "400":
			r.applyQuality(row)
		case "100", "500", "900":
		default:
			if len(r.data) > 0 && startsWithDigit(row.Cell(0)) {
				err = r.errorf(row.Line, "NEM12 has no record of type %q", input.Clip(row.Cell(0)))
			}
		}
		if err != nil {
			return nil, err
		}
	}
	if len(r.data) == 0 {
		return nil, r.errorf(sheet.Rows[0].Line, "the file has no 300 record with a day's values")
	}
	return r.table, nil
}

func hasSeveralNEMMeters(rows []Row) bool {
	meters := map[string]bool{}
	for _, row := range rows {
		if row.Cell(0) == "200" {
			meters[row.Cell(nemMeterField)] = true
		}
	}
	return len(meters) > 1
}

func (r *nemReader) startChannel(row Row) error {
	minutes := row.Cell(nemMinutesField)
	number, _ := ParseNumber(minutes, pointMark)
	r.step = time.Duration(number * float64(time.Minute))
	if !slices.Contains(meterSteps, r.step) && r.step != time.Minute {
		return r.errorf(row.Line, "the interval must be minutes such as 5, 15 or 30, not %q", input.Clip(minutes))
	}

	suffix := strings.ToUpper(row.Cell(nemChannelField))
	name := suffix + " " + nemFlows[suffix[:min(len(suffix), 1)]]
	if r.namesMeters {
		name = row.Cell(nemMeterField) + " " + name
	}
	r.channel = record{series: strings.TrimSpace(name), unit: tradeUnit(row.Cell(nemUnitField))}
	r.day = nil
	return nil
}

func (r *nemReader) readDay(row Row) error {
	if r.step == 0 {
		return r.errorf(row.Line, "a 300 record needs a 200 record before it")
	}
	date, isDate := parseStamp(row.Cell(nemDateField))
	wall, exists := date.wallTime(dayFirst)
	if !isDate || !exists || date.clock != 0 {
		return r.errorf(row.Line, "%q is not a date such as 20250113", input.Clip(row.Cell(nemDateField)))
	}
	count := int(oneDay / r.step)
	qualityField := nemFirstValueField + count
	if len(row.Cells) < qualityField || isNumber(row.Cell(qualityField)) {
		return r.errorf(row.Line, "a day of this channel must have %d values", count)
	}

	midnight := atOffset(wall, nemOffsetHours*secondsPerHour)
	value := r.channel
	value.line = row.Line
	for i := range count {
		value.value = withDecimalPoint(row.Cell(nemFirstValueField + i))
		if row.Cell(qualityField) == nemNoData {
			value.value = ""
		}
		if err := r.addRecord(value, midnight.Add(time.Duration(i)*r.step), r.step); err != nil {
			return err
		}
	}
	r.day = r.data[len(r.data)-count:]
	return nil
}

func (r *nemReader) applyQuality(row Row) {
	if row.Cell(nemQualityField) != nemNoData {
		return
	}
	first := max(atoi(row.Cell(nemFromField)), 1)
	last := min(atoi(row.Cell(nemUntilField)), len(r.day))
	for position := first; position <= last; position++ {
		r.day[position-1].Cells[recordValueColumn] = ""
	}
}
