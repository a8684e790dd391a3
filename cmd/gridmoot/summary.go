package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

// printSummary is what run and plan print at their end.
func printSummary(out io.Writer, r *results.Recorder, scenarioName, dir string) error {
	s := r.Summary
	lived := s.Tracking != nil

	printf(out, "\n%s, %s from %s (%s)\n\n",
		plural(s.Members, "member"), plural(s.Days, "day"), r.Community.Calendar.Date(0), scenarioName)
	if err := printStrategies(out, s); err != nil {
		return err
	}
	if lived && s.Tracking.ForecastError > 0 {
		printf(out, "\nThe lived days had other weather and habits than were forecast.")
	}
	printGap(out, s)
	if r.Community.HasRequests {
		printShortfalls(out, s)
	}
	printViolations(out, s.Violations)

	if r.MembersDiffer() {
		if err := printMeters(out, r); err != nil {
			return err
		}
	}
	if lived {
		printTracking(out, s)
		if err := printBills(out, s.Bills); err != nil {
			return err
		}
		printWorseOff(out, s.Bills)
	}

	printFiles(out, dir, r.MainFiles()...)
	return nil
}

func printStrategies(out io.Writer, s results.Summary) error {
	rows := [][]string{{"", "cost", "peak kW", "peak/average", "local use"}}
	for _, strategy := range s.Strategies() {
		rows = append(rows, []string{
			strategy.Name,
			twoDecimals(strategy.Cost),
			fmt.Sprintf("%.1f", strategy.PeakKW),
			twoDecimals(strategy.PAR),
			fmt.Sprintf("%.0f%%", 100*strategy.LocalUse),
		})
	}
	return printTable(out, rows)
}

func printGap(out io.Writer, s results.Summary) {
	if s.NoBound != "" {
		printf(out, "\nNo certified gap: %s.\n", s.NoBound)
		return
	}
	printf(out, "\nCertified gap: %.2f%% (lower bound %.2f), after %s.\n",
		100*s.Gap, s.LowerBound, plural(s.Rounds, "round"))
}

func printShortfalls(out io.Writer, s results.Summary) {
	var shortfalls []string
	for _, strategy := range s.Strategies() {
		shortfalls = append(shortfalls, fmt.Sprintf("%.2f kWh %s", strategy.ShortfallKWh, strategy.Name))
	}
	printf(out, "Beyond the grid's limits: %s.\n", strings.Join(shortfalls, ", "))
}

func printViolations(out io.Writer, violations []results.Violation) {
	if len(violations) == 0 {
		return
	}

	printf(out, "The plan misses %s:\n", plural(len(violations), "target"))
	for _, v := range listed(violations) {
		printf(out, "  %s, %s: %s by up to %.2f %s, first at %s\n",
			v.Member, v.Device, v.Limit, v.Worst, v.Unit, v.FirstTime)
	}
	printUnlisted(out, len(violations), results.SummaryFile)
}

func printMeters(out io.Writer, r *results.Recorder) error {
	table := report.Meters(r)
	header := table[0]
	members := table[1:]

	printf(out, "\n")
	if err := printTable(out, append([][]string{header}, listed(members)...)); err != nil {
		return err
	}
	printUnlisted(out, len(members), results.MembersFile)

	trackingFollows := r.Summary.Tracking != nil
	if trackingFollows {
		printf(out, "\n")
	}
	return nil
}

func printTracking(out io.Writer, s results.Summary) {
	printf(out, "Tracking (%s): %.2f kW RMS error, %d of %d slots outside the band, %.1f K·h of discomfort.\n",
		s.Tracking.Mode, s.Tracking.RMSErrorKW, s.Tracking.SlotsOutOfBand, s.Slots, s.Actual.DiscomfortKH)

	millionGas := float64(s.Chain.Gas) / 1e6
	printf(out, "Chain: %s, %.1f million gas.\n\n", plural(s.Chain.Transactions, "transaction"), millionGas)
}

func printBills(out io.Writer, bills []results.Bill) error {
	rows := [][]string{{"bills", "energy", "penalty", "reward", "total", "alone"}}
	for _, bill := range listed(bills) {
		rows = append(rows, []string{
			bill.Member,
			twoDecimals(bill.Energy),
			twoDecimals(bill.Penalty),
			twoDecimals(bill.Reward),
			twoDecimals(bill.Total),
			twoDecimals(bill.Alone),
		})
	}

	if err := printTable(out, rows); err != nil {
		return err
	}
	printUnlisted(out, len(bills), results.BillsFile)
	return nil
}

func printWorseOff(out io.Writer, bills []results.Bill) {
	var names []string
	for _, bill := range bills {
		if bill.WorseOff {
			names = append(names, bill.Member)
		}
	}

	text := strings.Join(listed(names), ", ")
	if len(names) > maxListed {
		text += fmt.Sprintf(", and %d more", len(names)-maxListed)
	}
	printf(out, "\nWorse off than alone: %s.\n", cmp.Or(text, "nobody"))
}
