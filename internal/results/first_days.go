package results

import "github.com/gridmoot/gridmoot/planner"

// maxDeviceSlots bounds the memory that FirstDays take, at 12 bytes at most for a device's slot, and
// their part of the report. It holds a year of quarter-hours for 8 homes with 7 devices each.
const maxDeviceSlots = 2_000_000

// FirstDays hold the devices' traces from the start of a run, for the report to draw: as many days as fit or, if not
// even one does, that day of the first members.
type FirstDays struct {
	// Days and Members are how many of each are kept, counted from the first.
	Days    int
	Members int
	// Plan and Actual are indexed by day, and then by member. Each stays empty if the days have no such part. Beside
	// a plan, Actual has only the levels.
	Plan   [][]KeptTrace
	Actual [][]KeptTrace

	maxDays int
}

func newFirstDays(c *Community, maxSlots int) FirstDays {
	var kept FirstDays
	series := 0
	for _, member := range c.Members {
		withMember := series + seriesOf(member)
		if withMember*c.Calendar.DayStart(1) > maxSlots {
			break
		}
		series = withMember
		kept.Members++
	}

	for kept.maxDays < c.Calendar.Days() && series*c.Calendar.DayStart(kept.maxDays+1) <= maxSlots {
		kept.maxDays++
	}
	return kept
}

// seriesOf counts each further quantity that a device reports like a device, as it takes the same room.
func seriesOf(member planner.Building) int {
	series := len(member.Devices)
	for _, d := range member.Devices {
		if detailed, ok := d.(planner.Detailed); ok {
			series += len(detailed.Details())
		}
	}
	return series
}

// add takes the next day of a community's members.
func (f *FirstDays) add(day Outcome, members []planner.Building) {
	if f.Days == f.maxDays {
		return
	}
	f.Days++

	var plan, actual []KeptTrace
	for i, member := range members[:f.Members] {
		switch {
		case day.Lived == nil:
			plan = append(plan, keepAll(day.Plan[i], member))
		case day.Plan == nil:
			actual = append(actual, keepAll(day.Lived[i], member))
		default:
			plan = append(plan, keepAll(day.Plan[i], member))
			actual = append(actual, keepLevels(day.Lived[i]))
		}
	}
	if day.Plan != nil {
		f.Plan = append(f.Plan, plan)
	}
	if day.Lived != nil {
		f.Actual = append(f.Actual, actual)
	}
}
