package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

const (
	// longestDay is that on which the clocks go back. No window is longer.
	longestDay = 25 * time.Hour
	// maxCountedSteps keeps a job's length from overflowing. So many of the shortest step
	// are longer than a day already.
	maxCountedSteps = 100_000
)

var profileStepRange = durationRange{shortest: time.Second, longest: 24 * time.Hour, fallback: time.Minute}

var deferrableKeys = shape{
	numbersField("profile_kw", kilowatts, "Power in each step of the run"),
	durationField("profile_step", "Length of those steps"),
	clockField("earliest_start", "Local time"),
	clockField("latest_end", "Local time"),
	daysKey,
}

func readDeferrable(b *builder, o object) (planner.Device, float64) {
	profileKW := o.numbers("profile_kw")
	profileStep := o.duration("profile_step", profileStepRange)
	earliest := o.clock("earliest_start")
	latest := o.clock("latest_end")

	length := time.Duration(min(len(profileKW), maxCountedSteps)) * profileStep
	failToFit := func(day int) {
		o.failKey("latest_end", "the job takes %s, which does not fit in whole slots between %s and %s on %s",
			FormatDuration(length), earliest, latest, b.calendar.Date(day))
	}
	if length > longestDay {
		failToFit(0)
		return nil, 0
	}

	job := device.NewDeferrable(o.name(), profileKW, profileStep, b.calendar.Step(), earliest, latest)
	b.glanceAtClockChanges(o, job)
	if o.has("days") {
		job.Skips = b.readSkippedDays(o)
	}

	// A clock change shortens the window on one day, so each day is checked.
	b.spendOnDays(slotEffort)
	for day := range b.calendar.Days() {
		first, end := job.Starts(b.calendar, day)
		isSkipped := job.Skips != nil && job.Skips(day)
		if first >= end && !isSkipped {
			failToFit(day)
		}
	}
	return job, slices.Max(profileKW)
}

// glanceAtClockChanges ends a glance at a job that a later change of the clocks leaves too little time.
func (b *builder) glanceAtClockChanges(o object, job *device.Deferrable) {
	if b.wholeRun == nil {
		return
	}
	for _, day := range b.wholeRun.clockChanges {
		first, end := job.Starts(b.wholeRun.calendar, day)
		if first >= end {
			b.endsGlance(o)
		}
	}
}

// readSkippedDays tells the days of the run that are not among a job's days.
func (b *builder) readSkippedDays(o object) func(day int) bool {
	days := readOpeningDays(o)
	b.spendOnDays(dateEffort)
	skipped := make([]bool, b.calendar.Days())
	for day := range skipped {
		skipped[day] = !days.include(b.calendar.Date(day))
	}
	return func(day int) bool { return day < 0 || day >= len(skipped) || skipped[day] }
}
