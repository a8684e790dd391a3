package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

// printSummary is what run, simulate and plan print at their end. The verdict comes first, and what was lived
// before what was planned.
func printSummary(out io.Writer, r *results.Recorder, scenarioName, dir string) error {
	s := r.Summary
	printf(out, "\n%s, %s from %s (%s)\n",
		plural(s.Members, "member"), plural(s.Days, "day"), r.Community.Calendar.Date(0), scenarioName)
	if err := printSharing(out, r); err != nil {
		return err
	}
	if report.HasStrategies(r) {
		if err := printStrategies(out, r); err != nil {
			return err
		}
	}
	if err := printNetwork(out, r); err != nil {
		return err
	}
	printFiles(out, dir, r.MainFiles()...)
	return nil
}

// printKeptDays is for a run that has ended early.
func printKeptDays(out io.Writer, r *results.Recorder) {
	printf(out, "The first %d of %d days are finished, and kept.\n", r.Summary.Days, r.Community.Calendar.Days())
}

// printSharing prints nothing unless the community is billed by keys.
func printSharing(out io.Writer, r *results.Recorder) error {
	verdict := report.SharingVerdict(r)
	if verdict == "" {
		return nil
	}

	printf(out, "\n%s\n", verdict)
	if err := printMembers(out, report.SharingTable(r), results.SharingFile); err != nil {
		return err
	}
	printWorseOff(out, r.Savings())
	return nil
}

func printStrategies(out io.Writer, r *results.Recorder) error {
	s := r.Summary
	if s.Saving != nil {
		printf(out, "\n%s\n", report.StrategiesVerdict(r, "\n"))
	}

	if s.Lived != nil {
		if err := printLived(out, r); err != nil {
			return err
		}
	}
	if s.Cooperates() {
		if err := printPlanned(out, r); err != nil {
			return err
		}
	}
	if r.MembersDiffer() && s.Cooperates() {
		if err := printMembers(out, report.Meters(r), results.MembersFile); err != nil {
			return err
		}
	}
	if s.FailedSolves > 0 {
		printf(out, "\n%s\n", report.FailedSolves(s.FailedSolves))
	}

	return nil
}

func printLived(out io.Writer, r *results.Recorder) error {
	s := r.Summary
	printf(out, "\n")
	if err := printTable(out, report.LivedTable(s)); err != nil {
		return err
	}
	if s.LearningRows() != nil {
		printf(out, "\n")
		if err := printTable(out, report.LearningTable(s)); err != nil {
			return err
		}
	}
	if !s.Cooperates() && !r.Community.HasRequests {
		return nil
	}

	printf(out, "\n")
	if r.Community.HasRequests {
		printShortfalls(out, "lived", s.LivedRows())
	}
	if !s.Cooperates() {
		return nil
	}

	printTracking(out, s)
	printViolations(out, "As lived, the community", s.Tracking.Violations)
	if r.Community.Sharing != nil {
		return nil // the bills have been shown
	}
	if err := printMembers(out, report.Bills(s.Bills), results.BillsFile); err != nil {
		return err
	}
	printWorseOff(out, r.Savings())
	return nil
}

func printPlanned(out io.Writer, r *results.Recorder) error {
	s := r.Summary
	printf(out, "\n")
	if s.Lived != nil {
		printf(out, "The plans rest on forecasts, so their figures do not compare with the lived ones.\n\n")
	}
	if err := printTable(out, report.PlannedTable(s)); err != nil {
		return err
	}

	printf(out, "\n")
	printGap(out, s)
	if r.Community.HasRequests {
		printShortfalls(out, "planned", s.PlannedRows())
	}
	printViolations(out, "The plan", s.Violations)
	if s.Lived == nil && r.Community.Sharing == nil {
		printWorseOff(out, r.Savings())
	}
	return nil
}

func printGap(out io.Writer, s results.Summary) {
	if s.NoBound != "" {
		printf(out, "No certified gap: %s.\n", s.NoBound)
		return
	}
	printf(out, "Certified gap: %.2f%% (lower bound %.2f), after %s.\n",
		100*s.Gap, s.LowerBound, plural(s.Rounds, "round"))
}

func printShortfalls(out io.Writer, livedOrPlanned string, rows []results.Row) {
	var shortfalls []string
	for _, row := range rows {
		shortfalls = append(shortfalls, fmt.Sprintf("%.2f kWh %s", row.ShortfallKWh, row.Strategy))
	}
	printf(out, "Beyond the grid's limits as %s: %s.\n", livedOrPlanned, strings.Join(shortfalls, ", "))
}

// printViolations lists them all, however many, because each is something that a member must know of.
func printViolations(out io.Writer, subject string, violations []results.Violation) {
	if len(violations) == 0 {
		return
	}

	printf(out, "%s misses %s:\n", subject, plural(len(violations), "target"))
	for _, v := range violations {
		printf(out, "  %s, %s: %s, first at %s\n", v.Member, v.Device, describeMiss(v), v.FirstTime)
	}
}

func describeMiss(v results.Violation) string {
	if v.IsNoConvergence() {
		return "the power flow does not converge in " + plural(int(v.Worst), "slot")
	}
	return v.Limit + " by up to " + report.Worst(v)
}

// printNetwork prints nothing unless the community has a network.
func printNetwork(out io.Writer, r *results.Recorder) error {
	if r.Community.Network == nil {
		return nil
	}

	printf(out, "\n%s\n\n", report.NetworkLimits(r.Community.Network))
	if err := printTable(out, report.NetworkTable(r.Summary)); err != nil {
		return err
	}
	remarks := report.NetworkRemarks(r)
	if remarks != nil {
		printf(out, "\n%s\n", strings.Join(remarks, "\n"))
	}
	return nil
}

// printSeats prints nothing if there is no network.
func printSeats(out io.Writer, area *network.Area) {
	if area == nil {
		return
	}

	printf(out, "%s\n", report.NetworkLimits(area))
	for _, seat := range listed(area.Seats) {
		printf(out, "  %s is at %s\n", seat.Member, withoutControls(report.BusName(area.Network.Buses[seat.Bus])))
	}
	printUnlisted(out, len(area.Seats), "the "+results.SeatsFile+" that gridmoot plan writes")
}

// printMembers prints the start of a table that has a row for each member, and names the file that has the rest.
func printMembers(out io.Writer, table report.Table, file string) error {
	header := table[0]
	members := table[1:]

	printf(out, "\n")
	if err := printTable(out, append([][]string{header}, listed(members)...)); err != nil {
		return err
	}
	printUnlisted(out, len(members), file)
	return nil
}

func printTracking(out io.Writer, s results.Summary) {
	printf(out, "Tracking (%s): %.2f kW RMS error, %d of %d slots outside the band.\n",
		s.Tracking.Mode, s.Tracking.RMSErrorKW, s.Tracking.SlotsOutOfBand, s.Slots)
	if s.Chain != nil {
		millionGas := float64(s.Chain.Gas) / 1e6
		printf(out, "Chain: %s, %.1f million gas.\n", plural(s.Chain.Transactions, "transaction"), millionGas)
	}
}

func printWorseOff(out io.Writer, savings []results.MemberSaving) {
	if savings == nil {
		return
	}
	var names []string
	for _, saving := range savings {
		if saving.IsWorseOff() {
			names = append(names, saving.Member)
		}
	}

	text := strings.Join(listed(names), ", ")
	if len(names) > maxListed {
		text += fmt.Sprintf(", and %d more", len(names)-maxListed)
	}
	printf(out, "\nWorse off than alone: %s.\n", cmp.Or(text, "nobody"))
}
