package series

import "time"

// layout is what a publisher's files mean without saying so. Every format starts from
// plainLayout, and changes what it knows better.
type layout struct {
	// name is what "gridmoot series" calls the format.
	name string

	zone *time.Location // nil if unknown
	// zoneIsFixed is set if the timezone option is not about the stamps that are read.
	zoneIsFixed bool
	// isNotLocal is set if the stamps name no zone, and differ from a column of local time.
	isNotLocal  bool
	dateOrder   dateOrder
	decimalMark byte // unknownMark leaves it to the numbers

	// stampsAtEnd, if not nil, tells by a column's header in lower case whether stamps
	// mark the ends of its intervals.
	stampsAtEnd func(header string) bool
	// likelyAtEnd is set if they do so in files of this look, which others may share.
	likelyAtEnd bool
	// countsIntervals is set if each day has a fixed set of places, which may count its
	// intervals rather than follow the clock.
	countsIntervals bool
	// stampsWithinHour is set if a stamp lies anywhere inside the hour that it stands for.
	stampsWithinHour bool
	// rowPerChange is set if a row is written when the value changes, and holds until the next.
	rowPerChange bool
	// typicalYear is set if the file may be one year made of months from different years.
	typicalYear bool

	// valueColumn is the column to take when the user names none, or noColumn.
	valueColumn int
	// groupColumn tells interleaved series apart. noColumn leaves it to the rows.
	groupColumn int
	// weatherHeaders lists how the header of each weather column may start, in lower case.
	weatherHeaders map[string][]string

	// units names the unit of a header that has none, by its start in lower case. No
	// key may be the start of another.
	units map[string]string
	// converted is set if the values are in the product's units already.
	converted bool
	// neverCounts is set if energy is always per interval.
	neverCounts bool
	// direction is that of a column whose name tells none.
	direction direction
	// isWeather is set for a weather service's file.
	isWeather bool
}

// inEveryColumn is a stampsAtEnd that holds for the whole file.
func inEveryColumn(string) bool {
	return true
}

// inNoColumn is a stampsAtEnd for a file whose stamps are known to start their intervals.
func inNoColumn(string) bool {
	return false
}

// plainLayout is that of a file that no publisher's format matches.
func plainLayout() *layout {
	return &layout{
		name:        "plain table",
		valueColumn: noColumn,
		groupColumn: noColumn,
		weatherHeaders: map[string][]string{
			TemperatureColumn: {"temperature", "temp", "air_temp", "air temp", "outdoor temp", "t2m"},
			IrradianceColumn:  {"irradiance", "ghi", "global", "solar rad"},
			WindColumn:        {"wind_m_s", "wind_speed", "wind speed", "windspeed"},
		},
	}
}
