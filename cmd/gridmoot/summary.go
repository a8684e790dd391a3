package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

const shownRows = 12

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// table right-aligns all columns but the first.
func table(out io.Writer, rows [][]string) error {
	width := 0
	for _, row := range rows {
		width = max(width, len([]rune(row[0])))
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		say(w, "%-*s\t%s\t\n", width, row[0], strings.Join(row[1:], "\t"))
	}
	return w.Flush()
}

func printSummary(out io.Writer, r *results.Recorder, dir, name string) error {
	s := r.Summary
	say(out, "\n%s, %s from %s (%s)\n\n", plural(s.Members, "member"), plural(s.Days, "day"), r.Community.Calendar.Date(0), name)
	rows := [][]string{{"", "cost", "peak kW", "peak/average", "local use"}}
	add := func(name string, f results.Figures) {
		rows = append(rows, []string{name, fmt.Sprintf("%.2f", f.Cost), fmt.Sprintf("%.1f", f.PeakKW), fmt.Sprintf("%.2f", f.PAR), fmt.Sprintf("%.0f%%", 100*f.LocalUse)})
	}
	for _, strategy := range s.Strategies() {
		add(strategy.Name, strategy.Figures)
	}
	if err := table(out, rows); err != nil {
		return err
	}
	if s.Tracking != nil && s.Tracking.ForecastError > 0 {
		say(out, "\nThe lived days had other weather and habits than were forecast.")
	}
	if s.NoBound == "" {
		say(out, "\nCertified gap: %.2f%% (lower bound %.2f), after %s.\n", 100*s.Gap, s.LowerBound, plural(s.Rounds, "round"))
	} else {
		say(out, "\nNo certified gap: %s.\n", s.NoBound)
	}
	if r.Community.HasRequests {
		say(out, "Beyond the grid's limits:")
		for i, strategy := range s.Strategies() {
			say(out, "%s %.2f kWh %s", map[bool]string{true: ","}[i > 0], strategy.ShortfallKWh, strategy.Name)
		}
		say(out, ".\n")
	}
	printViolations(out, "The plan misses", s.Violations)
	if err := printMembers(out, r); err != nil {
		return err
	}
	files := "report.html, summary.json, devices.csv, members.csv"
	if r.HasDetails {
		files += ", details.csv"
	}
	if t := s.Tracking; t != nil {
		say(out, "Tracking (%s): %.2f kW RMS error, %d of %d slots outside the band, %.1f K·h of discomfort.\n", t.Mode, t.RMSErrorKW, t.SlotsOutOfBand, s.Slots, s.Actual.DiscomfortKH)
		say(out, "Chain: %s, %.1f million gas.\n\n", plural(s.Chain.Transactions, "transaction"), float64(s.Chain.Gas)/1e6)
		if err := printBills(out, s.Bills); err != nil {
			return err
		}
		files += ", actual.csv, bills.csv"
	}
	say(out, "\nFiles in %s: %s\n", dir, files)
	return nil
}

func printMembers(out io.Writer, r *results.Recorder) error {
	if !r.MembersDiffer() {
		return nil
	}
	rows := report.Meters(r)
	say(out, "\n")
	err := table(out, rows[:min(len(rows), shownRows+1)])
	if len(rows) > shownRows+1 {
		say(out, "  and %d more, in members.csv\n", len(rows)-shownRows-1)
	}
	if r.Summary.Tracking != nil {
		say(out, "\n")
	}
	return err
}

func printViolations(out io.Writer, lead string, violations []results.Violation) {
	if len(violations) > 0 {
		say(out, "%s %s:\n", lead, plural(len(violations), "target"))
	}
	for i, v := range violations {
		if i == shownRows {
			say(out, "  and %d more, in summary.json\n", len(violations)-i)
			break
		}
		say(out, "  %s, %s: %s by up to %.2f %s, first at %s\n", v.Member, v.Device, v.Limit, v.Worst, v.Unit, v.FirstTime)
	}
}

func printBills(out io.Writer, bills []results.Bill) error {
	rows := [][]string{{"bills", "energy", "penalty", "reward", "total", "alone"}}
	var worse []string
	for i, b := range bills {
		if row := []string{b.Member}; i < shownRows {
			for _, money := range []float64{b.Energy, b.Penalty, b.Reward, b.Total, b.Alone} {
				row = append(row, fmt.Sprintf("%.2f", money))
			}
			rows = append(rows, row)
		}
		if b.WorseOff {
			worse = append(worse, b.Member)
		}
	}
	err := table(out, rows)
	if len(bills) > shownRows {
		say(out, "  and %d more, in bills.csv\n", len(bills)-shownRows)
	}
	if len(worse) > shownRows {
		worse = append(slices.Clip(worse[:shownRows]), fmt.Sprintf("and %d more", len(worse)-shownRows))
	}
	say(out, "\nWorse off than alone: %s.\n", cmp.Or(strings.Join(worse, ", "), "nobody"))
	return err
}
