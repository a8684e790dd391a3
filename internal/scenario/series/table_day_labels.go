package series

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// hoursPerDay is the fewest columns that a day is spread over.
const hoursPerDay = 24

// These match the header of one of a day's columns, in lower case. A unit may follow.
var (
	// clockLabel matches "0:30" and "00:00-00:15".
	clockLabel = regexp.MustCompile(`^(\d\d?):(\d\d)(?::00)?(?: ?[-–] ?(\d\d?):(\d\d)(?::(\d\d))?)?(?:$|[ ab(\[])`)
	// hoursLabel matches "00 - 01".
	hoursLabel = regexp.MustCompile(`^(\d\d?) ?[-–] ?(\d\d?)(?:$|[ abh(\[])`)
	// numberLabel matches "Hour 3B", "Hour 3 Q2", "H01" and "17". Its groups are the word, the number and the quarter.
	numberLabel = regexp.MustCompile(`^(\pL*)[ _]?(\d{1,3}) ?[ab]?(?: ?q([1-4]))?(?:$| [(\[k])`)
)

// labelWords may stand before the number of an hour or a period.
var labelWords = slices.Concat(periodWords, newVocabulary(`h hh q qh value wert`))

// labelSpellings turn other spellings into those that the patterns above match.
var labelSpellings = []struct {
	pattern *regexp.Regexp
	plain   string
}{
	{regexp.MustCompile(`^[km]?wh?[ _]`), ""},                 // kWh 13:00
	{regexp.MustCompile(`^(\d\d?)[h.]([0-5][05])$`), "$1:$2"}, // 13h00
	{regexp.MustCompile(`^([0-2]\d)([0-5][05])$`), "$1:$2"},   // 1300
	{regexp.MustCompile(`^(\d\d?) ?h$`), "$1:00"},             // 13h
	{regexp.MustCompile(`^(\d\d?)\. (\pL+)$`), "$2 $1"},       // 13. Stunde
	{regexp.MustCompile(`^hour[ _]ending`), "hour"},           // Hour ending 13
}

// plainLabel is a header in lower case, with a time of day spelled as 13:00.
func plainLabel(header string) string {
	label := strings.ToLower(header)
	for _, spelling := range labelSpellings {
		label = spelling.pattern.ReplaceAllString(label, spelling.plain)
	}
	if !containsAnyOf(label, "am", "pm") {
		return label
	}
	start, _, _ := strings.Cut(label, "-")
	written, ok := stamp{}.withClock(start)
	if !ok {
		return label
	}
	return time.Time{}.Add(written.clock).Format("15:04")
}

// dayLabel is the part of a day that a column holds.
type dayLabel struct {
	column int
	from   time.Duration
	until  time.Duration
}

// dayLabelsOf gives nil unless the header's labels, of one of the three kinds, cover a whole day.
func dayLabelsOf(header []string) []dayLabel {
	if len(header) <= hoursPerDay {
		return nil
	}
	plain := make([]string, len(header))
	for column, cell := range header {
		plain[column] = plainLabel(cell)
	}
	for _, read := range []func([]string) []dayLabel{clockLabels, hoursLabels, numberLabels} {
		labels := read(plain)
		if len(labels) >= hoursPerDay && coverADay(labels) {
			return labels
		}
	}
	return nil
}

// labelMatch is a header that matches a pattern.
type labelMatch struct {
	column int
	groups []string
}

// matchLabels gives the matches from morning to night. firstNumber is the group that orders them.
func matchLabels(header []string, pattern *regexp.Regexp, firstNumber int) []labelMatch {
	var matches []labelMatch
	for column, cell := range header {
		groups := pattern.FindStringSubmatch(cell)
		if groups != nil {
			matches = append(matches, labelMatch{column: column, groups: groups})
		}
	}
	if len(matches) < hoursPerDay {
		return nil
	}
	third := len(matches) / 3
	if atoi(matches[third].groups[firstNumber]) > atoi(matches[2*third].groups[firstNumber]) {
		slices.Reverse(matches)
	}
	return matches
}

// clockLabels takes single times for starts if the first is midnight, and else for ends.
func clockLabels(header []string) []dayLabel {
	matches := matchLabels(header, clockLabel, 1)
	if matches == nil {
		return nil
	}
	clockOf := func(m labelMatch) time.Duration { return sinceMidnight(m.groups[1], m.groups[2], "") }
	step := clockOf(matches[1]) - clockOf(matches[0])
	areEnds := clockOf(matches[0]) > 0 && matches[0].groups[3] == ""

	var labels []dayLabel
	for _, match := range matches {
		from := clockOf(match)
		if areEnds && from == 0 {
			from = oneDay
		}
		if areEnds {
			from -= step
		}
		labels = append(labels, dayLabel{column: match.column, from: from, until: from + step})
	}
	return labels
}

func hoursLabels(header []string) []dayLabel {
	var labels []dayLabel
	for _, match := range matchLabels(header, hoursLabel, 1) {
		from := sinceMidnight(match.groups[1], "", "")
		labels = append(labels, dayLabel{column: match.column, from: from, until: from + time.Hour})
	}
	return labels
}

// numberLabels counts from the first number, be it 0 or 1.
func numberLabels(header []string) []dayLabel {
	matches := slices.DeleteFunc(matchLabels(header, numberLabel, 2), func(m labelMatch) bool {
		return m.groups[1] != "" && !labelWords.has(m.groups[1])
	})
	if len(matches) == 0 {
		return nil
	}
	first := atoi(matches[0].groups[2])
	step, ok := stepOfPeriods(atoi(matches[len(matches)-1].groups[2]) - first + 1)
	if !ok || first > 1 {
		return nil
	}

	// Where the market trades half-hours, an hour has only Q1 and Q2.
	partsPerStep := 1
	for _, match := range matches {
		partsPerStep = max(partsPerStep, atoi(match.groups[3]))
	}
	part := step / time.Duration(partsPerStep)

	var labels []dayLabel
	for _, match := range matches {
		label := dayLabel{column: match.column, from: time.Duration(atoi(match.groups[2])-first) * step}
		label.until = label.from + step
		if match.groups[3] != "" {
			label.from += time.Duration(atoi(match.groups[3])-1) * part
			label.until = label.from + part
		}
		labels = append(labels, label)
	}
	return labels
}

// coverADay allows labels to repeat, as those of the autumn hour do, but not to leave a hole.
func coverADay(labels []dayLabel) bool {
	var reached time.Duration
	for _, label := range labels {
		if label.from < 0 || label.from > reached || label.until <= label.from {
			return false
		}
		reached = max(reached, label.until)
	}
	return reached >= oneDay && reached <= longestDay
}
