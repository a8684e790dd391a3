package series

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// A service's JSON holds its series as a list of records or as parallel lists, somewhere among
// other keys. Each becomes a sheet with a header, and is then read as any table is.
//
//	{"data": [{"start_timestamp": 1739314800000, "marketprice": 74.66, "unit": "Eur/MWh"}]}
//	{"unix_seconds": [1746828000, 1746831600], "price": [78.25, 71.3], "unit": "EUR / MWh"}

// jsonStart matches an object, or a list of them. A title such as "[Export]" is neither. After a
// comment the text is no JSON, but its reader names that fault best.
var jsonStart = regexp.MustCompile(`^\s*(//.*\s*)*(\{\s*["}]|\[\s*[{\[\]])`)

// bareNaN matches what Python writes for a missing number, though JSON has no such value.
var bareNaN = regexp.MustCompile(`([:,\[]\s*)NaN\b`)

// jsonReader collects the sheets in a JSON text.
type jsonReader struct {
	path string
	// lineEnds holds the offset of each line's end.
	lineEnds []int
	// keys holds the simple values outside the series, such as a unit, by their keys in lower case.
	keys      map[string]string
	sheets    []*Sheet
	rowsLeft  int
	cellsLeft int
}

// maxJSONCells is what a CSV file of the largest size has if a cell takes eight bytes.
const maxJSONCells = input.MaxFileBytes / 8

// maxJSONLists is a list for each day, for over ten years.
const maxJSONLists = 4000

func parseJSON(path, text string) (*Sheet, error) {
	if strings.Contains(text, "NaN") {
		text = bareNaN.ReplaceAllString(text, "${1}null")
	}
	if err := input.CheckJSON(path, text); err != nil {
		return nil, err
	}
	r := &jsonReader{path: path, keys: map[string]string{}, rowsLeft: maxRows, cellsLeft: maxJSONCells}
	if err := r.findLinesAndDepth(text); err != nil {
		return nil, err
	}
	if err := r.search(gjson.Parse(text), "", gjson.Result{}); err != nil {
		return nil, err
	}

	whole := gather(r.sheets)
	if whole != nil {
		return whole, nil
	}
	if len(r.sheets) > 0 {
		return r.sheets[0], nil // reading it will name the fault
	}
	for _, key := range []string{"message", "detail", "error", "reason"} {
		if r.keys[key] != "" {
			return nil, input.Errorf(path, 1, "the JSON has no values, and says %q", input.Clip(r.keys[key]))
		}
	}
	return nil, noSeriesError{input.Errorf(path, 1, "found no list of times and values in the JSON")}
}

// findLinesAndDepth goes over valid JSON once, before anything descends into it.
func (r *jsonReader) findLinesAndDepth(text string) error {
	depth := 0
	inString := false
	for i := 0; i < len(text); i++ {
		char := text[i]
		switch {
		case char == '\\':
			i++
		case char == '"':
			inString = !inString
		case inString:
		case char == '\n':
			r.lineEnds = append(r.lineEnds, i)
		case char == '{' || char == '[':
			depth++
		case char == '}' || char == ']':
			depth--
		}
		if depth > maxDepth {
			return tooDeep(r.path, len(r.lineEnds)+1)
		}
	}
	return nil
}

func (r *jsonReader) lineOf(value gjson.Result) int {
	linesBefore, _ := slices.BinarySearch(r.lineEnds, value.Index)
	return linesBefore + 1
}

// search looks for series in a value and below it. units is the object that names the units
// of its keys, if there is one.
func (r *jsonReader) search(value gjson.Result, name string, units gjson.Result) error {
	if value.IsArray() && isRecord(firstOf(value)) {
		return r.addRecords(value, name)
	}
	if value.IsObject() {
		if err := r.addParallelLists(value, name, units); err != nil {
			return err
		}
	}

	var err error
	allUnits := unitObjectsIn(value)
	value.ForEach(func(key, child gjson.Result) bool {
		if child.Type == gjson.JSON {
			childName := strings.TrimPrefix(name+"."+input.Clip(key.String()), ".")
			err = r.search(child, childName, allUnits[key.String()])
		} else if value.IsObject() {
			r.noteKey(strings.ToLower(key.String()), child.String())
		}
		return err == nil
	})
	return err
}

// noteKey empties a key that has different values in different places, since no one knows which is meant.
func (r *jsonReader) noteKey(key, value string) {
	if earlier, ok := r.keys[key]; ok && earlier != value {
		value = ""
	}
	r.keys[key] = value
}

// unitObjectsIn finds objects such as Open-Meteo's hourly_units, by the key that they describe.
func unitObjectsIn(parent gjson.Result) map[string]gjson.Result {
	found := map[string]gjson.Result{}
	parent.ForEach(func(key, child gjson.Result) bool {
		described, isUnits := strings.CutSuffix(key.Str, "_units")
		if isUnits {
			found[described] = child
		}
		return parent.IsObject()
	})
	return found
}

func firstOf(list gjson.Result) gjson.Result {
	var first gjson.Result
	list.ForEach(func(_, item gjson.Result) bool {
		first = item
		return false
	})
	return first
}

// newSheet starts a sheet, whose first row is for the header.
func (r *jsonReader) newSheet(name string, at gjson.Result) (*Sheet, error) {
	if len(r.sheets) == maxJSONLists {
		return nil, input.Errorf(r.path, r.lineOf(at), "the file has more than the limit of %d lists", maxJSONLists)
	}
	sheet := &Sheet{Path: r.path, name: name, keys: r.keys, Rows: []Row{{Line: r.lineOf(at)}}}
	r.sheets = append(r.sheets, sheet)
	return sheet, nil
}

func (r *jsonReader) addRow(sheet *Sheet, at gjson.Result, cells []string) error {
	r.rowsLeft--
	r.cellsLeft -= len(cells)
	if r.rowsLeft < 0 {
		return tooManyRows(r.path)
	}
	if r.cellsLeft < 0 {
		return input.Errorf(r.path, 0, "the file has more than the limit of %d cells", maxJSONCells)
	}
	sheet.addRow(r.lineOf(at), cells)
	return nil
}

// describeJSON holds for every sheet that comes from JSON.
func describeJSON(t *table, l *layout) {
	l.name = "JSON"
	l.decimalMark = pointMark
	if t.sheet.keys["unit"] != "" {
		l.units = map[string]string{"": t.sheet.keys["unit"]}
	}
	if strings.HasPrefix(t.sheet.keys["next"], "http") {
		t.doubts.add(0, "the file is one page of several, and the others are not read; ask for a larger page")
	}
}
