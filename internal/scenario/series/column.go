package series

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// pickGroup keeps the rows of one of several interleaved series, and returns
// what is left of the wanted column's name.
func (r *reader) pickGroup(wanted string) (string, error) {
	if r.group < 0 {
		return wanted, nil
	}
	var groups []string
	seen := map[string]bool{}
	for _, row := range r.data {
		if g := row.Cell(r.group); !seen[g] {
			seen[g], groups = true, append(groups, g)
		}
	}
	chosen := slices.IndexFunc(groups, func(g string) bool { return wanted != "" && strings.EqualFold(g, wanted) })
	// ENTSO-E drops the sequence's name in periods with one auction.
	unnamed := func(g string) bool { return strings.EqualFold(g, "without sequence") }
	switch {
	case chosen >= 0:
		wanted = ""
	case len(groups) == 1 || len(groups) == 2 && slices.ContainsFunc(groups, unnamed):
		return wanted, nil
	default:
		return "", input.Errorf(r.Path, r.data[0].Line, "the file interleaves several series; set column to one of %s", quoteAll(groups))
	}
	r.data = slices.DeleteFunc(slices.Clone(r.data), func(row Row) bool {
		return row.Cell(r.group) != groups[chosen] && !unnamed(row.Cell(r.group))
	})
	r.out.Column = groups[chosen] + ", "
	return wanted, nil
}

func quoteAll(names []string) string {
	const most = 24
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(input.Clip(name)))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}

// valueColumns lists the columns that hold a number in some row.
func (t *table) valueColumns() []int {
	var columns []int
	seen := map[int]bool{}
	for _, row := range t.data {
		for column, cell := range row.Cells {
			if !seen[column] && !t.holds(column) && numeric.MatchString(cell) {
				seen[column], columns = true, append(columns, column)
			}
		}
	}
	slices.Sort(columns)
	return columns
}

func (t *table) names(columns []int) []string {
	var names []string
	for _, column := range columns {
		if t.name(column) == "" {
			names = append(names, strconv.Itoa(column+1))
		} else {
			names = append(names, t.name(column))
		}
	}
	return names
}

func (r *reader) pickColumn() (int, error) {
	wanted, err := r.pickGroup(strings.TrimSpace(r.Column))
	if err != nil {
		return 0, err
	}
	if wanted == "" && r.value >= 0 {
		return r.value, nil
	}
	if column := r.column(wanted); wanted != "" && column >= 0 && !r.holds(column) {
		return column, nil
	}
	candidates := r.valueColumns()
	if len(candidates) == 0 {
		return 0, input.Errorf(r.Path, r.data[0].Line, "no column beside the time holds numbers")
	}
	if wanted == "" && len(candidates) == 1 {
		return candidates[0], nil
	}
	if wanted == "" {
		wanted = map[Quantity]string{Temperature: TemperatureColumn, Irradiance: IrradianceColumn, Wind: WindColumn}[r.Quantity]
	}
	if headers, isWeather := r.weather[strings.ToLower(wanted)]; isWeather {
		if column := r.columnFrom(headers...); column >= 0 {
			return column, nil
		}
		return 0, input.Errorf(r.Path, r.headerLine(), "the file has no %s; its columns are %s", wanted, quoteAll(r.names(candidates)))
	}
	if position, err := strconv.Atoi(wanted); err == nil && slices.Contains(candidates, position-1) {
		return position - 1, nil
	}
	// "Belgien" names "Belgien [€/MWh]", before it names any header that holds the word.
	lower := strings.ToLower(wanted)
	for _, matches := range []func(string) bool{
		func(h string) bool { return strings.HasPrefix(h, lower+" [") || strings.HasPrefix(h, lower+" (") },
		func(h string) bool { return strings.Contains(h, lower) },
	} {
		found := slices.DeleteFunc(slices.Clone(candidates), func(c int) bool { return !matches(strings.ToLower(r.name(c))) })
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, input.Errorf(r.Path, r.headerLine(), "several columns fit; set column to one of %s", quoteAll(r.names(found)))
		}
	}
	return 0, input.Errorf(r.Path, r.headerLine(), "no column %q holds numbers; set column to one of %s", input.Clip(wanted), quoteAll(r.names(candidates)))
}

func (r *reader) pickUnit(column int) (unit, error) {
	u, found := headerUnit(r.name(column))
	for prefix, name := range r.units {
		if !found && strings.HasPrefix(strings.ToLower(r.name(column)), prefix) {
			u, found = lookupUnit(name)
		}
	}
	const examples = "kW, W, kWh, Wh, EUR/MWh, ct/kWh or °C, or 1 to take the numbers as they are"
	if r.Unit != "" {
		given, ok := lookupUnit(r.Unit)
		if !ok {
			return u, input.Errorf(r.Path, 0, "unknown unit %q; use one such as %s", input.Clip(r.Unit), examples)
		}
		if found && (given.scale != u.scale || given.amount != u.amount) {
			r.warn(r.headerLine(), "the header says %s, and unit says %s, which is used", u.name, given.name)
		}
		u, found = given, true
	}
	switch {
	case found && r.Quantity == Heat && u.quantity == Power:
		u.quantity, u.scale = Heat, 1000*u.scale
		return u, nil
	case found && r.Quantity != Any && u.quantity != r.Quantity && u.quantity != Ratio:
		return u, input.Errorf(r.Path, r.headerLine(), "column %q is in %s, which does not convert to %s; set column or unit", input.Clip(r.name(column)), u.name, r.Quantity)
	case found:
		return u, nil
	case r.layout.name == ownLayout:
	case r.Quantity == Any:
		return u, input.Errorf(r.Path, r.headerLine(), "column %q names no unit; set unit to one such as %s", input.Clip(r.name(column)), examples)
	case r.Quantity == Power || r.Quantity == Heat || r.Quantity == Price || r.Quantity == Carbon:
		r.warn(r.headerLine(), "column %q names no unit, so it is read as %s; set unit to say so or to change it", input.Clip(r.name(column)), r.Quantity)
	}
	return unit{name: string(r.Quantity), quantity: r.Quantity, scale: 1}, nil
}
