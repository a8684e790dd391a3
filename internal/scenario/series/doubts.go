package series

import (
	"fmt"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// doubt is something that was assumed about a file.
type doubt struct {
	line int // 0 for the whole file
	text string
}

// doubts holds each text once, with the first line that raised it.
type doubts []doubt

func (d *doubts) add(line int, text string) {
	if !slices.ContainsFunc(*d, func(known doubt) bool { return known.text == text }) {
		*d = append(*d, doubt{line: line, text: text})
	}
}

func (d *doubts) addf(line int, format string, args ...any) {
	d.add(line, fmt.Sprintf(format, args...))
}

func (d *doubts) addAll(others doubts) {
	for _, other := range others {
		d.add(other.line, other.text)
	}
}

// warnings words the doubts as errors are worded, with the file and the line.
func (d doubts) warnings(path string) []string {
	var warnings []string
	for _, one := range d {
		warnings = append(warnings, input.Errorf(path, one.line, "%s", one.text).Error())
	}
	return warnings
}
