package series

import (
	"slices"
	"strings"
	"time"
)

// A file with one stamp in each row rarely says whether that starts or ends the row's
// interval. The first and last stamps often give it away.

// stepSampleRows is how many rows tell a file's usual step.
const stepSampleRows = 500

// minStepForMinuteTick keeps a logger that happens to write at :04, :09 and :14 from
// passing for a meter that writes each interval's last minute.
const minStepForMinuteTick = 10 * time.Minute

// stampPattern is what the stamps of a table have in common, as they are written.
type stampPattern struct {
	first stamp
	last  stamp
	// step is 0 if all stamps are the same, or if the rows give their own ends.
	step time.Duration
	// length is from the first stamp to the last.
	length time.Duration
	// closesDays is set if midnight is always written as 24:00.
	closesDays bool
	// lastTick is a second or a minute if every stamp is so much short of a whole step.
	lastTick time.Duration
}

func patternOf(spans []span, order dateOrder) stampPattern {
	if spans[0].hasEnd {
		return stampPattern{}
	}
	pattern := stampPattern{first: spans[0].from, last: spans[0].from}
	for _, s := range spans {
		if s.from.sortKey(order) < pattern.first.sortKey(order) {
			pattern.first = s.from
		}
		if s.from.sortKey(order) > pattern.last.sortKey(order) {
			pattern.last = s.from
		}
	}
	first, _ := pattern.first.wallTime(order)
	last, _ := pattern.last.wallTime(order)
	pattern.length = last.Sub(first)
	pattern.step = usualStep(spans[:min(len(spans), stepSampleRows)], order)

	has2400 := slices.ContainsFunc(spans, func(s span) bool { return s.from.clock == oneDay })
	pattern.closesDays = has2400 && !slices.ContainsFunc(spans, func(s span) bool { return s.from.clock == 0 })

	for _, tick := range []time.Duration{time.Second, time.Minute} {
		isOff := func(s span) bool { return (s.from.clock+tick)%pattern.step != 0 }
		isLongEnough := pattern.step >= minStepForMinuteTick ||
			tick == time.Second && pattern.step == shortestMeterStep
		if isLongEnough && !slices.ContainsFunc(spans, isOff) {
			pattern.lastTick = tick
		}
	}
	return pattern
}

func usualStep(spans []span, order dateOrder) time.Duration {
	var distances []time.Duration
	for i := 1; i < len(spans); i++ {
		before, _ := spans[i-1].from.wallTime(order)
		after, _ := spans[i].from.wallTime(order)
		if !after.Equal(before) {
			distances = append(distances, after.Sub(before).Abs())
		}
	}
	return mostCommon(distances)
}

// startsAfterMidnight tells a file of a day or more whose first stamp is one step into its day.
func (p stampPattern) startsAfterMidnight() bool {
	return p.step > 0 && p.step < oneDay && p.first.clock == p.step && p.length+p.step >= shortestDay
}

// fillsDaysAsEnds tells a file that covers whole days only if its stamps end their intervals.
// One that starts at 01:00+01:00 covers whole days of UTC just as well.
func (p stampPattern) fillsDaysAsEnds() bool {
	startsDayInUTC := p.first.hasOffset && p.first.clock == time.Duration(p.first.offsetSeconds)*time.Second
	return p.startsAfterMidnight() && p.last.clock%oneDay == 0 && !startsDayInUTC
}

// fillsLocalDaysAsEnds is fillsDaysAsEnds for the local time beside stamps in UTC. Stamps that start at
// midnight in UTC cover whole days as they are.
func (r *reader) fillsLocalDaysAsEnds() bool {
	pattern := r.timing.pattern
	if r.localTwin == nil || pattern.first.clock == 0 {
		return false
	}
	var edges []span
	for _, row := range []Row{r.data[0], r.data[len(r.data)-1]} {
		written, ok := r.localTwin.read(newStampReader(), row)
		if !ok {
			return false
		}
		edges = append(edges, written)
	}
	local := patternOf(edges, r.timing.order)
	local.step = pattern.step
	return local.fillsDaysAsEnds()
}

// position is where a column's stamps lie in their intervals.
type position struct {
	atEnd bool
	// doubt is empty if the options or the file say so, or if nothing speaks against the start.
	doubt string
}

func inferredEnd(reason string) position {
	return position{
		atEnd: true,
		doubt: reason + ", so each is read as the end of its interval; set stamps to end or start",
	}
}

// findPosition goes by the options, else by the format and the header, else by the stamps.
func (r *reader) findPosition(column int, quantity Quantity) position {
	pattern := r.timing.pattern
	// Meters often stamp the end. Markets rarely do, and weather is often that of an instant.
	isMetered := quantity == Power || quantity == Heat || quantity == Flow
	switch {
	case r.spans[0].hasEnd || r.layout.rowPerChange:
		return position{}
	case r.options.Stamps != "":
		return position{atEnd: r.options.Stamps == stampsEnd}
	case r.layout.stampsAtEnd != nil:
		return position{atEnd: r.layout.stampsAtEnd(strings.ToLower(r.headerOf(column)))}
	case r.hasNoteOnEnds():
		return inferredEnd("a note above the table says that the stamps are ends")
	case pattern.closesDays:
		return inferredEnd("the stamps of a day run to 24:00")
	case pattern.lastTick > 0:
		return inferredEnd("the stamps lie just before each full step")
	case isMetered && (pattern.fillsDaysAsEnds() || r.fillsLocalDaysAsEnds()):
		return inferredEnd("the stamps run from one step after midnight to a midnight")
	case r.layout.likelyAtEnd && pattern.first.clock != 0:
		return inferredEnd("the stamps are headed like those of meters that stamp the end")
	case pattern.fillsDaysAsEnds() || isMetered && pattern.startsAfterMidnight():
		return position{doubt: "the first stamp is one step after midnight, " +
			"but each is read as the start of its interval; set stamps to start or end"}
	default:
		return position{}
	}
}
