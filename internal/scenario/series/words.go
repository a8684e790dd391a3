package series

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

const digits = "0123456789"

// maxListedNames keeps a message about a wide file readable.
const maxListedNames = 24

// headerWord matches one word of a header. A slash does not end it, so "EUR/MWh" is one.
var headerWord = regexp.MustCompile(`[^\s()\[\],;"]+`)

// lowerCaseWords splits a header such as "Time_End (UTC)" into time, end and utc.
func lowerCaseWords(header string) []string {
	spaced := strings.ReplaceAll(strings.ToLower(header), "_", " ")
	return headerWord.FindAllString(spaced, -1)
}

// plainName is a name in lower case, with narrow characters, single spaces and no full stop.
func plainName(name string) string {
	words := strings.Fields(strings.ToLower(width.Narrow.String(name)))
	return strings.TrimSuffix(strings.Join(words, " "), ".")
}

func containsAnyOf(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

func startsWithDigit(cell string) bool {
	return cell != "" && cell[0] >= '0' && cell[0] <= '9'
}

func isAllDigits(cell string) bool {
	return cell != "" && strings.TrimLeft(cell, digits) == ""
}

// atoi reads a whole number. Anything else, such as an absent part of a stamp, is 0.
func atoi(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

// quoteAll lists names for a message.
func quoteAll(names []string) string {
	return quoteFirst(names, maxListedNames)
}

func quoteFirst(names []string, most int) string {
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(input.Clip(name)))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
