package pandapower

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// No real network has a value outside these bounds. Within them, no product of a row's values overflows or vanishes.
const (
	largestValue  = 1e12
	smallestValue = 1e-12
)

// largestIndex is the end of the whole numbers that a float64 tells apart.
const largestIndex = 1 << 53

// defaults are pandapower's values for columns that a table may lack. A null in such a column is still a fault,
// because pandapower would carry it into the flow as NaN.
var defaults = map[string]any{
	"in_service":   true,
	"closed":       true,
	"scaling":      json.Number("1"),
	"parallel":     json.Number("1"),
	"df":           json.Number("1"),
	"vm_pu":        json.Number("1"),
	"va_degree":    json.Number("0"),
	"q_mvar":       json.Number("0"),
	"g_us_per_km":  json.Number("0"),
	"shift_degree": json.Number("0"),
}

// row is one element. Its methods record a faulty cell in the document, and then give a value of no meaning.
type row struct {
	table *table
	index int
	cells []any
}

// String names the element for a message, such as: line 3 ("Mill Lane").
func (r row) String() string {
	label := fmt.Sprintf("%s %d", input.Clip(r.table.name), r.index)
	if r.name() == "" {
		return label
	}
	return fmt.Sprintf("%s (%q)", label, input.Clip(r.name()))
}

func (r row) fail(format string, args ...any) {
	if r.table.doc.err == nil {
		r.table.doc.fail(r.table.name, "%s: %s", r, fmt.Sprintf(format, args...))
	}
}

func (r row) warn(format string, args ...any) {
	doc := r.table.doc
	doc.warnings = append(doc.warnings, fmt.Sprintf("%s: %s: %s", doc.name, r, fmt.Sprintf(format, args...)))
}

// reject records that a cell is not what it must be.
func (r row) reject(column, wanted string) {
	if !r.has(column) {
		r.fail("the table has no column %s", column)
		return
	}
	r.fail("%s must be %s, not %s", column, wanted, spell(r.cell(column)))
}

func (r row) has(column string) bool {
	_, ok := r.table.columns[column]
	return ok
}

func (r row) cell(column string) any {
	position, ok := r.table.columns[column]
	if !ok {
		return defaults[column]
	}
	return r.cells[position]
}

// isSet is false for a null, and for a missing column that has no default.
func (r row) isSet(column string) bool {
	return r.cell(column) != nil
}

func (r row) name() string {
	return r.text("name")
}

// text also takes a number, which some networks have for a name.
func (r row) text(column string) string {
	if !r.isSet(column) {
		return ""
	}
	return fmt.Sprint(r.cell(column))
}

func (r row) flag(column string) bool {
	if value, ok := r.cell(column).(bool); ok {
		return value
	}
	// pandas turns a column of flags into numbers when it has had a gap.
	number, ok := wholeNumber(r.cell(column))
	if !ok || number < 0 || number > 1 {
		r.reject(column, "true or false")
	}
	return number == 1
}

// optionalFlag is false where it is not set.
func (r row) optionalFlag(column string) bool {
	return r.isSet(column) && r.flag(column)
}

func (r row) inService() bool {
	return r.flag("in_service")
}

func (r row) number(column string) float64 {
	literal, ok := r.cell(column).(json.Number)
	if !ok {
		r.reject(column, "a number")
		return 0
	}
	value, err := literal.Float64()
	if err != nil || math.Abs(value) > largestValue {
		r.reject(column, fmt.Sprintf("between %g and %g", -largestValue, largestValue))
		return 0
	}
	return value
}

// numberOr gives a fallback where the cell is not set.
func (r row) numberOr(column string, fallback float64) float64 {
	if !r.isSet(column) {
		return fallback
	}
	return r.number(column)
}

func (r row) positive(column string) float64 {
	value := r.number(column)
	if value < smallestValue {
		r.reject(column, "above 0")
	}
	return value
}

func (r row) notNegative(column string) float64 {
	value := r.number(column)
	if value < 0 {
		r.reject(column, "0 or more")
	}
	return value
}

func (r row) whole(column string) int {
	value, ok := wholeNumber(r.cell(column))
	if !ok {
		r.reject(column, "a whole number")
	}
	return value
}

// parallel is how many equal lines or transformers the row stands for.
func (r row) parallel() float64 {
	count := r.whole("parallel")
	if count < 1 {
		r.reject("parallel", "1 or more")
	}
	return float64(count)
}

// wholeNumber takes 3.0 as well as 3.
func wholeNumber(cell any) (int, bool) {
	literal, _ := cell.(json.Number)
	value, err := literal.Float64()
	if err != nil || math.Abs(value) >= largestIndex || float64(int(value)) != value {
		return 0, false
	}
	return int(value), true
}

// spell writes a cell for a message.
func spell(cell any) string {
	switch cell := cell.(type) {
	case nil:
		return "null"
	case string:
		return strconv.Quote(input.Clip(cell))
	case []any, map[string]any:
		return "a nested value"
	}
	return input.Clip(fmt.Sprint(cell))
}
