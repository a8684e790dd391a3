package series

import (
	"slices"
	"time"
)

// timing is what the options and all rows of a table say about its stamps. Every column
// shares it, so import and export are placed alike.
type timing struct {
	order dateOrder
	// zone is that of the stamps with no offset.
	zone     *time.Location
	zoneName string
	doubts   doubts
	pattern  stampPattern

	placements map[placementID]*placement
}

// timingID is the options that a timing depends on.
type timingID struct {
	timezone  string
	home      string
	dateOrder string
	forMeter  bool
}

type placementID struct {
	group int
	atEnd bool
}

// timingFor works the timing out once for each set of options.
func (t *table) timingFor(o Options) (*timing, error) {
	id := timingID{timezone: o.Timezone, home: o.Home, dateOrder: o.DateOrder, forMeter: o.forMeter}
	if known, ok := t.timings[id]; ok {
		return known, nil
	}

	order, err := t.pickDateOrder(o)
	if err != nil {
		return nil, err
	}
	found := &timing{order: order, placements: map[placementID]*placement{}}
	if err := t.findZone(o, found); err != nil {
		return nil, err
	}
	if looksSwapped(t.spans, order) {
		found.doubts.add(t.firstDataLine(), "a spreadsheet seems to have swapped day and month in some dates, "+
			"which are read as they stand; use the file as it was downloaded")
	}
	found.pattern = patternOf(t.spans, order)
	t.timings[id] = found
	return found, nil
}

// placement is the rows of one group in the order of time. Their values are not filled in.
type placement struct {
	// stamps have an End only if the file gives one. rows holds the place of each in the table.
	stamps []Interval
	rows   []int
	// skipped are the rows at times that the clocks do not show.
	skipped []int
	doubts  doubts

	// intervals are the stamps with the lengths that their distances imply. It is nil until needed.
	intervals []Interval
}

// placementOf places a group's rows in time, once however many columns are read.
func (r *reader) placementOf(group int, atEnd bool) (*placement, error) {
	if r.groupOfRow != nil {
		group = everyGroup
	}
	id := placementID{group: group, atEnd: atEnd}
	if known, ok := r.timing.placements[id]; ok {
		return known, nil
	}
	line := newTimeline(r.table, r.timing, atEnd)
	if err := line.placeAll(r.rowsOf(group)); err != nil {
		return nil, err
	}
	line.placed.sort()
	r.timing.placements[id] = line.placed
	return line.placed, nil
}

// everyGroup stands for groups that take turns. They are placed together, because the rows of
// one alone may be too few and far between to show the step.
const everyGroup = -1

func (t *table) rowsOf(group int) []int {
	if group == everyGroup {
		return firstNumbers(len(t.data))
	}
	return t.groups[group].rows
}

func (p *placement) sort() {
	if slices.IsSortedFunc(p.stamps, byStart) {
		return
	}
	order := firstNumbers(len(p.stamps))
	slices.SortStableFunc(order, func(a, b int) int { return byStart(p.stamps[a], p.stamps[b]) })
	p.stamps = pick(p.stamps, order)
	p.rows = pick(p.rows, order)
}

// firstNumbers is 0, 1, 2 and so on.
func firstNumbers(count int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// pick lists the items at the given places.
func pick[T any](items []T, places []int) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = items[place]
	}
	return picked
}
