package scenario

import (
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/history"
)

const oneDay = 24 * time.Hour

// pastDays is a column by local day. A day is numbered as in the run, so one before the run's start is negative.
type pastDays struct {
	path  string
	first int
	days  []history.Day
	// open lists, for each day to read, the earlier values that the file settles only after that day has begun.
	open map[int][]clockPlace
	// startWeekday is that of the run's first day, in the file's own year.
	startWeekday time.Weekday
}

// clockPlace is a slot of the local clock on one day.
type clockPlace struct {
	day, slot int
}

func (p pastDays) on(day int) history.Day {
	return p.days[day-p.first]
}

// before gives count days, up to the one before day, as they are known when day begins.
func (p pastDays) before(day, count int) []history.Day {
	oldest := day - count
	known := slices.Clone(p.days[oldest-p.first : day-p.first])
	for _, place := range p.open[day] {
		if place.day >= oldest {
			past := &known[place.day-oldest]
			past.Values = slices.Clone(past.Values)
			past.Values[place.slot] = math.NaN()
		}
	}
	return known
}

func (p pastDays) weekday(day int) time.Weekday {
	const week = 7
	return time.Weekday(((int(p.startWeekday)+day)%week + week) % week)
}

// daysOf reads a column for the days to read, and for those before them that a forecast learns from. Gaps stay gaps,
// since a fill can draw on a later value.
func (b *builder) daysOf(o object, id fileSeriesID) pastDays {
	column := b.readColumn(o, id.column)
	if column == nil {
		return pastDays{}
	}

	firstDay, endDay := b.daysToRead()
	start := dateOf(b.calendar.Time(0))
	p := pastDays{path: column.Path, first: firstDay - history.LearnedDays, startWeekday: start.Weekday()}
	if id.year != 0 {
		p.startWeekday = start.AddDate(id.year-start.Year(), 0, 0).Weekday()
	}
	for day := p.first; day < endDay; day++ {
		noValues := slices.Repeat([]float64{math.NaN()}, b.slotsPerDay())
		p.days = append(p.days, history.Day{Weekday: p.weekday(day), Values: noValues})
	}

	// One more day leaves room for a change of the clocks.
	firstSlot := b.calendar.DayStart(firstDay) - (history.LearnedDays+1)*b.slotsPerDay()
	grid := b.grid(id, firstSlot, b.calendar.DayStart(endDay))
	placeOf := func(i int) clockPlace {
		at := grid.Start.Add(time.Duration(i) * grid.Step)
		return clockPlace{day: int(dateOf(at).Sub(start) / oneDay), slot: clockSlotOf(at, grid.Step)}
	}
	for i, value := range column.ResampleWithGaps(grid) {
		place := placeOf(i)
		if place.day >= p.first && place.day < endDay {
			p.on(place.day).Values[place.slot] = value
		}
	}

	p.open = map[int][]clockPlace{}
	for day := firstDay; day < endDay; day++ {
		midnight := b.calendar.DayStart(day) - firstSlot
		for i := midnight - column.SlotsStillOpen(grid, midnight); i < midnight; i++ {
			p.open[day] = append(p.open[day], placeOf(i))
		}
	}
	return p
}

// dateOf is a time's local date, as midnight in UTC. Such dates are whole days apart.
func dateOf(t time.Time) time.Time {
	year, month, day := t.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

func (b *builder) slotsPerDay() int {
	return int(oneDay / b.calendar.Step())
}
