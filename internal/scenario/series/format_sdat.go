package series

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// SDAT-CH is how Swiss grid operators exchange meter data. An E66 message has a MeteringData
// for each metering point and product.
//
//	<Interval><StartDateTime>2025-01-27T23:00:00Z</StartDateTime><EndDateTime>…</EndDateTime></Interval>
//	<Resolution><Resolution>15</Resolution><Unit>MIN</Unit></Resolution>
//	<ConsumptionMeteringPoint>…</ConsumptionMeteringPoint><Product><MeasureUnit>KWH</MeasureUnit></Product>
//	<Observation><Position><Sequence>1</Sequence></Position><Volume>0.056</Volume></Observation>

// sdatPoints are the kinds of metering point. Both lie where a home meets the grid.
var sdatPoints = []struct{ element, name string }{
	{element: "ConsumptionMeteringPoint", name: "consumption (import)"},
	{element: "ProductionMeteringPoint", name: "production (export)"},
	{element: "ExchangeMeteringPoint", name: "exchange"},
}

var sdatTimeUnits = map[string]time.Duration{"MIN": time.Minute, "HUR": time.Hour}

func isSDAT(root *element) bool {
	return strings.HasPrefix(root.name, "ValidatedMeteredData") || root.child("MeteringData") != nil
}

func readSDAT(t *table, root *element) error {
	t.layout.name = "SDAT"
	blocks := root.all("MeteringData")
	for i, name := range sdatNames(blocks) {
		p, err := sdatPeriod(t, blocks[i])
		if err != nil {
			return err
		}
		unitName := tradeUnit(blocks[i].textAt("Product", "MeasureUnit"))
		for _, observation := range blocks[i].all("Observation") {
			value := record{line: observation.line, series: name, value: observation.textAt("Volume"), unit: unitName}
			if err := t.addAt(p, atoi(observation.textAt("Position", "Sequence")), value); err != nil {
				return err
			}
		}
	}
	return nil
}

// sdatNames names each block by its kind, and by its metering point and its product where
// the blocks of one kind differ in those.
func sdatNames(blocks []*element) []string {
	names := make([]string, len(blocks))
	points := make([]string, len(blocks))
	products := make([]string, len(blocks))
	for i, block := range blocks {
		for _, kind := range sdatPoints {
			if block.child(kind.element) != nil {
				names[i] = kind.name
				points[i] = block.textAt(kind.element, "VSENationalID")
			}
		}
		products[i] = block.textAt("Product", "ID")
		_, isActive := lookupUnit(tradeUnit(block.textAt("Product", "MeasureUnit")))
		if !isActive {
			names[i] += " reactive"
		}
	}
	return withDistinguishing(withDistinguishing(names, points), products)
}

// withDistinguishing adds its detail to each name, if some name has two different details.
func withDistinguishing(names, details []string) []string {
	seen := map[string]string{}
	differ := false
	for i, name := range names {
		detail, known := seen[name]
		differ = differ || known && detail != details[i]
		seen[name] = details[i]
	}
	longer := slices.Clone(names)
	for i := range longer {
		if differ {
			longer[i] += " " + details[i]
		}
	}
	return longer
}

func sdatPeriod(t *table, block *element) (period, error) {
	start, err := t.instantAt(block, "Interval", "StartDateTime")
	if err != nil {
		return period{}, err
	}
	end, err := t.instantAt(block, "Interval", "EndDateTime")
	if err != nil {
		return period{}, err
	}
	number := block.textAt("Resolution", "Resolution")
	unitCode := block.textAt("Resolution", "Unit")
	count, err := strconv.ParseInt(number, 10, 16)
	step := time.Duration(count) * sdatTimeUnits[unitCode]
	if err != nil || step <= 0 {
		return period{}, t.errorf(block.line,
			"the resolution must be minutes or hours, such as 15 MIN, not %q", input.Clip(number+" "+unitCode))
	}
	return t.newPeriod(block.line, start, end, step)
}
