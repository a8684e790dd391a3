package series

import (
	"fmt"
	"strings"
	"testing"
)

// entsoePeriod is a TimeSeries of 15 January, with a price for each position in turn. An empty price is left out.
func entsoePeriod(labels, start, end, resolution string, prices ...string) string {
	text := "<TimeSeries>" + labels + "<currency_Unit.name>EUR</currency_Unit.name>" +
		"<price_Measure_Unit.name>MWH</price_Measure_Unit.name><Period><timeInterval>" +
		"<start>2025-01-15T" + start + "Z</start><end>2025-01-15T" + end + "Z</end></timeInterval>" +
		"<resolution>" + resolution + "</resolution>\n"
	for i, price := range prices {
		if price != "" {
			text += fmt.Sprintf("<Point><position>%d</position><price.amount>%s</price.amount></Point>", i+1, price)
		}
	}
	return text + "</Period></TimeSeries>\n"
}

func entsoeDocument(series ...string) string {
	return "<Publication_MarketDocument>\n" + strings.Join(series, "") + "</Publication_MarketDocument>"
}

func entsoeSequence(number int) string {
	const name = "classificationSequence_AttributeInstanceComponent.position"
	return fmt.Sprintf("<%s>%d</%s>", name, number, name)
}

// greenButtonChannel has its ReadingType last, and two hours from midnight on 15 January.
func greenButtonChannel(id, flow, multiplier, unit, first, second int) string {
	reading := func(start, value int) string {
		return fmt.Sprintf("<e:IntervalReading><e:timePeriod><e:duration>3600</e:duration><e:start>%d</e:start>"+
			"</e:timePeriod><e:value>%d</e:value></e:IntervalReading>", start, value)
	}
	return fmt.Sprintf(`
		<entry><link rel="self" href="/MeterReading/%[1]d"/><link rel="related" href="/ReadingType/%[1]d"/>
		<content><e:MeterReading/></content></entry>
		<entry><link rel="self" href="/MeterReading/%[1]d/IntervalBlock/1"/>
		<content><e:IntervalBlock>%[5]s</e:IntervalBlock><e:IntervalBlock>%[6]s</e:IntervalBlock></content></entry>
		<entry><link rel="self" href="/ReadingType/%[1]d"/><content><e:ReadingType>
		<e:flowDirection>%[2]d</e:flowDirection><e:powerOfTenMultiplier>%[3]d</e:powerOfTenMultiplier>
		<e:uom>%[4]d</e:uom></e:ReadingType></content></entry>`,
		id, flow, multiplier, unit, reading(1736902800, second), reading(1736899200, first))
}

var greenButtonBothWays = `<feed xmlns:e="http://naesb.org/espi">` +
	greenButtonChannel(1, 1, -3, 72, 2_000_000, 1_000_000) +
	greenButtonChannel(2, 19, 3, 72, 4, 3) +
	greenButtonChannel(3, 1, 0, 169, 9, 9) + "</feed>"

// sdatMessage has two hours of one day in January.
func sdatMessage(point string, day, first, second int) string {
	return fmt.Sprintf(`<ValidatedMeteredData_14><MeteringData><Interval>
		<StartDateTime>2025-01-%[2]dT00:00:00Z</StartDateTime><EndDateTime>2025-01-%[2]dT02:00:00Z</EndDateTime>
		</Interval><Resolution><Resolution>60</Resolution><Unit>MIN</Unit></Resolution>
		<%[1]sMeteringPoint/><Product><MeasureUnit>KWH</MeasureUnit></Product>
		<Observation><Position><Sequence>2</Sequence></Position><Volume>%[4]d</Volume></Observation>
		<Observation><Position><Sequence>1</Sequence></Position><Volume>%[3]d</Volume></Observation>
		</MeteringData></ValidatedMeteredData_14>`, point, day, first, second)
}

