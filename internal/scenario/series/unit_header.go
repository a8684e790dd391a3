package series

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

const unitExamples = "kW, W, kWh, Wh, EUR/MWh, ct/kWh or °C, or 1 to take the numbers as they are"

// manyUnitQuantities are commonly given in units that differ by a factor of 100 or
// 1000, so taking a bare number for the product's unit earns a warning.
var manyUnitQuantities = []Quantity{Power, Heat, Price, Carbon}

// powerWords name a rate, and not an amount of energy.
var powerWords = newVocabulary(`power demand *leistung puissance potencia potenza vermogen effekt teho`)

// unitSuffix matches the end of a header that is written like a key.
var unitSuffix = regexp.MustCompile(`(?:^|_)(?:` +
	`([a-z]*)_?per_([km]wh)` + // price_eur_per_mwh
	`|(eur|chf|usd|gbp|ct)_([km]wh)` + // price_eur_mwh
	`|(w_m2|m_s|l_per_h|[km]?wh?|c)` + // load_kw
	`)$`)

var (
	// splitPrefix matches the "K Wh" that is left of kWh when a header is written as words.
	splitPrefix   = regexp.MustCompile(`\b([kKM]) (W[hH]?)\b`)
	wordsToSlash  = strings.NewReplacer(" / ", "/", " per ", "/")
	suffixToSlash = strings.NewReplacer("_per_", "/", "_", "/")
)

// pickUnit takes a column's unit from the options, else from the file, else from the
// quantity that the caller needs.
func (r *reader) pickUnit(c channel) (unit, error) {
	header := r.nameOf(c)
	u, found := r.unitInFile(c)
	if r.options.Unit != "" {
		given, ok := lookupUnit(r.options.Unit)
		if !ok {
			return unit{}, r.errorf(0, "unknown unit %q; use one such as %s", input.Clip(r.options.Unit), unitExamples)
		}
		if found && (given.scale != u.scale || given.isAmount != u.isAmount) {
			r.out.doubts.addf(r.headerLine(), "the file says %s, and unit says %s, which is used", u.name, given.name)
		}
		return r.fitToQuantity(given, header)
	}
	if found {
		return r.fitToQuantity(u, header)
	}

	above, line := r.unitAboveTable()
	if line == 0 || len(r.defaultColumns()) > 1 && above.quantity != Power {
		return r.assumeUnit(header)
	}
	fitted, err := r.fitToQuantity(above, header)
	if err != nil {
		return r.assumeUnit(header)
	}
	r.out.doubts.addf(line, "the unit %s is taken from above the table; set unit to say so or to change it", above.name)
	return fitted, nil
}

// unitInFile looks at the header, the format, the rows and the group's name.
func (t *table) unitInFile(c channel) (unit, bool) {
	header := t.headerOf(c.column)
	u, found := unitInHeader(header)
	if found {
		return u, true
	}
	for prefix, name := range t.layout.units {
		if strings.HasPrefix(strings.ToLower(header), prefix) {
			return lookupUnit(name)
		}
	}
	u, found = lookupUnit(t.unitInRows(c))
	if found {
		return u, true
	}
	return unitAmongWords(t.groups[c.group].name)
}

// fitToQuantity checks that a unit measures what the caller needs.
func (r *reader) fitToQuantity(u unit, header string) (unit, error) {
	needed := r.options.Quantity
	switch {
	case needed == Any || needed == u.quantity || u.quantity == Ratio:
		return u, nil
	case needed == Heat && u.quantity == Power:
		u.quantity = Heat
		u.scale *= units.WattsPerKW
		return u, nil
	default:
		return unit{}, r.errorf(r.headerLine(),
			"column %q is in %s, which does not convert to %s; set column or unit", input.Clip(header), u.name, needed)
	}
}

// assumeUnit takes a column with no unit to be in the product's, or in a meter's.
func (r *reader) assumeUnit(header string) (unit, error) {
	needed := r.options.Quantity
	assumed := unit{name: string(needed), quantity: needed, scale: 1}
	if r.layout.converted {
		return assumed, nil
	}
	if needed == Any {
		return unit{}, r.errorf(r.headerLine(),
			"column %q names no unit; set unit to one such as %s", input.Clip(header), unitExamples)
	}
	if r.options.forMeter && !powerWords.isIn(header) {
		assumed, _ = lookupUnit("kWh")
	}
	if slices.Contains(manyUnitQuantities, needed) {
		r.out.doubts.addf(r.headerLine(),
			"column %q names no unit, so it is read as %s; set unit to say so or to change it",
			input.Clip(header), assumed.name)
	}
	return assumed, nil
}

// unitInHeader finds the unit in "Load [kW]", "load kWh" or "load_kw".
func unitInHeader(header string) (unit, bool) {
	header = splitPrefix.ReplaceAllString(width.Narrow.String(header), "$1$2")
	u, found := unitAmongWords(wordsToSlash.Replace(header))
	if found {
		return u, true
	}
	return unitInSuffix(strings.ToLower(header))
}

func unitAmongWords(header string) (unit, bool) {
	for _, bounds := range headerWord.FindAllStringIndex(header, -1) {
		start := bounds[0]
		word := header[start:bounds[1]]
		u, isUnit := lookupUnit(word)
		if !isUnit || u.quantity == Ratio {
			continue
		}
		// A lone letter is more often a name, as in "Phase C", than a unit.
		isBracketed := start > 0 && (header[start-1] == '(' || header[start-1] == '[')
		if len(word) > 1 || isBracketed || word == "W" {
			return u, true
		}
	}
	return unit{}, false
}

func unitInSuffix(header string) (unit, bool) {
	match := unitSuffix.FindStringSubmatch(header)
	if match == nil {
		return unit{}, false
	}
	simple := match[5]
	if simple != "" {
		return lookupUnit(suffixToSlash.Replace(simple))
	}
	// One of the two spellings of a price has matched, and the other's groups are empty.
	currency := match[1] + match[3]
	energy := match[2] + match[4]
	return lookupUnit(currency + "/" + energy)
}
