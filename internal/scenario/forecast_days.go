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
	// startWeekday is that of the run's first day, in the file's own year.
	startWeekday time.Weekday
}

func (p pastDays) on(day int) history.Day {
	return p.days[day-p.first]
}

// before gives count days, up to the one before day.
func (p pastDays) before(day, count int) []history.Day {
	return p.days[day-count-p.first : day-p.first]
}

func (p pastDays) weekday(day int) time.Weekday {
	const week = 7
	return time.Weekday(((int(p.startWeekday)+day)%week + week) % week)
}

// daysOf reads a column for the days to read, and for those before them that a forecast learns from. Gaps stay gaps,
// since a fill can draw on a later value.
func (b *builder) daysOf(o object, id fileSeriesID) pastDays {
	column, err := b.file.data.column(id.column)
	if err != nil {
		o.failKey("file", "%v", err)
		return pastDays{}
	}

	firstDay, endDay := b.daysToRead()
	start := dateOf(b.calendar.Time(0))
	p := pastDays{path: id.column.path, first: firstDay - history.LearnedDays, startWeekday: start.Weekday()}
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
	for i, value := range column.ResampleWithGaps(grid) {
		at := grid.Start.Add(time.Duration(i) * grid.Step)
		day := int(dateOf(at).Sub(start) / oneDay)
		if day >= p.first && day < endDay {
			p.on(day).Values[clockSlotOf(at, grid.Step)] = value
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