var documentSamples = []struct {
	name    string
	text    string
	options Options
	want    string
}{{
	name: "ENTSO-E's points hold only in a block curve",
	text: entsoeDocument(
		entsoePeriod("<curveType>A03</curveType>", "00:00", "02:00", "PT60M", "10", ""),
		entsoePeriod("<curveType>A01</curveType>", "02:00", "02:45", "PT15M", "20", "", "30")),
	want: "15T00:00 0.01, 15T01:00 0.01, 15T02:00 0.02, 15T02:30 0.03",
}, {
	name: "ENTSO-E with two steps for one time",
	text: entsoeDocument(
		entsoePeriod("", "00:00", "01:00", "PT30M", "20", "30"), entsoePeriod("", "00:00", "01:00", "PT1H", "10")),
	options: Options{Column: "PT60M"},
	want:    "15T00:00 0.01",
}, {
	name: "ENTSO-E with two auctions",
	text: entsoeDocument(
		entsoePeriod(entsoeSequence(1), "00:00", "01:00", "PT60M", "10"),
		entsoePeriod(entsoeSequence(2), "00:00", "01:00", "PT60M", "20"),
		entsoePeriod("", "01:00", "02:00", "PT60M", "30")),
	options: Options{Column: "Sequence 2"},
	want:    "15T00:00 0.02, 15T01:00 0.03",
}, {
	name:    "Green Button's export",
	text:    greenButtonBothWays,
	options: Options{Column: "export"},
	want:    "15T00:00 4, 15T01:00 3",
}, {
	name:    "SDAT is in UTC whatever the option says",
	text:    sdatMessage("Production", 15, 4, 3),
	options: Options{Timezone: "Europe/Zurich"},
	want:    "15T00:00 4, 15T01:00 3",
}, {
	name: "a bare list of records",
	text: `[{"SEK_per_kWh": 1.5,
		"time_start": "2025-01-15T00:00:00+01:00", "time_end": "2025-01-15T00:15:00+01:00"}]`,
	want: "14T23:00 1.5",
}, {
	name: "Tibber with no prices for tomorrow yet",
	text: `{"current": {"total": 9, "startsAt": "2025-01-15T00:00:00Z"}, "tomorrow": [], "today": [
		{"total": 0.3, "tax": 0.1, "startsAt": "2025-01-15T00:00:00Z"},
		{"total": 0.2, "tax": 0.1, "startsAt": "2025-01-15T00:15:00Z"}]}`,
	want: "15T00:00 0.3, 15T00:15 0.2",
}, {
	name: "Octopus with two ways to pay",
	text: `{"results": [
		{"value_inc_vat": 20, "valid_from": "2025-01-15T00:00:00Z", "valid_to": "2025-01-16T00:00:00Z", "pay": "DEBIT"},
		{"value_inc_vat": 21, "valid_from": "2025-01-15T00:00:00Z", "valid_to": "2025-01-16T00:00:00Z", "pay": "CASH"},
		{"value_inc_vat": 22, "valid_from": "2025-01-14T00:00:00Z", "valid_to": "2025-01-15T00:00:00Z", "pay": "DEBIT"},
		{"value_inc_vat": 23, "valid_from": "2025-01-14T00:00:00Z", "valid_to": "2025-01-15T00:00:00Z", "pay": "CASH"}
		]}`,
	options: Options{Column: "debit"},
	want:    "14T00:00 0.22, 15T00:00 0.2",
}, {
	name: "Energy-Charts' generation",
	text: `{"unix_seconds": [1736899200, 1736902800], "production_types": [
		{"name": "Solar", "data": [null, 2]}, {"name": "Wind onshore", "data": [3, 4]}]}`,
	options: Options{Column: "Solar", Unit: "MW"},
	want:    "15T01:00 2000",
}, {
	name: "Open-Meteo's JSON",
	text: `{"utc_offset_seconds": 3600, "hourly_units": {"time": "iso8601", "temperature_2m": "°F"},
		"hourly": {"time": ["2025-01-15T12:00", "2025-01-15T13:00"], "temperature_2m": [32, 50]}}`,
	options: Options{Quantity: Temperature},
	want:    "15T11:00 0, 15T12:00 10",
}}

func TestDocumentsAreRead(t *testing.T) {
	for _, sample := range documentSamples {
		t.Run(sample.name, func(t *testing.T) {
			checkValues(t, mustRead(t, sample.text, sample.options), sample.want)
		})
	}
}

