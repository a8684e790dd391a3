package testnet

import (
	"context"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/planner"
)

// A day opens for planning this long before it starts on the simulated clock, or so many steps of patience before it
// if that is more. On a fast clock, the steps keep enough real time for the rounds.
const (
	planningLead     = 2 * time.Hour
	minPlanningSteps = 10
)

// freeDay is the first day of the calendar that has not been scheduled.
type freeDay struct {
	day int
	// from is when the day before it ends. It is zero if no day has been scheduled.
	from time.Time
}

// timetable chooses the next day to schedule on a testnet that has a clock, and says when it happens. If no day is
// left, it gives the calendar's number of days.
func timetable(o OperatorSettings, calendar *planner.Calendar, next freeDay, now time.Time) (int, operator.Clock) {
	minLead := minPlanningSteps * o.patience()
	lead := o.lead()

	day := next.day
	var starts time.Time
	if o.Speed == wallClock {
		day = firstDayFrom(calendar, next.day, now.Add(minLead))
		starts = calendar.Time(calendar.DayStart(day))
	} else {
		starts = fastClockStart(next.from, now, lead)
	}

	return day, operator.Clock{
		Opens:      starts.Add(-lead),
		Starts:     starts,
		SlotLength: o.realTime(calendar.Step()),
		Patience:   o.patience(),
	}
}

// lead is how long before its start a day opens, on a testnet that has a clock.
func (o OperatorSettings) lead() time.Duration {
	return max(o.realTime(planningLead), minPlanningSteps*o.patience())
}

// realTime is how long a span of the simulated clock takes.
func (o OperatorSettings) realTime(simulated time.Duration) time.Duration {
	return time.Duration(float64(simulated) / o.Speed)
}

// firstDayFrom passes over the days that start before a time.
func firstDayFrom(calendar *planner.Calendar, day int, earliest time.Time) int {
	for day < calendar.Days() && calendar.Time(calendar.DayStart(day)).Before(earliest) {
		day++
	}
	return day
}

// fastClockStart lets a day follow the last one without a gap, if that leaves at least half of the lead for planning.
// Otherwise the day starts a full lead from now. The contracts take whole seconds.
func fastClockStart(lastDayEnds, now time.Time, lead time.Duration) time.Time {
	withoutGap := lastDayEnds.Add(time.Second - time.Nanosecond).Truncate(time.Second)
	withFullLead := now.Add(lead).Truncate(time.Second)
	if withoutGap.Before(withFullLead.Add(-lead / 2)) {
		return withFullLead
	}
	return withoutGap
}

// sleep waits for a while, or until ctx ends.
func sleep(ctx context.Context, duration time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(duration):
	}
}
