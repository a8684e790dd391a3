package series

import (
	"cmp"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// maxListedFlows keeps the message about a file with a column for each home short.
const maxListedFlows = 5

// flows are the channels that make a meter's two directions. Those of one direction add up.
type flows struct {
	imports []channel
	exports []channel
	doubts  doubts
}

// flowPicker sorts a table's channels of power or energy by their direction.
type flowPicker struct {
	*table
	options Options
	byFlow  map[direction][]channel
	flows
}

// pickFlows finds the directions that the caller has not named. It finds none in a table
// that holds no power or energy.
func (t *table) pickFlows(o Options, named MeterColumns) (flows, error) {
	p := &flowPicker{table: t, options: o, byFlow: map[direction][]channel{}}
	taken := t.channelsNamed(cmp.Or(named.Import, named.Export))
	for _, c := range t.energyChannels() {
		if !slices.Contains(taken, c) {
			flow := t.flowOf(c)
			p.byFlow[flow] = append(p.byFlow[flow], c)
		}
	}

	// Beside a named column only a clear name counts, since the others may be other homes.
	switch {
	case named.Import != "":
		p.exports, _ = p.oneSeries(p.first(exported))
		return p.flows, nil
	case named.Export != "" && len(p.first(imported, consumed)) > 0:
		var err error
		p.imports, err = p.oneSeries(p.first(imported, consumed))
		return p.flows, err
	case named.Export != "":
		return p.flows, nil
	}
	err := p.pickBoth()
	return p.flows, err
}

// channelsNamed gives none for a name that means nothing here. Reading that name reports it.
func (t *table) channelsNamed(name string) []channel {
	if name == "" {
		return nil
	}
	parts, column := t.sheet.partsFor(name)
	if !slices.Contains(parts, t.sheet) {
		return nil
	}
	channels, _ := t.pickChannels(Options{Column: column})
	return channels
}

// energyChannels lists those whose unit or name allows power or energy. Beside columns with
// a unit, one with neither a unit nor a telling name is a status or the like.
func (t *table) energyChannels() []channel {
	if t.layout.isWeather {
		return nil
	}
	var telling, unknown []channel
	hasUnits := false
	for _, c := range t.allChannels() {
		u, hasUnit := t.unitInFile(c)
		flow := t.flowOf(c)
		hasUnits = hasUnits || hasUnit
		switch {
		case hasUnit && u.quantity != Power || flow == unrelated:
		case hasUnit || flow != noDirection:
			telling = append(telling, c)
		default:
			unknown = append(unknown, c)
		}
	}
	above, line := t.unitAboveTable()
	if hasUnits || line > 0 && above.quantity != Power {
		return telling
	}
	return append(telling, unknown...)
}

// flowOf goes by the column's header, its group's name and the format.
func (t *table) flowOf(c channel) direction {
	inHeader := directionOf(t.headerOf(c.column))
	inGroup := directionOf(t.groups[c.group].name)
	if inHeader == unrelated {
		return unrelated
	}
	return cmp.Or(inGroup, inHeader, t.layout.direction)
}

// first gives the channels of the first direction that has any.
func (p *flowPicker) first(directions ...direction) []channel {
	for _, flow := range directions {
		if len(p.byFlow[flow]) > 0 {
			return p.byFlow[flow]
		}
	}
	return nil
}

func (p *flowPicker) pickBoth() error {
	imports := p.first(imported, consumed)
	exports := p.first(exported)
	delivered := p.byFlow[supplied]
	switch {
	case len(delivered) > 0 && len(imports) == 0 && len(exports) > 0:
		imports = delivered
	case len(delivered) > 0 && len(exports) == 0:
		exports = delivered
		if len(imports) == 0 {
			p.assume(exports, "is read as export; set --import-column to it if it is the import")
		}
	case len(exports) == 0 && len(p.byFlow[generated]) > 0 && len(p.byFlow[netted]) == 0:
		exports = p.byFlow[generated]
		p.assume(exports, "is generation, and is read as export; set --export-column to say so or to change it")
	}

	if len(imports) == 0 {
		imports, exports = p.pickUnnamed(exports)
	}
	var err error
	p.imports, err = p.oneSeries(imports)
	if err != nil {
		return err
	}
	p.exports, err = p.oneSeries(exports)
	return err
}

// pickUnnamed is for a table in which no name says import.
func (p *flowPicker) pickUnnamed(knownExports []channel) (imports, exports []channel) {
	if len(p.byFlow[netted]) > 0 && len(knownExports) == 0 {
		return p.byFlow[netted], nil
	}
	unnamed := p.byFlow[noDirection]
	if len(unnamed) == 0 {
		return nil, knownExports
	}

	around := p.flowAroundTable()
	switch {
	case around == imported:
		return unnamed, knownExports
	case around == exported && len(knownExports) == 0:
		p.assume(unnamed, "is read as export, going by the file's titles; set --import-column to it if it is the import")
		return nil, unnamed
	default:
		p.assume(unnamed, "does not say which way it flows, and is read as import; set --export-column to it if not")
		return unnamed, knownExports
	}
}

// flowAroundTable is the one direction that the sheet's name and the titles mention, if there is one.
func (t *table) flowAroundTable() direction {
	texts := []string{t.sheet.name}
	for _, row := range t.preamble[:min(len(t.preamble), maxTitleRows)] {
		texts = append(texts, row.Cells...)
	}
	mentioned := map[direction]bool{}
	for _, text := range texts {
		// The export in "Meter export" is the file itself.
		if !fileWords.isIn(text) {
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

func (p *flowPicker) assume(channels []channel, what string) {
	p.flows.doubts.addf(p.headerLine(), "%q %s", input.Clip(p.nameOf(channels[0])), what)
}

// oneSeries narrows the channels of one direction down to one, or to tariffs that add up.
func (p *flowPicker) oneSeries(channels []channel) ([]channel, error) {
	if len(channels) < 2 {
		return channels, nil
	}
	if len(channels) <= maxNeighbours {
		channels = preferring(channels, p.hasValues)
		channels = preferring(channels, func(c channel) bool { return !p.seemsCounter(c) })
		channels = preferring(channels, p.isEnergy)
	}

	var names []string
	var groups []int
	for _, c := range channels {
		names = append(names, p.nameOf(c))
		groups = append(groups, c.group)
	}
	toAdd := addends(names)
	if toAdd != nil {
		return pick(channels, toAdd), nil
	}
	if len(p.defaultColumns()) == 1 && p.takeTurns(groups) {
		return channels, nil
	}
	return nil, p.errorf(p.headerLine(),
		"cannot tell the import and the export among %s; set --import-column and --export-column, "+
			"or --member-per-column if each is a home", quoteFirst(names, maxListedFlows))
}

// preferring keeps the channels that are preferred, unless none is.
func preferring(channels []channel, isPreferred func(channel) bool) []channel {
	kept := slices.DeleteFunc(slices.Clone(channels), func(c channel) bool { return !isPreferred(c) })
	if len(kept) == 0 {
		return channels
	}
	return kept
}

// seemsCounter is false for a channel that cannot be read. That fault shows if the channel is taken.
func (p *flowPicker) seemsCounter(c channel) bool {
	read, err := p.readChannel(c, p.options)
	return err == nil && read.isCounted
}

// isEnergy tells kWh from the kW beside it, which may be a peak.
func (p *flowPicker) isEnergy(c channel) bool {
	u, _ := p.unitInFile(c)
	return u.isAmount
}
