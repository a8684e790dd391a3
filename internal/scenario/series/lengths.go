package series

import (
	"slices"
	"time"
)

const (
	// repeatsOfNewStep is how often a distance between stamps must repeat to become the
	// file's step. So a few missing rows are a gap, and not a long interval.
	repeatsOfNewStep = 4
	// slackDivisor allows an interval up to a quarter more than the step. So a stamp that
	// is a little late, or a day of 25 hours, leaves no gap.
	slackDivisor = 4
)

// stepRules is what is known of a file whose rows have one stamp each.
type stepRules struct {
	stampsAtEnd bool
	// oneStep forbids a change of step, such as from hours to quarter-hours.
	oneStep bool
	// tableStep, if not 0, is the step of all rows. It serves a register that has only one.
	tableStep time.Duration
}

// inferLengths gives sorted readings the step that the rows around them keep. It reports
// false if there are not two different stamps.
func inferLengths(readings []Interval, rules stepRules) bool {
	stamps := distinctStarts(readings)
	if len(stamps) < 2 && rules.tableStep == 0 {
		return false
	}
	distances := make([]time.Duration, len(stamps)-1)
	for i := range distances {
		distances[i] = stamps[i+1].Sub(stamps[i])
	}

	// Stamps at the end are stamps at the start, with time running backward.
	if rules.stampsAtEnd {
		slices.Reverse(distances)
	}
	lengths := []time.Duration{rules.tableStep}
	if len(distances) > 0 {
		lengths = lengthsAfterStamps(distances, rules.oneStep)
	}
	if rules.stampsAtEnd {
		slices.Reverse(lengths)
	}

	current := 0
	for i := range readings {
		reading := &readings[i]
		if reading.Start.After(stamps[current]) {
			current++
		}
		if rules.stampsAtEnd {
			reading.End = reading.Start
			reading.Start = reading.End.Add(-lengths[current])
		} else {
			reading.End = reading.Start.Add(lengths[current])
		}
	}
	return true
}

func distinctStarts(sorted []Interval) []time.Time {
	starts := make([]time.Time, 0, len(sorted))
	for _, reading := range sorted {
		if len(starts) == 0 || reading.Start.After(starts[len(starts)-1]) {
			starts = append(starts, reading.Start)
		}
	}
	return starts
}

// lengthsAfterStamps gives the length of the interval that each stamp starts, from the
// distances between the stamps.
func lengthsAfterStamps(distances []time.Duration, oneStep bool) []time.Duration {
	usual := mostCommon(distances)
	// Markets change between hours and quarter-hours. A longer step is taken for gaps.
	longestStep := max(usual, time.Hour)

	step := usual
	lengths := make([]time.Duration, len(distances)+1)
	for i, distance := range distances {
		if !oneStep && distance <= longestStep && startsWithRepeats(distances[i:]) {
			step = distance
		}
		lengths[i] = step
		if distance < step+step/slackDivisor {
			lengths[i] = distance
		}
	}
	lengths[len(distances)] = step
	return lengths
}

func startsWithRepeats(distances []time.Duration) bool {
	if len(distances) < repeatsOfNewStep {
		return false
	}
	run := distances[:repeatsOfNewStep]
	return slices.Min(run) == slices.Max(run)
}

// mostCommon breaks a tie in favour of the shorter distance.
func mostCommon(distances []time.Duration) time.Duration {
	counts := map[time.Duration]int{}
	for len(distances) > 0 {
		run := 1
		for run < len(distances) && distances[run] == distances[0] {
			run++
		}
		counts[distances[0]] += run
		distances = distances[run:]
	}

	var best time.Duration
	for distance, count := range counts {
		if count > counts[best] || count == counts[best] && distance < best {
			best = distance
		}
	}
	return best
}

// holdUntilNext ends each sorted reading where the next starts. The last one stays empty.
func holdUntilNext(readings []Interval) {
	for i := range readings {
		next := min(i+1, len(readings)-1)
		readings[i].End = readings[next].Start
	}
}
