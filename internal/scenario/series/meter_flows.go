package series

import (
	"cmp"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// maxListedFlows keeps the message about a file with a column for each home short.
const maxListedFlows = 5

// remainderWords name what is left of the import once another community has supplied its share.
// The consumption beside it is what the meter has measured.
var remainderWords = newVocabulary(`restnetzbezug restbezug`)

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

	// importAssumed and exportAssumed end a sentence about the column that is taken, if its name leaves room.
	importAssumed string
	exportAssumed string
}

// pickFlows finds the directions that the caller has not named. It finds none in a table
// that holds no power or energy.
func (t *table) pickFlows(o Options, named MeterColumns) (flows, error) {
	p := &flowPicker{table: t, options: o, byFlow: map[direction][]channel{}}
	taken := t.channelsNamed(cmp.Or(named.Import, named.Export))
	isTaken := func(c channel) bool { return slices.Contains(taken, c) }
	for flow, channels := range t.channelsByFlow() {
		p.byFlow[flow] = slices.DeleteFunc(slices.Clone(channels), isTaken)
	}

	// Beside a named column only a clear name counts, since the others may be other homes.
	switch {
	case named.Import != "":
		var err error
		p.exports, err = p.oneSeries(p.first(exported))
		if err != nil {
			p.flows.doubts.add(t.headerLine(),
				"several columns may be the export, so none is read; set --export-column")
		}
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
	if len(imports) > 0 && remainderWords.isIn(p.nameOf(imports[0])) {
		imports = p.first(consumed, imported)
	}
	exports := p.first(exported)
	delivered := p.byFlow[supplied]
	switch {
	case len(delivered) > 0 && len(imports) == 0 && len(exports) > 0:
		imports = delivered
	case len(delivered) > 0 && len(exports) == 0:
		exports = delivered
		if len(imports) == 0 {
			p.exportAssumed = "is read as export; set --import-column to it if it is the import"
		}
	case len(exports) == 0 && len(p.byFlow[generated]) > 0 && len(p.byFlow[netted]) == 0:
		exports = p.byFlow[generated]
		p.exportAssumed = "is generation, and is read as export; set --export-column to say so or to change it"
	case len(exports) == 0 && len(p.byFlow[generated]) > 0 && len(p.byFlow[imported]) == 0:
		imports = p.byFlow[netted]
		p.importAssumed = "is read as import less export; set --import-column and --export-column to change it"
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
	if err != nil {
		return err
	}
	p.noteAssumption(p.imports, p.importAssumed)
	p.noteAssumption(p.exports, p.exportAssumed)
	return nil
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
		p.exportAssumed = "is read as export, going by the file's titles; set --import-column to it if not"
		return nil, unnamed
	default:
		p.importAssumed = "does not say which way it flows, and is read as import; set --export-column to it if not"
		return unnamed, knownExports
	}
}

func (p *flowPicker) noteAssumption(taken []channel, assumed string) {
	if assumed != "" && slices.ContainsFunc(taken, p.hasValues) {
		p.flows.doubts.addf(p.headerLine(), "%q %s", input.Clip(p.nameOf(taken[0])), assumed)
	}
}

// oneSeries narrows the channels of one direction down to one, or to tariffs that add up.
func (p *flowPicker) oneSeries(channels []channel) ([]channel, error) {
	if len(channels) < 2 {
		return channels, nil
	}
	if len(channels) <= maxNeighbours {
		channels = preferring(channels, p.hasValues)
	}
	if len(channels) <= maxNeighbours && addends(p.namesOf(channels)) == nil {
		channels = preferring(channels, func(c channel) bool { return !p.seemsCounter(c) })
		channels = preferring(channels, p.isEnergy)
	}

	names := p.namesOf(channels)
	toAdd := addends(names)
	if toAdd != nil {
		return pick(channels, toAdd), nil
	}
	if len(p.defaultColumns()) == 1 && p.groupOfRow != nil {
		return channels, nil
	}
	return nil, p.errorf(p.headerLine(),
		"cannot tell the import and the export among %s; set --import-column and --export-column, "+
			"or --member-per-column if each is a home", quoteFirst(names, maxListedFlows))
}

// preferring keeps the items that are preferred, unless none is.
func preferring[T any](items []T, isPreferred func(T) bool) []T {
	kept := slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !isPreferred(item) })
	if len(kept) == 0 {
		return items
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
