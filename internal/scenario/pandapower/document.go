package pandapower

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// document is a file's tables and settings, not yet decoded. It keeps the first fault that is found in it, so that
// the code that reads a row need not check each cell.
type document struct {
	name    string
	text    string
	entries map[string]json.RawMessage

	err      error
	warnings []string
}

// stringOrNonNumber matches strings too, so that a NaN inside one is left alone. A string needs no closing
// quote, so that a file that is cut short is still scanned only once.
var stringOrNonNumber = regexp.MustCompile(`"(?:[^"\\]|\\.)*"?|NaN|-?Infinity`)

func parseDocument(name string, data []byte) (*document, error) {
	text, err := input.Text(name, data)
	if err != nil {
		return nil, err
	}
	text = withoutNonNumbers(text)
	if err := input.CheckJSON(name, text); err != nil {
		return nil, err
	}

	doc := &document{name: name, text: text}
	err = json.Unmarshal(unwrap([]byte(text)), &doc.entries)
	if err != nil || doc.entries["bus"] == nil {
		return nil, input.Errorf(name, 0, "this is not a network from pandapower's to_json: it has no table bus")
	}
	return doc, nil
}

// withoutNonNumbers puts null for the NaN and Infinity that Python writes, and that JSON does not have.
func withoutNonNumbers(text string) string {
	if !strings.Contains(text, "NaN") && !strings.Contains(text, "Infinity") {
		return text
	}
	return stringOrNonNumber.ReplaceAllStringFunc(text, func(match string) string {
		if strings.HasPrefix(match, `"`) {
			return match
		}
		return "null"
	})
}

// unwrap gives the JSON of a Python object. pandapower puts it under the key _object, often as a string.
func unwrap(value []byte) []byte {
	var wrapper struct {
		Object json.RawMessage `json:"_object"`
	}
	if json.Unmarshal(value, &wrapper) != nil || wrapper.Object == nil {
		return value
	}

	var inner string
	if json.Unmarshal(wrapper.Object, &inner) != nil {
		return wrapper.Object
	}
	return []byte(withoutNonNumbers(inner))
}

// fail records a fault in a table or a setting, unless there is an earlier one.
func (d *document) fail(key, format string, args ...any) {
	if d.err == nil {
		d.err = input.Errorf(d.name, d.lineOf(key), format, args...)
	}
}

// lineOf is the line of a setting or of a table's rows, which pandapower writes on one line. It is 0 if unknown.
func (d *document) lineOf(key string) int {
	entry := d.entries[key]
	pattern, err := regexp.Compile(`"` + regexp.QuoteMeta(key) + `"\s*:\s*`)
	if err != nil || entry == nil {
		return 0
	}

	for _, match := range pattern.FindAllStringIndex(d.text, -1) {
		// The same key can stand deeper in the file, as "line" does among the standard types.
		start := match[1]
		if strings.HasPrefix(d.text[start:], string(entry)) {
			rowsAt := start + max(0, bytes.Index(entry, []byte(`"_object"`)))
			return 1 + strings.Count(d.text[:rowsAt], "\n")
		}
	}
	return 0
}
