package scenario

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// loadsKeys are those of a series from a file, less the column, which differs from home to home.
var loadsKeys = slices.Concat(shape{
	textField("file", "File with a column for each home, relative to the scenario"),
	*columnKeys.find("unit"),
	*columnKeys.find("kind"),
	numberField("scale", anyNumber, "Multiplies the loads").withDefault(1),
	choiceField("forecast", "Plans see a forecast from the days before", fromHistory).optional(),
}, fileOptionKeys)

var loadsKey = customField("loads",
	"Measured base loads: a file with a column for each home, or that with its options",
	jsonSchema{"anyOf": []jsonSchema{textSchema(), loadsKeys.schema()}}).optional()

// columnDealer hands the columns of a file to homes, each at most once.
type columnDealer struct {
	columns []string
	// first is the place of the first column to hand out, and dealt counts those that were.
	first, dealt int
}

// newColumnDealer starts the seed 1 at the first column. Each further seed goes on where the one
// before it ends, so a study's seeds share no home for as long as the file lasts.
func newColumnDealer(columns []string, seed int64, homes int) *columnDealer {
	count := int64(len(columns))
	earlierSeeds := ((seed-1)%count + count) % count
	return &columnDealer{columns: columns, first: int(earlierSeeds * int64(homes) % count)}
}

func (d *columnDealer) next() string {
	column := d.columns[(d.first+d.dealt)%len(d.columns)]
	d.dealt++
	return column
}

// readLoads gives the series of each of a fleet's homes.
func (b *builder) readLoads(f fleet) []mapping {
	written := f.values["loads"]
	if written.Kind == yaml.ScalarNode {
		written = literal(mapping{{"file", written}}, written.Line)
	}
	o := b.object(written, f.ownerOf("loads"), loadsKeys)
	o.text("forecast") // a series would take a forecast file too, whose column could not follow the home's
	if b.failed() {
		return nil
	}

	dealer := b.dealerFor(o, f.count)
	if b.failed() {
		return nil
	}
	loads := make([]mapping, f.count)
	for home := range loads {
		loads[home] = append(o.asWritten(loadsKeys.keys()...), pair{"column", dealer.next()})
	}
	return loads
}

// dealerFor finds the dealer of the file that o names, and checks that it has so many columns left.
func (b *builder) dealerFor(o object, homes int) *columnDealer {
	path := b.dataPath(o)
	if b.dealers[path] == nil && !b.failed() {
		columns, err := b.file.data.columnNames(path)
		if err != nil {
			o.failKey("file", "%v", err)
			return nil
		}
		for _, name := range columns.Others {
			b.warnAt(o.nodeOf("file"),
				"the column %q of %s holds no plain numbers, and is no home", input.Clip(name), path)
		}
		b.dealers[path] = newColumnDealer(columns.WithNumbers, b.out.Seed, homes)
	}

	dealer := b.dealers[path]
	if !b.failed() && dealer.dealt+homes > len(dealer.columns) {
		o.failKey("file", "%s has %d columns of numbers, too few for %d homes; copies would all peak together",
			path, len(dealer.columns), dealer.dealt+homes)
	}
	return dealer
}