func TestGreenButtonsLinksGiveEachBlockItsDirection(t *testing.T) {
	checkMeter(t, mustReadMeter(t, greenButtonBothWays, MeterColumns{}), "2 1", "4 3", "")
}

// nemChannel has one day of half-hours with the same value.
func nemChannel(suffix, unitName, value string) string {
	return lines("200,NMI1,E1E2B1,1,"+suffix+",N1,S1,"+unitName+",30,",
		"300,20250115,"+strings.Repeat(value+",", 48)+"A,,,20250116043000,")
}

var nemFile = "100,NEM12,202501160430,A,B\n" +
	nemChannel("E1", "KWH", "1") + "400,1,46,N,,\n" +
	nemChannel("E2", "Wh", "500") + nemChannel("Q1", "kVArh", "9") + nemChannel("B1", "kWh", ".25") + "900\n"

func TestNEM12AddsUpItsChannelsInMarketTime(t *testing.T) {
	meter := mustReadMeter(t, nemFile, MeterColumns{})
	last := meter.Import.Intervals[len(meter.Import.Intervals)-1]
	if last.Value != 3 || last.Start.UTC().Format("02T15:04") != "15T13:30" || meter.Export.Intervals[0].Value != 0.5 {
		t.Errorf("the last import is %v, and the first export %v", last, meter.Export.Intervals[0])
	}
	checkValues(t, mustRead(t, nemFile, Options{Column: "E1", Timezone: "Australia/Sydney"}), "15T13:00 2, 15T13:30 2")
}

func TestFaultsOfDocuments(t *testing.T) {
	hour := entsoePeriod("<curveType>A03</curveType>", "00:00", "01:00", "PT60M", "10")
	cases := []struct{ text, want string }{
		{"{\"a\": 1,\n\"b\"}", "f.csv:2: invalid character"},
		{`{"a": 1}`, "found no list of times and values"},
		{`{"errors": [{"message": "bad token"}]}`, `says "bad token"`},
		{strings.Repeat("[", 41) + strings.Repeat("]", 41), "nesting is deeper than the limit of 40"},
		{`{"time": [1736899200, 1736902800], "price": [1]}`, `"price" has 1 values for 2 times`},
		{
			"[\n" + `{"time": "2025-01-15T00:00Z", "kw": 1},` + "\n" + `{"time": "2025-01-15T01:00Z", "kw": "x"}]`,
			`f.csv:3: "x"`,
		},

		{"<a>\n<b></a>", "f.csv:2: the XML is faulty"},
		{"<html><body/></html>", "<html> starts no XML that is read"},
		{strings.Repeat("<a>", 41), "nesting is deeper than the limit of 40"},
		{`<!DOCTYPE a [<!ENTITY e "x">]><feed>&e;</feed>`, "the XML is faulty"},
		{"<feed><entry/></feed>", "holds no values of electricity"},
		{"<A_MarketDocument><Reason><text>No data</text></Reason></A_MarketDocument>", `says "No data"`},
		{entsoeDocument(strings.Replace(hour, ">1<", ">2<", 1)), "f.csv:3: the position must be from 1 to 1"},
		{entsoeDocument(strings.Replace(hour, "PT60M", "P1Y", 1)), "the resolution must be minutes or hours"},
		{entsoeDocument(strings.Replace(hour, "<end>2025", "<end>2199", 1)), "leaves out more than the limit"},
		{greenButtonBothWays, `set column to one of "import", "export"`},

		{strings.Replace(nemFile, ",30,", ",15,", 1), "f.csv:3: a day of this channel must have 96 values"},
		{lines("100,NEM13,x", "250,NMI1"), "this is NEM13"},
	}
	for _, c := range cases {
		_, err := readText(c.text, Options{})
		checkFault(t, err, c.want)
	}
}

func TestAPageOfJSONWarns(t *testing.T) {
	text := strings.Replace(string(layoutFile("octopus.json")), `"next":null`, `"next":"https://example.org/2"`, 1)
	checkWarning(t, mustRead(t, text, Options{Column: "inc_vat"}), "one page of several")
}
