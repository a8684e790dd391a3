package series

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Each layout writes three days around a clock change. Interval n has the value valueAt(n), so a
// value that is read at the wrong time shows.

var madrid = testkit.Must(time.LoadLocation("Europe/Madrid"))

func valueAt(n int) int {
	return 1 + n*37%101
}

// writtenInterval is one interval, for a layout to write.
type writtenInterval struct {
	start time.Time
	end   time.Time
	value int
	// number counts the intervals of the day from 1.
	number int
}

func threeDays(first time.Time, step time.Duration) []writtenInterval {
	var intervals []writtenInterval
	for day := range 3 {
		number := 1
		for at := first.AddDate(0, 0, day); at.Before(first.AddDate(0, 0, day+1)); at = at.Add(step) {
			intervals = append(intervals, writtenInterval{at, at.Add(step), valueAt(len(intervals)), number})
			number++
		}
	}
	return intervals
}

const localStamp = "02.01.2006 15:04"

// endByOldClock is an interval's end on the clock that held during it.
func (w writtenInterval) endByOldClock() time.Time {
	return w.end.In(time.FixedZone(w.start.Zone()))
}

// sinceMidnight writes the end as hours and minutes that have passed on its day.
func (w writtenInterval) sinceMidnight() string {
	minutes := w.number * int(w.end.Sub(w.start).Minutes())
	return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
}

var rowLayouts = []struct {
	name   string
	header string
	row    func(writtenInterval) string
}{
	{"starts", "Zeit", func(w writtenInterval) string { return w.start.Format(localStamp) }},
	{"unmarked ends", "Zeit", func(w writtenInterval) string { return w.end.Format(localStamp) }},
	{
		"ends by the old clock", "Zeit bis",
		func(w writtenInterval) string { return w.endByOldClock().Format(localStamp) },
	},
	{"ends at 24:00", "Fecha;Hora", func(w writtenInterval) string {
		return w.start.Format("2006/01/02;") + strings.Replace(w.end.Format("15:04"), "00:00", "24:00", 1)
	}},
	{"ends at 00:00 of the same date", "Date;Time", func(w writtenInterval) string {
		return w.start.Format("2006-01-02;") + w.end.Format("15:04")
	}},
	{"ends that count to 25:00", "Fecha;Hora", func(w writtenInterval) string {
		return w.start.Format("2006/01/02;") + w.sinceMidnight()
	}},
	{"numbers from 1", "Fecha;Periodo", func(w writtenInterval) string {
		return w.start.Format("2006/01/02;") + fmt.Sprint(w.number)
	}},
	{"numbers from 0", "Date;Period", func(w writtenInterval) string {
		return w.start.Format("2006/01/02;") + fmt.Sprint(w.number-1)
	}},
	{"last seconds", "time", func(w writtenInterval) string { return w.end.Add(-time.Second).Format(time.DateTime) }},
	{"starts and last seconds", "from;to", func(w writtenInterval) string {
		return w.start.Format(time.DateTime) + ";" + w.end.Add(-time.Second).Format(time.DateTime)
	}},
	{"starts and last minutes", "DATE;START TIME;END TIME", func(w writtenInterval) string {
		return w.start.Format("2006-01-02;15:04;") + w.end.Add(-time.Minute).Format("15:04")
	}},
	{"four columns", "a;b;c;d", func(w writtenInterval) string {
		return w.start.Format("02.01.2006;15:04;") + w.end.Format("02.01.2006;15:04")
	}},
	{"dates before times", "Von;Bis;Von;Bis", func(w writtenInterval) string {
		return w.start.Format("02.01.2006;") + w.end.Format("02.01.2006;") + w.start.Format("15:04;") +
			w.end.Format("15:04")
	}},
	{"end before start", "a;b", func(w writtenInterval) string {
		return w.end.Format(localStamp) + ";" + w.start.Format(localStamp)
	}},
	{"UTC before local", "TimeUTC;TimeDK", func(w writtenInterval) string {
		return w.start.UTC().Format(time.DateTime) + ";" + w.start.Format(time.DateTime)
	}},
	{"local before UTC", "Local time;Time (UTC)", func(w writtenInterval) string {
		return w.start.Format(time.DateTime) + ";" + w.start.UTC().Format(time.DateTime)
	}},
	{"offsets side by side", "utc_timestamp;cet_cest_timestamp", func(w writtenInterval) string {
		return w.start.UTC().Format(time.RFC3339) + ";" + w.start.Format(time.RFC3339)
	}},
	{"both ends in both zones", "Start local;End local;Start UTC;End UTC", func(w writtenInterval) string {
		return strings.Join([]string{
			w.start.Format(localStamp), w.end.Format(localStamp),
			w.start.UTC().Format(localStamp), w.end.UTC().Format(localStamp),
		}, ";")
	}},
	{"a date in parts", "Jahr;Monat;Tag;Stunde;Minute", func(w writtenInterval) string {
		return w.start.Format("2006;1;2;15;4")
	}},
}

