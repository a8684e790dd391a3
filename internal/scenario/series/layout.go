package series

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// The names under which any weather file gives its quantities.
const (
	TemperatureColumn = "temperature_c"
	IrradianceColumn  = "irradiance_w_m2"
	WindColumn        = "wind_m_s"
)

// layout is what a publisher's files mean without saying so.
type layout struct {
	name     string
	zone     *time.Location
	order    dateOrder
	decimal  byte
	atEnd    func(header string) bool // stamps mark the ends of intervals
	typical  bool
	hourly   bool // stamps lie somewhere inside their hour
	onChange bool // a value holds until the next
	// weather gives, for each weather column, the headers that it may start with.
	weather map[string][]string
	units   map[string]string // by the start of a header
	value   int               // the column to take when none is named, or −1
	group   int               // the column that tells interleaved series apart, or −1
}

func always(string) bool { return true }

func centralEurope() *time.Location {
	zone, _ := Zone("Europe/Berlin")
	return zone
}

// read finds a sheet's table and its layout.
func (s *Sheet) read() (*table, layout, error) {
	l := layout{name: "plain table", value: -1, group: -1, weather: map[string][]string{
		TemperatureColumn: {"temperature", "temp", "air_temp", "air temp", "outdoor temp", "t2m"},
		IrradianceColumn:  {"irradiance", "ghi", "global", "solar rad"},
		WindColumn:        {"wind_m_s", "wind_speed", "wind speed", "windspeed"},
	}}
	if len(s.Rows) > 0 && strings.EqualFold(s.Rows[0].Cell(0), "location") && slices.ContainsFunc(s.Rows, isDataPeriods) {
		t, err := s.readEPW(&l)
		return t, l, err
	}
	t, err := s.findTable()
	if err != nil {
		return nil, l, err
	}
	l.zone = headerZone(t.name(t.date) + " " + t.name(t.clock))
	switch {
	case t.column("reference_timestamp") >= 0 || t.columnFrom("tre200") >= 0:
		l.meteoSwiss()
	case t.column("T2m") >= 0 && t.columnFrom("time") >= 0 && (t.columnFrom("g(", "gb(") >= 0 || strings.Contains(t.data[0].Cell(t.date), ":") && len(t.data[0].Cell(t.date)) == len("20050101:0010")):
		l.pvgis(t)
	case t.columnFrom("temperature_2m", "shortwave_radiation", "wind_speed_10m") >= 0 && t.columnFrom("time") >= 0:
		l.openMeteo(t)
	case t.columnFrom("mtu") >= 0:
		l.name, l.order, l.value, l.group = "ENTSO-E", dayFirst, t.columnFrom("day-ahead"), t.column("sequence")
	case t.columnFrom("datum von", "start date") >= 0 && t.end >= 0 && slices.ContainsFunc(t.header, isSMARDColumn),
		t.column("anfang") >= 0 && t.column("datum") >= 0:
		l.name, l.zone = "SMARD", centralEurope()
	case t.column("entity_id") >= 0 && t.column("state") >= 0:
		l.name, l.onChange, l.value, l.group = "Home Assistant", true, t.column("state"), t.column("entity_id")
	case t.columnFrom("datum (", "date (") >= 0 && len(t.preamble) > 1 && t.preamble[len(t.preamble)-1].Cell(0) == "":
		l.name = "Energy-Charts"
	case len(t.header) == 2 && t.column("start") == 0 && t.column("value") == 1:
		l.name = ownLayout
	case t.end < 0 && slices.ContainsFunc(unitWord.FindAllString(strings.ReplaceAll(strings.ToLower(t.name(t.date)), "_", " "), -1), isEndWord):
		l.atEnd = always
	}
	return t, l, nil
}

// ownLayout is what "gridmoot series" prints: already in the product's units.
const ownLayout = "Gridmoot series"

func isEndWord(word string) bool {
	return slices.Contains([]string{"end", "ending", "ende", "bis"}, word)
}

func isSMARDColumn(header string) bool {
	header = strings.ToLower(header)
	return strings.Contains(header, "mwh]") || strings.Contains(header, "auflösung") || strings.Contains(header, "resolution")
}

func headerZone(header string) *time.Location {
	for _, word := range unitWord.FindAllString(strings.ReplaceAll(strings.ToLower(header), "_", " "), -1) {
		name, known := map[string]string{
			"cet/cest": "Europe/Berlin", "mez/mesz": "Europe/Berlin", "mez": "Europe/Berlin", "cet": "Europe/Berlin",
			"eet/eest": "Europe/Helsinki", "wet/west": "Europe/Lisbon", "gmt": "UTC",
		}[word]
		if !known && (strings.HasPrefix(word, "utc") || strings.HasPrefix(word, "gmt")) {
			name = strings.ToUpper(word)
		}
		if zone, ok := Zone(name); ok {
			return zone
		}
	}
	return nil
}

