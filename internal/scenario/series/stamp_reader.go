package series

import "strings"

// maxRemembered bounds the memory of a stampReader. It holds ten years of dates, and a
// logger's times to the millisecond do not repeat anyway.
const maxRemembered = 4096

// stampReader reads the stamps of many rows. A year of quarter-hours has only 365 dates
// and 96 times of day, so it parses each once.
type stampReader struct {
	dates  map[string]stamp
	clocks map[string]stamp

	// lastDate is that of lastText. Most rows have the date of the row before.
	lastText string
	lastDate stamp
}

func newStampReader() *stampReader {
	return &stampReader{dates: map[string]stamp{}, clocks: map[string]stamp{}}
}

// span is parseSpan.
func (r *stampReader) span(text string) (span, bool) {
	left, right, hasDash := strings.Cut(text, " - ")
	from, ok := r.stampInParts(left)
	if !ok || (from.hasOffset && mayBeClockRange(text)) {
		return parseSpan(text)
	}
	if !hasDash {
		return span{from: from}, true
	}
	until, ok := r.stampInParts(right)
	if !ok {
		return parseSpan(text)
	}
	return span{from: from, until: until, hasEnd: true}, true
}

// stampInParts reads a date alone, or one with a space or a T before its time of day. It
// reports false for every other spelling.
func (r *stampReader) stampInParts(text string) (stamp, bool) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return r.date(text)
	}
	gap := colon - 1
	for gap >= 0 && startsWithDigit(text[gap:]) {
		gap--
	}
	if gap < 0 || text[gap] != ' ' && text[gap] != 'T' {
		return stamp{}, false
	}
	date, ok := r.date(text[:gap])
	if !ok || date.hasClock {
		return stamp{}, false
	}
	return r.atClock(date, text[gap+1:])
}

func (r *stampReader) date(text string) (stamp, bool) {
	if text == r.lastText && text != "" {
		return r.lastDate, true
	}
	if date, known := r.dates[text]; known {
		r.lastText = text
		r.lastDate = date
		return date, true
	}
	date, ok := parseStamp(text)
	if ok && len(r.dates) < maxRemembered {
		r.dates[text] = date
	}
	return date, ok
}

// atClock is a date at the time of day in text.
func (r *stampReader) atClock(date stamp, text string) (stamp, bool) {
	clock, ok := r.clocks[text]
	if !ok {
		clock, ok = stamp{}.withClock(strings.ToLower(text))
		if ok && len(r.clocks) < maxRemembered {
			r.clocks[text] = clock
		}
	}
	date.clock = clock.clock
	date.hasClock = true
	date.hasOffset = clock.hasOffset
	date.offsetSeconds = clock.offsetSeconds
	return date, ok
}

// cells reads a date, and the cell with its time of day. That may be empty, or a range
// such as "13:00-14:00".
func (r *stampReader) cells(dateCell, clockCell string) (span, bool) {
	if clockCell == "" {
		return r.span(dateCell)
	}
	date, ok := r.date(dateCell)
	if !ok {
		return span{}, false
	}
	left, right, isRange := strings.Cut(clockCell, "-")
	if !isRange {
		left, right, isRange = strings.Cut(clockCell, "–")
	}
	from, ok := r.atClock(date, strings.TrimSpace(left))
	if !ok || !isRange {
		return span{from: from}, ok
	}
	until, ok := r.atClock(date, strings.TrimSpace(right))
	return sameDaySpan(from, until), ok
}

// sameDaySpan joins two times under one date. "23:00 - 00:00" ends on the next day.
func sameDaySpan(from, until stamp) span {
	if until.clock == 0 {
		until.clock = oneDay
	}
	return span{from: from, until: until, hasEnd: true}
}
