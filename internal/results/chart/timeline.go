package chart

import "github.com/gridmoot/gridmoot/planner"

// Timeline tells a page's script the local time of each slot. It spells the changes of the clocks out, so the script
// needs neither the reader's time zone nor the browser's table of zones.
type Timeline struct {
	StartUnix   int64 `json:"startUnix"`
	StepSeconds int   `json:"stepSeconds"`
	// DayStarts has the first slot of each day, and then the number of slots.
	DayStarts []int   `json:"dayStarts"`
	Clocks    []Clock `json:"clocks"`
}

// Clock is how the local clocks are set from a slot on.
type Clock struct {
	FirstSlot     int    `json:"firstSlot"`
	OffsetSeconds int    `json:"offsetSeconds"`
	Zone          string `json:"zone"`
}

// TimelineOf covers a calendar's first days.
func TimelineOf(calendar *planner.Calendar, days int) Timeline {
	timeline := Timeline{StartUnix: calendar.Time(0).Unix(), StepSeconds: int(calendar.Step().Seconds())}
	for day := range days + 1 {
		timeline.DayStarts = append(timeline.DayStarts, calendar.DayStart(day))
	}

	// The end of the last slot is named too, so the loop goes one slot further.
	var current Clock
	for slot := range calendar.DayStart(days) + 1 {
		zone, offsetSeconds := calendar.Time(slot).Zone()
		if slot == 0 || zone != current.Zone || offsetSeconds != current.OffsetSeconds {
			current = Clock{FirstSlot: slot, OffsetSeconds: offsetSeconds, Zone: zone}
			timeline.Clocks = append(timeline.Clocks, current)
		}
	}
	return timeline
}
