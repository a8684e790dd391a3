package series

import (
	"cmp"
	"slices"
)

// channelsByFlow is worked out once, since a file with a column for each home is read for each.
func (t *table) channelsByFlow() map[direction][]channel {
	if t.byFlow == nil {
		t.byFlow = map[direction][]channel{}
		for _, c := range t.energyChannels() {
			flow := t.flowOf(c)
			t.byFlow[flow] = append(t.byFlow[flow], c)
		}
	}
	return t.byFlow
}

// energyChannels lists those whose unit or name allows power or energy. Among columns with a
// unit, one with neither a unit nor a telling name is a status or the like.
func (t *table) energyChannels() []channel {
	if t.layout.isWeather {
		return nil
	}
	var telling, unknown []channel
	inPowerUnits := 0
	inOtherUnits := 0
	for _, c := range t.allChannels() {
		u, hasUnit := t.unitInFile(c)
		flow := t.flowOf(c)
		switch {
		case hasUnit && u.quantity != Power:
			inOtherUnits++
		case flow == unrelated:
		case hasUnit:
			inPowerUnits++
			telling = append(telling, c)
		case flow != noDirection:
			telling = append(telling, c)
		default:
			unknown = append(unknown, c)
		}
	}
	if inPowerUnits > 0 || 2*inOtherUnits >= len(unknown) || t.isTitledOtherwise() {
		return telling
	}
	return append(telling, unknown...)
}

var priceWords = newVocabulary(`price* *preis *preise prijs prijzen prix precio* preco* prezz* auction`)

// isTitledOtherwise tells a table whose titles speak of prices, or name a unit that is not of power.
func (t *table) isTitledOtherwise() bool {
	above, line := t.unitAboveTable()
	if line > 0 {
		return above.quantity != Power
	}
	return slices.ContainsFunc(t.titles(), priceWords.isIn)
}

// titles lists the sheet's name and the cells above the header.
func (t *table) titles() []string {
	texts := []string{t.sheet.name}
	for _, row := range t.preamble[:min(max(0, len(t.preamble)-1), maxTitleRows)] {
		texts = append(texts, row.Cells...)
	}
	return texts
}

// flowOf goes by the column's header, its group's name and the format.
func (t *table) flowOf(c channel) direction {
	inHeader := directionOf(t.headerOf(c.column))
	inGroup := directionOf(t.groups[c.group].name)
	// A label that every row has, such as "Electric usage", says less than a header.
	if inHeader == unrelated || inHeader != noDirection && len(t.groups) == 1 {
		return inHeader
	}
	return cmp.Or(inGroup, inHeader, t.layout.direction)
}

// flowAroundTable is the one direction that the sheet's name and the titles mention, if there is one.
func (t *table) flowAroundTable() direction {
	mentioned := map[direction]bool{}
	for _, text := range t.titles() {
		// The export in "Meter export" is the file itself, unless it names one part among several.
		if !fileWords.isIn(text) || text == t.sheet.name && t.sheet.hasSiblings {
			mentioned[directionOf(text)] = true
		}
	}

	saysImport := mentioned[imported] || mentioned[consumed]
	saysExport := mentioned[exported] || mentioned[generated]
	switch {
	case saysImport == saysExport:
		return noDirection
	case saysImport:
		return imported
	default:
		return exported
	}
}

var fileWords = newVocabulary(`export* import imported`)
