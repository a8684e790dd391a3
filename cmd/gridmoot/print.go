package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results/report"
)

// maxListed keeps a list on the terminal short. The files have all of its entries.
const maxListed = 12

// printf drops the error, because a program whose terminal fails has nowhere to report that.
func printf(out io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintf(out, format, args...)
}

func printWarnings(out io.Writer, warnings []string) {
	for _, warning := range warnings {
		printf(out, "warning: %s\n", warning)
	}
}

// noteInterruption says what became of the work, if Ctrl-C has ended it.
func noteInterruption(c *cli.Context, format string, args ...any) {
	if c.Err() != nil {
		printf(c.App.ErrWriter, format+"\n", args...)
	}
}

// printTable aligns the first column to the left, and the others to the right.
func printTable(out io.Writer, rows [][]string) error {
	const columnGap = 2

	firstWidth := 0
	for _, row := range rows {
		firstWidth = max(firstWidth, utf8.RuneCountInString(row[0]))
	}

	table := tabwriter.NewWriter(out, 0, 0, columnGap, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		printf(table, "%-*s\t%s\t\n", firstWidth, row[0], strings.Join(row[1:], "\t"))
	}
	return table.Flush()
}

// listed returns as many of a list's entries as the terminal shows.
func listed[T any](all []T) []T {
	return all[:min(len(all), maxListed)]
}

// printUnlisted says where the rest of a list is, if it has too many entries to show.
func printUnlisted(out io.Writer, entries int, file string) {
	if entries > maxListed {
		printf(out, "  and %d more, in %s\n", entries-maxListed, file)
	}
}

// plural counts a noun whose plural ends in s.
var plural = report.Plural

func twoDecimals(x float64) string {
	return fmt.Sprintf("%.2f", x)
}

// escaped spells out control characters, so that a name from the chain cannot steer the terminal.
func escaped(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}

// printFiles ends a command's output with what it has written.
func printFiles(out io.Writer, dir string, names ...string) {
	printf(out, "\nFiles in %s: %s\n", dir, strings.Join(names, ", "))
}

// withoutControls is escaped for a text that has quotes of its own.
func withoutControls(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
