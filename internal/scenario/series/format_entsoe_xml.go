package series

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// ENTSO-E's API gives prices, loads and generation as XML. A series is spread over several
// TimeSeries, and a document may hold several series.
//
//	<TimeSeries><currency_Unit.name>EUR</currency_Unit.name><curveType>A03</curveType>
//	<Period><timeInterval><start>2025-06-13T22:00Z</start><end>2025-06-14T22:00Z</end></timeInterval>
//	<resolution>PT60M</resolution><Point><position>1</position><price.amount>61.1</price.amount></Point>

// entsoeBlockCurve is the curve type in which a point holds until the next.
const entsoeBlockCurve = "A03"

// maxLeftOutPoints is over ten years of quarter-hours. It keeps a few points from filling the memory.
const maxLeftOutPoints = 400_000

// entsoeLabels are the elements that tell series apart.
var entsoeLabels = [][]string{
	{"in_Domain.mRID"},
	{"out_Domain.mRID"},
	{"inBiddingZone_Domain.mRID"},
	{"outBiddingZone_Domain.mRID"},
	{"MktPSRType", "psrType"},
	{"businessType"},
	{"contract_MarketAgreement.type"},
	{"currency_Unit.name"},
}

func isENTSOEDocument(root *element) bool {
	return strings.HasSuffix(root.name, "_MarketDocument")
}

// entsoeReader holds what is shared by the periods of one document.
type entsoeReader struct {
	*table
	leftOutPoints int
}

func readENTSOEDocument(t *table, root *element) error {
	t.layout.name = "ENTSO-E XML"
	allSeries := root.all("TimeSeries")
	reason := root.textAt("Reason", "text")
	if len(allSeries) == 0 && reason != "" {
		return t.errorf(root.line, "ENTSO-E sent no data, and says %q", input.Clip(reason))
	}

	reader := &entsoeReader{table: t}
	for i, name := range entsoeNames(allSeries) {
		for _, period := range allSeries[i].all("Period") {
			if err := reader.readPeriod(allSeries[i], period, name); err != nil {
				return err
			}
		}
	}
	splitOverlappingSteps(t)
	return nil
}

// entsoeNames names each TimeSeries by the labels in which they differ.
func entsoeNames(allSeries []*element) []string {
	names := make([]string, len(allSeries))
	for _, path := range entsoeLabels {
		differs := func(e *element) bool { return e.textAt(path...) != allSeries[0].textAt(path...) }
		if !slices.ContainsFunc(allSeries, differs) {
			continue
		}
		for i, one := range allSeries {
			names[i] = strings.TrimSpace(names[i] + " " + one.textAt(path...))
		}
	}

	const sequenceElement = "classificationSequence_AttributeInstanceComponent.position"
	hasSequence := func(e *element) bool { return e.textAt(sequenceElement) != "" }
	if !slices.ContainsFunc(allSeries, hasSequence) {
		return names
	}
	for i, one := range allSeries {
		sequence := entsoeNoSequence
		if hasSequence(one) {
			sequence = "Sequence " + one.textAt(sequenceElement)
		}
		names[i] = strings.TrimSpace(names[i] + " " + sequence)
	}
	return names
}

func (r *entsoeReader) readPeriod(series, element *element, name string) error {
	p, err := r.periodOf(element)
	if err != nil {
		return err
	}
	points := element.all("Point")
	positionOf := func(i int) int { return atoi(points[i].textAt("position")) }
	order := firstNumbers(len(points))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(positionOf(a), positionOf(b)) })

	value := record{series: name, unit: entsoeUnit(series)}
	holds := series.textAt("curveType") == entsoeBlockCurve
	for at, i := range order {
		value.line = points[i].line
		value.value = cmp.Or(points[i].textAt("price.amount"), points[i].textAt("quantity"))
		if err := r.addAt(p, positionOf(i), value); err != nil {
			return err
		}

		next := p.steps + 1
		if at+1 < len(order) {
			next = min(next, positionOf(order[at+1]))
		}
		if holds {
			if err := r.repeat(p, value, positionOf(i)+1, next); err != nil {
				return err
			}
		}
	}
	return nil
}

// repeat adds a value at the positions from first to before end.
func (r *entsoeReader) repeat(p period, value record, first, end int) error {
	r.leftOutPoints += max(0, end-first)
	if r.leftOutPoints > maxLeftOutPoints {
		return r.errorf(value.line, "the document leaves out more than the limit of %d points", maxLeftOutPoints)
	}
	for position := first; position < end; position++ {
		if err := r.addAt(p, position, value); err != nil {
			return err
		}
	}
	return nil
}

func (r *entsoeReader) periodOf(e *element) (period, error) {
	start, err := r.instantAt(e, "timeInterval", "start")
	if err != nil {
		return period{}, err
	}
	end, err := r.instantAt(e, "timeInterval", "end")
	if err != nil {
		return period{}, err
	}
	resolution := e.textAt("resolution")
	step, err := time.ParseDuration(strings.ToLower(strings.TrimPrefix(resolution, "PT")))
	if err != nil || step < time.Minute {
		return period{}, r.errorf(e.line,
			"the resolution must be minutes or hours, such as PT15M, not %q", input.Clip(resolution))
	}
	return r.newPeriod(e.line, start, end, step)
}

func entsoeUnit(series *element) string {
	currency := series.textAt("currency_Unit.name")
	if currency != "" {
		return currency + "/" + tradeUnit(series.textAt("price_Measure_Unit.name"))
	}
	return tradeUnit(series.textAt("quantity_Measure_Unit.name"))
}

// tradeUnit spells a unit's code of UN/CEFACT as people do.
func tradeUnit(code string) string {
	names := map[string]string{"MAW": "MW", "KWT": "kW", "MWH": "MWh", "KWH": "kWh"}
	return cmp.Or(names[strings.ToUpper(code)], code)
}

// splitOverlappingSteps makes two series of one that has hours and quarter-hours for the same
// time. One that changes its step on some day stays whole.
func splitOverlappingSteps(t *table) {
	type place struct {
		series string
		start  stamp
	}
	minutes := func(s span) int { return int((s.until.clock-s.from.clock+oneDay)%oneDay) / int(time.Minute) }

	steps := map[place]int{}
	overlap := false
	for i, row := range t.data {
		at := place{series: row.Cell(recordSeriesColumn), start: t.spans[i].from}
		step, seen := steps[at]
		overlap = overlap || seen && step != minutes(t.spans[i])
		steps[at] = minutes(t.spans[i])
	}
	if !overlap {
		return
	}
	for i, row := range t.data {
		name := fmt.Sprintf("%s PT%dM", row.Cell(recordSeriesColumn), minutes(t.spans[i]))
		row.Cells[recordSeriesColumn] = strings.TrimSpace(name)
	}
}
