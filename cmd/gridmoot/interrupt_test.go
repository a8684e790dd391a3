//go:build unix

package main

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// interrupt runs a command, and sends it SIGINT once isReady, which hears each line of standard error, has returned
// true. The command must then end as one that was interrupted.
func interrupt(t *testing.T, isReady func(line string) bool, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, log strings.Builder
	cmd := process(t.Context(), args...)
	cmd.Stdout = &out
	lines := io.TeeReader(testkit.Must(cmd.StderrPipe()), &log)
	testkit.OK(cmd.Start())

	scanner := bufio.NewScanner(lines)
	for scanner.Scan() && !isReady(scanner.Text()) {
		continue
	}
	testkit.OK(cmd.Process.Signal(os.Interrupt))
	testkit.Must(io.Copy(io.Discard, lines))

	_ = cmd.Wait()
	if cmd.ProcessState.ExitCode() != exitFailure || !strings.HasSuffix(log.String(), "gridmoot: interrupted\n") {
		t.Fatalf("gridmoot %v ended with %v:\n%s", args, cmd.ProcessState, &log)
	}
	return out.String(), log.String()
}

// onceThere waits for a file, from the command's first line on.
func onceThere(t *testing.T, pattern string) func(string) bool {
	return func(string) bool {
		testkit.Eventually(t, pattern, func() bool { return len(testkit.Must(filepath.Glob(pattern))) > 0 })
		return true
	}
}

func countRows(pathParts ...string) int {
	return len(testkit.Must(csv.NewReader(strings.NewReader(readFile(pathParts...))).ReadAll())) - 1
}

func TestCtrlCKeepsTheFinishedDays(t *testing.T) {
	const members, devices = 2, 2
	pair := testkit.Root("cmd", "gridmoot", "testdata", "pair.yaml")

	for command, more := range map[string][]string{"plan": nil, "simulate": nil, "run": {"--keep-chain"}} {
		t.Run(command, func(t *testing.T) {
			out := t.TempDir()
			args := append([]string{command, pair, "--days", "3700", "--out", out, "--json"}, more...)
			stdout, stderr := interrupt(t, onceThere(t, filepath.Join(out, "summary.json")), args...)

			days := readSummary(out).Days
			wantPhrases(t, stderr, fmt.Sprintf("The first %d of 3700 days are finished, and kept.", days))
			wantPhrases(t, readFile(out, "report.html"), plural(days, "day")+" from 2025-01-15")
			lastDay := time.Date(2025, time.January, 15+days-1, 0, 0, 0, 0, time.UTC)
			wantPhrases(t, readFile(out, "statements", "bakery.html"), " to "+lastDay.Format("2 January 2006"))
			if stdout != readFile(out, "summary.json") {
				t.Errorf("the printed summary differs from the file:\n%s", stdout)
			}

			rowsByFile := map[string]int{"devices.csv": days * 24 * devices}
			if command != "plan" {
				rowsByFile["actual.csv"] = days * 24 * devices
				rowsByFile["bills.csv"] = days * members
			}
			for file, want := range rowsByFile {
				if countRows(out, file) != want {
					t.Errorf("%s has %d rows, want %d", file, countRows(out, file), want)
				}
			}
			if command == "run" {
				wantPhrases(t, gridmoot(t, exitSuccess, "audit", out), plural(days, "settled day"))
			}
		})
	}
}

func TestCtrlCOnTheFirstDayLeavesEarlierResults(t *testing.T) {
	out := t.TempDir()
	gridmoot(t, exitSuccess, "plan", hourlyFile(t), "--out", out)
	before := readFile(out, "summary.json") + readFile(out, "devices.csv")

	atOnce := func(string) bool { return true }
	stdout, stderr := interrupt(t, atOnce, "plan", hourlyFile(t, "count: 8", "count: 1000"), "--out", out)
	wantPhrases(t, stderr, "No day was finished")
	if stdout != "" || readFile(out, "summary.json")+readFile(out, "devices.csv") != before {
		t.Errorf("the results have changed, or it printed %q", stdout)
	}
}

func TestCtrlCKeepsAStudysCommunities(t *testing.T) {
	out := t.TempDir()
	cells := filepath.Join(out, "cells", "*.json")
	// Its warning is the first line.
	path := hourlyFile(t, "tariff:", "sharing: {}\nbilling: market\ntariff:")
	_, stderr := interrupt(t, onceThere(t, cells), "study", path, "--sizes", "1,1000", "--seeds", "1", "--out", out)

	wantPhrases(t, stderr, "1 of 2 communities are finished, and kept")
	kept := testkit.Must(filepath.Glob(filepath.Join(out, "cells", "*")))
	if len(kept) != 1 || gjson.Get(readFile(kept[0]), "members").Int() != 2 {
		t.Errorf("the cells are %q, want the house with the windmill", kept)
	}
}

func TestCtrlCKeepsTheCasesThatWereCompared(t *testing.T) {
	out := t.TempDir()
	small := hourlyFile(t)
	large := hourlyFile(t, "count: 8", "count: 1000")
	started := 0
	onThirdCase := func(line string) bool {
		if strings.HasSuffix(line, "agreeing on the plan") {
			started++
		}
		return started == 3
	}
	stdout, stderr := interrupt(t, onThirdCase, "compare", small, small, large, "--out", out, "--json")

	wantPhrases(t, stderr, "The first 2 of 3 cases are finished, and kept.")
	if gjson.Get(stdout, "cases.#").Int() != 2 || len(testkit.Must(os.ReadDir(out))) == 0 {
		t.Errorf("two cases were not printed and saved:\n%s", stdout)
	}
}

func TestAControllerThatStopsReadingKeepsItsFinishedDays(t *testing.T) {
	const linesOfTheFirstDay = 25
	out := t.TempDir()
	cmd := process(t.Context(), "step", hourlyFile(t), "--days", "30", "--strategies", "thermostat", "--out", out)
	cmd.Stdin = strings.NewReader(strings.Repeat("{}\n", 30*24))
	stdout := testkit.Must(cmd.StdoutPipe())
	testkit.OK(cmd.Start())

	answers := bufio.NewReader(stdout)
	for range linesOfTheFirstDay {
		testkit.Must(answers.ReadString('\n'))
	}
	testkit.OK(stdout.Close())

	if err := cmd.Wait(); err != nil {
		t.Fatalf("step ended with %v", err)
	}
	wantPhrases(t, readFile(out, "report.html"), "the run of 30 was cut short")
}
