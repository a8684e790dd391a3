package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/meters"
)

// printMeters lists every member, because each must be checked.
func printMeters(out io.Writer, community *meters.Community, zone *time.Location) error {
	const minute = "2006-01-02 15:04"
	rows := [][]string{{"member", "from", "until", "step", "kWh in", "kWh out", "peak kW", "gaps", "filled", "doubts"}}
	var notes footnotes
	for _, m := range community.Members {
		doubts := slices.Clone(m.Doubts)
		if m.Open.Count > 0 {
			doubts = append(doubts, fmt.Sprintf("its longest gap, with no value or two, is %s from %s",
				scenario.FormatDuration(m.Open.Longest), m.Open.LongestStart.In(zone).Format(minute)))
		}
		rows = append(rows, []string{
			m.Name,
			m.From.In(zone).Format(minute),
			m.Until.In(zone).Format(minute),
			scenario.FormatDuration(m.FileStep),
			fmt.Sprintf("%.1f", m.ImportKWh),
			fmt.Sprintf("%.1f", m.ExportKWh),
			twoDecimals(m.PeakKW),
			spellGaps(m.Open),
			spellGaps(m.Filled),
			notes.mark(doubts),
		})
	}

	if len(community.Members) > 0 {
		if err := printTable(out, rows); err != nil {
			return err
		}
	}
	if community.Calendar != nil {
		printf(out, "From and until are the files' own. The other figures are for the days that are imported.\n")
	}
	notes.print(out)
	if community.Skipped != nil {
		printf(out, "Skipped, as no meter files: %s\n", withoutControls(strings.Join(community.Skipped, ", ")))
	}
	return nil
}

func spellGaps(gaps meters.Gaps) string {
	if gaps.Count == 0 {
		return "0"
	}
	return fmt.Sprintf("%d (%s)", gaps.Count, scenario.FormatDuration(gaps.Total))
}

// footnotes are texts under a table, each printed once however many rows it is about.
type footnotes []string

// mark gives a row's cell with the numbers of its texts.
func (f *footnotes) mark(texts []string) string {
	if len(texts) == 0 {
		return "-"
	}

	marks := ""
	for _, text := range texts {
		if !slices.Contains(*f, text) {
			*f = append(*f, text)
		}
		marks += fmt.Sprintf("[%d]", slices.Index(*f, text)+1)
	}
	return marks
}

func (f *footnotes) print(out io.Writer) {
	for i, text := range *f {
		printf(out, "[%d] %s\n", i+1, withoutControls(text))
	}
}