func forEachClockChange(t *testing.T, check func(t *testing.T, intervals []writtenInterval)) {
	for _, first := range []time.Time{
		time.Date(2025, time.March, 29, 0, 0, 0, 0, madrid),
		time.Date(2025, time.October, 25, 0, 0, 0, 0, madrid),
	} {
		for _, step := range []time.Duration{time.Hour, 15 * time.Minute} {
			t.Run(fmt.Sprint(first.Month(), step), func(t *testing.T) { check(t, threeDays(first, step)) })
		}
	}
}

func checkIntervals(t *testing.T, text string, want []writtenInterval) {
	t.Helper()
	s := mustRead(t, text, Options{Unit: "kW", Timezone: madrid.String()})
	if len(s.Intervals) != len(want) || len(s.Conflicts) > 0 {
		t.Fatalf("%d intervals and %d conflicts, want %d", len(s.Intervals), len(s.Conflicts), len(want))
	}
	for i, v := range s.Intervals {
		if !v.Start.Equal(want[i].start) || !v.End.Equal(want[i].end) || v.Value != float64(want[i].value) {
			t.Fatalf("interval %d is %v, want %v", i, v, want[i])
		}
	}
}

func TestRowsAcrossAClockChange(t *testing.T) {
	for _, layout := range rowLayouts {
		t.Run(layout.name, func(t *testing.T) {
			forEachClockChange(t, func(t *testing.T, intervals []writtenInterval) {
				var rows []string
				for _, w := range intervals {
					rows = append(rows, fmt.Sprintf("%s;%d", layout.row(w), w.value))
				}
				checkIntervals(t, layout.header+";kW\n"+lines(rows...), intervals)

				slices.Reverse(rows)
				checkIntervals(t, layout.header+";kW\n"+lines(rows...), intervals)
			})
		})
	}
}

func TestTheRepeatedHourMayComeInPairs(t *testing.T) {
	for _, layout := range rowLayouts[:2] {
		forEachClockChange(t, func(t *testing.T, intervals []writtenInterval) {
			byClock := slices.Clone(intervals)
			slices.SortStableFunc(byClock, func(a, b writtenInterval) int {
				return strings.Compare(layout.row(a)[3:5]+layout.row(a), layout.row(b)[3:5]+layout.row(b))
			})
			text := "Zeit;kW\n"
			for _, w := range byClock {
				text += fmt.Sprintf("%s;%d\n", layout.row(w), w.value)
			}
			checkIntervals(t, text, intervals)
		})
	}
}

// dayRows writes the newest day first. place gives an interval's column, from 0.
func dayRows(intervals []writtenInterval, labels []string, place func(writtenInterval) int) string {
	var rows [][]string
	for _, w := range intervals {
		if w.number == 1 {
			rows = append(rows, append([]string{w.start.Format(time.DateOnly)}, make([]string, 100)...))
		}
		rows[len(rows)-1][1+place(w)] = fmt.Sprint(w.value)
	}
	text := "day;" + strings.Join(labels, ";") + "\n"
	for _, row := range slices.Backward(rows) {
		text += strings.Join(row, ";") + "\n"
	}
	return text
}

func TestRowsOfADayAcrossAClockChange(t *testing.T) {
	forEachClockChange(t, func(t *testing.T, intervals []writtenInterval) {
		perHour := int(time.Hour / intervals[0].end.Sub(intervals[0].start))
		var starts, ends, ranges, numbers []string
		for _, w := range intervals[:24*perHour] {
			starts = append(starts, w.start.Format("15:04"))
			ends = append(ends, w.end.Format("15:04"))
			ranges = append(ranges, w.start.Format("15:04-")+w.end.Format("15:04"))
		}
		for n := range 25 * perHour {
			numbers = append(numbers, fmt.Sprint("Period ", n+1))
		}
		counted := func(w writtenInterval) int { return w.number - 1 }
		for _, labels := range [][]string{starts, ends, ranges, numbers} {
			checkIntervals(t, dayRows(intervals, labels, counted), intervals)
		}

		// The hour from 02:00 has its columns twice.
		withSpare := slices.Concat(ranges[:3*perHour], ranges[2*perHour:])
		byClock := func(w writtenInterval) int {
			place := w.start.Hour()*perHour + w.start.Minute()*perHour/60
			if w.start.Hour() > 2 || w.number > 3*perHour {
				place += perHour
			}
			return place
		}
		checkIntervals(t, dayRows(intervals, withSpare, byClock), intervals)
	})
}
