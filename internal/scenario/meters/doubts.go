package meters

import (
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	// suspiciousKW is more than most buildings take, and what a house's watts look like as kilowatts.
	suspiciousKW = 1000
	// longStill is longer than a home goes without any power, even when it is empty.
	longStill = 7 * oneDay
	// From nightStarts to before nightEnds, on the local clock, no roof exports.
	nightStarts = 23
	nightEnds   = 4
	// suspiciousNightShare is half of the part of an even export that falls into those hours.
	suspiciousNightShare = 0.1
)

// doubt notes what is readable, and yet likely to be wrong.
func (m *Member) doubt(zone *time.Location) {
	p := m.profile
	note := func(format string, args ...any) { m.Doubts = append(m.Doubts, fmt.Sprintf(format, args...)) }

	isSuspicious := func(kW float64) bool { return kW >= suspiciousKW }
	if slices.ContainsFunc(p.importKW, isSuspicious) || slices.ContainsFunc(p.exportKW, isSuspicious) {
		note("the power reaches %d kW or more; if the file is in W or Wh, set --unit", suspiciousKW)
	}

	start, length := p.longestStill()
	switch {
	case m.ImportKWh == 0 && m.ExportKWh == 0:
		note("every reading is 0")
	case length >= longStill:
		note("the meter reads 0 for %d days from %s; it may have failed",
			length/oneDay, start.In(zone).Format(time.DateOnly))
	}

	if p.nightExportKWh(zone) > suspiciousNightShare*m.ExportKWh {
		note("it exports at night; unless it has wind, water or a battery, check --import-column and --export-column")
	}

	// A counter's stamps wander by some seconds.
	if m.FileStep.Round(time.Minute) > p.step {
		note("its readings are longer than the slots, and are spread evenly; that overstates what can be shared")
	}
	if p.step > max(m.FileStep.Round(time.Minute), sharingStep) {
		note("its readings are averaged into longer slots by --step; that overstates what can be shared")
	}
}

// longestStill is the longest time in which nothing went in or out.
func (p profile) longestStill() (start time.Time, length time.Duration) {
	run := 0
	for slot := range p.slots() {
		run++
		if p.importKW[slot] != 0 || p.exportKW[slot] != 0 {
			run = 0
		}
		if time.Duration(run)*p.step > length {
			start = p.time(slot + 1 - run)
			length = time.Duration(run) * p.step
		}
	}
	return start, length
}

func (p profile) nightExportKWh(zone *time.Location) float64 {
	kWh := 0.0
	for slot, exportKW := range p.exportKW {
		if exportKW == 0 || math.IsNaN(exportKW) {
			continue
		}
		hour := p.time(slot).In(zone).Hour()
		if hour >= nightStarts || hour < nightEnds {
			kWh += exportKW * p.step.Hours()
		}
	}
	return kWh
}

// doubtTwins finds a meter that is in the folder twice.
func doubtTwins(members []*Member) {
	type totals struct{ importKWh, exportKWh, peakKW float64 }
	seen := map[totals]*Member{}
	for _, m := range members {
		own := totals{m.ImportKWh, m.ExportKWh, m.PeakKW}
		twin := seen[own]
		if twin == nil {
			seen[own] = m
		} else if own != (totals{}) && m.profile.equals(twin.profile) {
			m.Doubts = append(m.Doubts, fmt.Sprintf("it has the same readings as %q", twin.Name))
		}
	}
}

func (p profile) equals(other profile) bool {
	same := func(a, b float64) bool { return a == b || (math.IsNaN(a) && math.IsNaN(b)) }
	return slices.EqualFunc(p.importKW, other.importKW, same) && slices.EqualFunc(p.exportKW, other.exportKW, same)
}
