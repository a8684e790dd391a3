package series

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// weatherColumns is the column to take for a quantity when the user names none.
var weatherColumns = map[Quantity]string{
	Temperature: TemperatureColumn,
	Irradiance:  IrradianceColumn,
	Wind:        WindColumn,
}

// Columns names the columns beside the time, as Options.Column takes them.
type Columns struct {
	// WithNumbers has at least one.
	WithNumbers []string
	// Others have a header, and no number.
	Others []string
}

// Columns lists the sheet's.
func (s *Sheet) Columns() (Columns, error) {
	t, _, err := recognise(s)
	if err != nil {
		return Columns{}, err
	}
	withNumbers := t.columnsWithNumbers()
	if len(withNumbers) == 0 {
		return Columns{}, t.noNumbersError()
	}

	var columns Columns
	for _, column := range withNumbers {
		name := t.label(column)
		first := t.column(name)
		if first != noColumn && first != column {
			return Columns{}, t.errorf(t.headerLine(), "two columns are called %q", input.Clip(name))
		}
		columns.WithNumbers = append(columns.WithNumbers, name)
	}
	for column, header := range t.header {
		if header != "" && !t.stamps.includes(column) && !slices.Contains(withNumbers, column) {
			columns.Others = append(columns.Others, header)
		}
	}
	return columns, nil
}

func (t *table) noNumbersError() error {
	return t.errorf(t.firstDataLine(), "no column beside the time holds numbers")
}

// pickColumn finds the column that the options mean, trying the surest signs first.
func (r *reader) pickColumn() (int, error) {
	wanted, err := r.pickGroup(strings.TrimSpace(r.options.Column))
	if err != nil {
		return 0, err
	}
	if wanted == "" && r.layout.valueColumn != noColumn {
		return r.layout.valueColumn, nil
	}
	exact := r.column(wanted)
	if wanted != "" && exact != noColumn && !r.stamps.includes(exact) {
		return exact, nil
	}

	candidates := r.columnsWithNumbers()
	if len(candidates) == 0 {
		return 0, r.noNumbersError()
	}
	if wanted == "" && len(candidates) == 1 {
		return candidates[0], nil
	}
	if wanted == "" {
		wanted = weatherColumns[r.options.Quantity]
	}

	if prefixes, isWeather := r.layout.weatherHeaders[strings.ToLower(wanted)]; isWeather {
		column := r.columnStarting(prefixes...)
		if column == noColumn {
			return 0, r.errorf(r.headerLine(),
				"the file has no %s; its columns are %s", wanted, r.quoteLabels(candidates))
		}
		return column, nil
	}
	position, err := strconv.Atoi(wanted)
	if err == nil && slices.Contains(candidates, position-1) {
		return position - 1, nil
	}
	return r.columnByPartOfHeader(wanted, candidates)
}

// columnByPartOfHeader finds the one candidate whose header holds a text.
func (t *table) columnByPartOfHeader(part string, candidates []int) (int, error) {
	// "Belgien" names "Belgien [€/MWh]" before it names any header that holds the word.
	lower := strings.ToLower(part)
	found := t.filterColumns(candidates, func(header string) bool {
		return strings.HasPrefix(header, lower+" [") || strings.HasPrefix(header, lower+" (")
	})
	if len(found) == 0 {
		found = t.filterColumns(candidates, func(header string) bool { return strings.Contains(header, lower) })
	}

	switch len(found) {
	case 0:
		return 0, t.errorf(t.headerLine(),
			"no column %q holds numbers; set column to one of %s", input.Clip(part), t.quoteLabels(candidates))
	case 1:
		return found[0], nil
	default:
		return 0, t.errorf(t.headerLine(), "several columns fit; set column to one of %s", t.quoteLabels(found))
	}
}

// filterColumns keeps the columns whose header, in lower case, matches.
func (t *table) filterColumns(columns []int, matches func(header string) bool) []int {
	var found []int
	for _, column := range columns {
		if matches(strings.ToLower(t.headerOf(column))) {
			found = append(found, column)
		}
	}
	return found
}

// columnsWithNumbers lists the columns beside the time that hold a number in some row.
func (t *table) columnsWithNumbers() []int {
	var columns []int
	seen := map[int]bool{}
	for _, row := range t.data {
		for column, cell := range row.Cells {
			if !seen[column] && !t.stamps.includes(column) && numberPattern.MatchString(cell) {
				seen[column] = true
				columns = append(columns, column)
			}
		}
	}
	slices.Sort(columns)
	return columns
}

// pickGroup deals with a file that interleaves the rows of several series, called groups.
// If wanted names a group, it keeps only that group's rows, and gives "". Otherwise wanted
// must name a column, and is given back.
func (r *reader) pickGroup(wanted string) (wantedColumn string, err error) {
	groupColumn := r.layout.groupColumn
	if groupColumn == noColumn {
		return wanted, nil
	}
	groups := r.distinctCells(groupColumn)
	chosen := slices.IndexFunc(groups, func(group string) bool { return strings.EqualFold(group, wanted) })
	if wanted == "" || chosen < 0 {
		if !isOneSeries(groups) {
			return "", r.errorf(r.firstDataLine(),
				"the file interleaves several series; set column to one of %s", quoteAll(groups))
		}
		return wanted, nil
	}

	r.data = slices.DeleteFunc(r.data, func(row Row) bool {
		group := row.Cell(groupColumn)
		return group != groups[chosen] && !belongsToEveryGroup(group)
	})
	r.out.Column = groups[chosen] + ", "
	return "", nil
}

func belongsToEveryGroup(group string) bool {
	return strings.EqualFold(group, entsoeNoSequence)
}

func isOneSeries(groups []string) bool {
	if len(groups) == 2 {
		return slices.ContainsFunc(groups, belongsToEveryGroup)
	}
	return len(groups) == 1
}

// distinctCells lists a column's texts in the order in which they first appear.
func (t *table) distinctCells(column int) []string {
	var cells []string
	seen := map[string]bool{}
	for _, row := range t.data {
		cell := row.Cell(column)
		if !seen[cell] {
			seen[cell] = true
			cells = append(cells, cell)
		}
	}
	return cells
}
