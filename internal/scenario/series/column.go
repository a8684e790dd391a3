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

// groupThenColumn stands between the two names in "DK1, SpotPriceEUR".
const groupThenColumn = ", "

// wordGaps makes "Spot Price EUR" and "spot_price_eur" one name with "SpotPriceEUR".
var wordGaps = strings.NewReplacer(" ", "", "_", "")

// channel is one series in a table: a column, in the rows of one group.
type channel struct {
	group  int
	column int
}

func channelsOf(groups, columns []int) []channel {
	var channels []channel
	for _, group := range groups {
		for _, column := range columns {
			channels = append(channels, channel{group: group, column: column})
		}
	}
	return channels
}

// nameOf is a name that Options.Column takes.
func (t *table) nameOf(c channel) string {
	group := t.groups[c.group].name
	switch {
	case group == "":
		return t.label(c.column)
	case t.headerOf(c.column) == documentValueHeader:
		return group
	default:
		return group + groupThenColumn + t.label(c.column)
	}
}

func (t *table) namesOf(channels []channel) []string {
	names := make([]string, len(channels))
	for i, c := range channels {
		names[i] = t.nameOf(c)
	}
	return names
}

// pickChannels finds what the options mean. Several channels are to be added up.
func (t *table) pickChannels(o Options) ([]channel, error) {
	groups, wantedColumn := t.matchGroups(strings.TrimSpace(o.Column))
	names := t.groupNames(groups)
	toAdd := addends(names)
	if toAdd == nil && t.groupOfRow != nil {
		toAdd = firstNumbers(len(groups))
	}
	if toAdd == nil {
		if wantedColumn != "" && len(t.defaultColumns()) > 1 {
			names = withSuffix(names, groupThenColumn+wantedColumn)
		}
		return nil, t.errorf(t.firstDataLine(),
			"the file interleaves several series; set column to one of %s", quoteAll(names))
	}

	columns, err := t.pickColumns(wantedColumn, o.Quantity)
	if err != nil {
		return nil, err
	}
	return channelsOf(pick(groups, toAdd), columns), nil
}

func withSuffix(names []string, suffix string) []string {
	var longer []string
	for _, name := range names {
		longer = append(longer, name+suffix)
	}
	return longer
}

// matchGroups gives the groups that wanted names, or all of them, and what is left to name a column.
func (t *table) matchGroups(wanted string) (groups []int, wantedColumn string) {
	all := firstNumbers(len(t.groups))
	names := t.groupNames(all)
	if wanted == "" {
		return all, ""
	}
	exact := indexOfName(names, wanted)
	if exact >= 0 {
		return []int{exact}, ""
	}
	if len(matchNames(t.labels(t.columnsWithNumbers()), wanted)) > 0 {
		return all, wanted
	}
	groups = matchNames(names, wanted)
	if len(groups) > 0 {
		return groups, ""
	}

	wantedGroup, wantedColumn, namesBoth := strings.Cut(wanted, groupThenColumn)
	exact = indexOfName(names, wantedGroup)
	if namesBoth && exact >= 0 {
		return []int{exact}, wantedColumn
	}
	groups = matchNames(names, wantedGroup)
	if namesBoth && len(groups) > 0 {
		return groups, wantedColumn
	}
	return all, wanted
}

// indexOfName finds a name in any letter case, or gives -1.
func indexOfName(names []string, wanted string) int {
	return slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}

func (t *table) groupNames(groups []int) []string {
	names := make([]string, len(groups))
	for i, group := range groups {
		names[i] = t.groups[group].name
	}
	return names
}

// pickColumns tries the surest signs first.
func (t *table) pickColumns(wanted string, quantity Quantity) ([]int, error) {
	exact := t.column(wanted)
	if wanted != "" && exact != noColumn && !t.stamps.includes(exact) {
		return []int{exact}, nil
	}
	candidates := t.columnsWithNumbers()
	if wanted == "" {
		candidates = t.defaultColumns()
	}
	if len(candidates) == 0 {
		return nil, t.noNumbersError()
	}
	if wanted == "" && len(candidates) == 1 {
		return candidates, nil
	}
	if wanted == "" {
		wanted = weatherColumns[quantity]
	}

	if prefixes, isWeather := t.layout.weatherHeaders[strings.ToLower(wanted)]; isWeather {
		column := t.columnStarting(prefixes...)
		if column == noColumn {
			return nil, t.errorf(t.headerLine(),
				"the file has no %s; its columns are %s", wanted, quoteAll(t.labels(candidates)))
		}
		return []int{column}, nil
	}
	position, err := strconv.Atoi(wanted)
	if err == nil && slices.Contains(candidates, position-1) {
		return []int{position - 1}, nil
	}
	return t.columnsByPartOfHeader(wanted, candidates)
}

// columnsByPartOfHeader finds the one candidate whose header holds a text, or its tariffs.
func (t *table) columnsByPartOfHeader(part string, candidates []int) ([]int, error) {
	found := pick(candidates, matchNames(t.headersOf(candidates), part))
	if len(found) == 0 {
		found = pick(candidates, matchNames(t.textsAbove(candidates), part))
	}
	if len(found) == 0 {
		names := t.labels(candidates)
		if t.groups[0].name != "" && len(t.defaultColumns()) == 1 {
			names = t.groupNames(firstNumbers(len(t.groups)))
		}
		return nil, t.errorf(t.headerLine(),
			"no column %q holds numbers; set column to one of %s", input.Clip(part), quoteAll(names))
	}

	toAdd := addends(t.labels(found))
	if toAdd == nil {
		return nil, t.errorf(t.headerLine(), "several columns fit; set column to one of %s", quoteAll(t.labels(found)))
	}
	return pick(found, toAdd), nil
}

// matchNames gives the places of the names that hold a text, in any letter case.
func matchNames(names []string, part string) []int {
	part = plainName(part)
	if part == "" {
		return firstNumbers(len(names))
	}
	// "Belgien" names "Belgien [€/MWh]" before it names any header that holds the word.
	found := filterNames(names, func(name string) bool {
		return strings.HasPrefix(name, part+" [") || strings.HasPrefix(name, part+" (")
	})
	if len(found) == 0 {
		found = filterNames(names, func(name string) bool { return strings.Contains(name, part) })
	}
	if len(found) == 0 {
		found = filterNames(names, func(name string) bool { return wordGaps.Replace(name) == wordGaps.Replace(part) })
	}

	// "Active import" is also part of "Reactive import", and "import" of "Import cost".
	flow := directionOf(part)
	related := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return directionOf(names[i]) == unrelated })
	if len(related) > 0 && flow != noDirection && flow != unrelated {
		return related
	}
	return found
}

// filterNames gives the places of the names whose plainName matches.
func filterNames(names []string, matches func(name string) bool) []int {
	var found []int
	for i, name := range names {
		if matches(plainName(name)) {
			found = append(found, i)
		}
	}
	return found
}

// knows tells whether a name may mean something in this table, and not only in another sheet.
func (t *table) knows(wanted string) bool {
	groups, wantedColumn := t.matchGroups(wanted)
	if wantedColumn == "" || len(groups) < len(t.groups) || isAllDigits(wanted) {
		return true
	}
	if prefixes, isWeather := t.layout.weatherHeaders[strings.ToLower(wanted)]; isWeather {
		return t.hasColumnStarting(prefixes...)
	}
	columns := t.columnsWithNumbers()
	return len(matchNames(append(t.labels(columns), t.textsAbove(columns)...), wantedColumn)) > 0
}