func (l *layout) meteoSwiss() {
	l.name, l.zone, l.atEnd = "MeteoSwiss", time.UTC, always
	l.weather = map[string][]string{
		TemperatureColumn: {"tre200h0", "tre200s0"}, IrradianceColumn: {"gre000h0", "gre000z0"}, WindColumn: {"fkl010h0", "fkl010z0"},
	}
	l.units = map[string]string{"tre": "°C", "tde": "°C", "gre": "W/m²", "ods": "W/m²", "fkl": "m/s", "fu3": "km/h"}
}

func (l *layout) pvgis(t *table) {
	l.name, l.zone, l.hourly = "PVGIS hourly", time.UTC, true
	if t.column("G(h)") >= 0 {
		l.name, l.typical = "PVGIS typical year", true
	}
	l.weather = map[string][]string{TemperatureColumn: {"t2m"}, IrradianceColumn: {"g(h)", "g(i)"}, WindColumn: {"ws10m"}}
	l.units = map[string]string{"t2m": "°C", "g": "W/m²", "ws": "m/s", "p": "W"}
	if parts := []int{t.column("Gb(i)"), t.column("Gd(i)"), t.column("Gr(i)")}; t.column("G(i)") < 0 && slices.Min(parts) >= 0 {
		t.addSum("G(i)", parts)
	}
}

// addSum adds a column that is the sum of others.
func (t *table) addSum(name string, parts []int) {
	for i, row := range t.data {
		total, text := 0.0, ""
		for _, part := range parts {
			value, ok := ParseNumber(strings.ReplaceAll(row.Cell(part), ",", "."), '.')
			if total += value; !ok {
				text = row.Cell(part)
				break
			}
			text = strconv.FormatFloat(total, 'f', 6, 64)
		}
		cells := make([]string, len(t.header), len(t.header)+1)
		copy(cells, row.Cells)
		t.data[i].Cells = slices.Concat(cells, []string{text})
	}
	t.header = append(t.header, name)
}

func (l *layout) openMeteo(t *table) {
	l.name = "Open-Meteo"
	l.weather = map[string][]string{
		TemperatureColumn: {"temperature_2m"}, IrradianceColumn: {"shortwave_radiation"}, WindColumn: {"wind_speed_10m", "windspeed_10m"},
	}
	l.atEnd = func(header string) bool {
		return (strings.Contains(header, "radiation") || strings.Contains(header, "irradiance")) && !strings.Contains(header, "instant")
	}
	// One offset holds for the whole file, also across a clock change.
	for i := 1; i < len(t.preamble); i++ {
		column := slices.IndexFunc(t.preamble[i-1].Cells, func(cell string) bool { return strings.EqualFold(cell, "utc_offset_seconds") })
		if seconds, err := strconv.Atoi(t.preamble[i].Cell(column)); err == nil {
			l.zone = fixedZone(seconds)
		}
	}
}

func fixedZone(seconds int) *time.Location {
	return time.FixedZone(time.Time{}.In(time.FixedZone("", seconds)).Format("UTC-07:00"), seconds)
}

func isDataPeriods(row Row) bool { return strings.EqualFold(row.Cell(0), "data periods") }

// readEPW rewrites an EnergyPlus weather file as a table with start stamps.
func (s *Sheet) readEPW(l *layout) (*table, error) {
	const zoneField = 8
	hours, ok := ParseNumber(strings.ReplaceAll(s.Rows[0].Cell(zoneField), ",", "."), '.')
	if !ok || hours < -12 || hours > 14 {
		return nil, input.Errorf(s.Path, s.Rows[0].Line, "the ninth field of LOCATION must be the hours from UTC, not %q", input.Clip(s.Rows[0].Cell(zoneField)))
	}
	l.name, l.zone, l.typical, l.decimal = "EPW", fixedZone(int(hours*3600)), true, '.'
	l.units = map[string]string{"temp": "°C", "irr": "W/m²", "wind": "m/s"}
	periods := slices.IndexFunc(s.Rows, isDataPeriods)
	perHour := min(max(number(s.Rows[periods].Cell(2)), 1), 60)
	t := &table{
		Sheet: s, stampColumns: stampColumns{0, -1, -1}, preamble: s.Rows[:periods+1],
		header: []string{"time", TemperatureColumn, IrradianceColumn, WindColumn},
	}
	fields := []struct {
		index   int
		missing float64
	}{{6, 99.9}, {13, 9999}, {21, 999}}
	for _, row := range s.Rows[periods+1:] {
		if !startsWithDigit(row.Cell(0)) {
			continue
		}
		minute := 0
		if perHour > 1 {
			minute = (number(row.Cell(4)) + 60 - 60/perHour) % 60
		}
		cells := []string{fmt.Sprintf("%s-%s-%s %d:%02d", row.Cell(0), row.Cell(1), row.Cell(2), number(row.Cell(3))-1, minute)}
		for _, field := range fields {
			cell := strings.ReplaceAll(row.Cell(field.index), ",", ".")
			if value, ok := ParseNumber(cell, '.'); ok && value >= field.missing {
				cell = ""
			}
			cells = append(cells, cell)
		}
		t.data = append(t.data, Row{row.Line, cells})
	}
	if len(t.data) == 0 {
		return nil, input.Errorf(s.Path, t.headerLine(), "no weather rows follow the header")
	}
	return t, nil
}
