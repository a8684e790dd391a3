package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/browsertest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// These tests open what the commands write. Zooming and picking a member are tested in package report.

// hostileFile is a scenario by the hour with a member for each hostile name. The first has something to plan.
func hostileFile(t *testing.T, days int) string {
	text := fmt.Sprintf(`
version: 2
start: 2025-01-15
days: %d
timezone: Europe/Zurich
step: 1h
tariff: {import_per_kwh: {daily: [0.1, 0.3]}, export_per_kwh: 0.05, peak_per_kw: 0.5}
members:
`, days)
	for i, name := range browsertest.HostileNames {
		text += fmt.Sprintf("  - name: %q\n    devices:\n      - {name: %q, type: load, power_kw: 1}\n", name, name)
		if i == 0 {
			text += "      - {name: b, type: battery, capacity_kwh: 9, initial_kwh: 0, charge_kw: 4, discharge_kw: 4}\n"
		}
	}
	return testkit.Write(t, "hostile.yaml", text)
}

// fact is the value of one of the page's headline figures, or empty if it has none of that key.
func fact(b *browsertest.Browser, key string) string {
	return b.Text(fmt.Sprintf("[data-key=%q]", key))
}

func TestReportInABrowser(t *testing.T) {
	b := browsertest.Start(t)
	out := t.TempDir()
	gridmoot(t, exitSuccess, "run", hourlyFile(t), "--out", out)

	summary := readSummary(out)
	wantFacts := map[string]string{
		"cost":      fmt.Sprintf("%.2f", summary.Cost),
		"peak_kw":   fmt.Sprintf("%.1f", summary.PeakKW),
		"par":       fmt.Sprintf("%.2f", summary.PAR),
		"local_use": fmt.Sprintf("%.1f%%", 100*summary.LocalUse),
		"gap":       fmt.Sprintf("%.2f%%", 100*summary.Gap),
		"rounds":    strconv.Itoa(summary.Rounds),
	}
	wantGain := fmt.Sprintf("saves %.2f (%.1f%%)", summary.Saving.Amount, 100*summary.Saving.Share)

	for _, screen := range browsertest.Screens {
		b.Open(screen, browsertest.FileURL(out, results.ReportFile))
		b.WantSoundPage()
		wantPhrases(t, b.Text("#answer"), wantGain)
		for key, want := range wantFacts {
			got := fact(b, key)
			if got != want {
				t.Errorf("%s shows as %q, want %q", key, got, want)
			}
		}
	}
}

func TestTheOtherPagesInABrowser(t *testing.T) {
	b := browsertest.Start(t)
	out := t.TempDir()
	write := func(folder string, args ...string) {
		gridmoot(t, exitSuccess, append(args, "--out", filepath.Join(out, folder))...)
	}
	write("study", "study", hourlyFile(t), "--sizes", "1,2", "--seeds", "2")
	write("flex", "flex", hourlyFile(t))
	write("learn", "learn", "hydrogen", testkit.Root("examples", "history", "synthetic-hydrogen.csv"))
	write("plan", "plan", hostileFile(t, 1))
	write("simulate", "simulate", hostileFile(t, 1))
	write("compare", "compare", filepath.Join(out, "plan"), filepath.Join(out, "simulate"))

	for _, screen := range browsertest.Screens {
		for _, page := range []string{"study/report.html", "flex/flex.html", "learn/report.html"} {
			b.Open(screen, browsertest.FileURL(out, page))
			b.PointAt("figure svg", 0.6)
			if len(b.Readout().Values) == 0 {
				t.Errorf("%s shows no numbers under the pointer on a %s", page, screen.Name)
			}
			b.WantSoundPage()
		}

		b.Open(screen, browsertest.FileURL(out, "compare", "compare.html"))
		b.WantSoundPage()
		wantHostileNames(t, b)
	}
}

func wantHostileNames(t *testing.T, b *browsertest.Browser) {
	t.Helper()
	cells := b.Texts("td:first-child")
	for _, name := range browsertest.HostileNames {
		if !slices.Contains(cells, name) {
			t.Errorf("no row of %q is named %q", b.Text("h1"), name)
		}
	}
}

func TestDashboardMovesDuringARun(t *testing.T) {
	b := browsertest.Start(t)
	port := testkit.FreePort(t)

	// The run has so many days that it lasts until the test stops it.
	run := process(t.Context(), "run", hostileFile(t, 3000), "--out", t.TempDir(),
		"--dashboard", "--dashboard-listen", fmt.Sprint(":", port))
	testkit.Start(t, run, port)
	defer b.Leave()

	for _, screen := range browsertest.Screens {
		b.Open(screen, "http://"+loopback(port)+"/")

		// With no reload, the page must move on to a later block, and draw a chart.
		b.WaitFor(`document.querySelector("h1 + p").textContent !== %s`, b.Text("h1 + p"))
		b.WaitFor(`document.querySelector("figure") !== null`)
		b.WantSoundPage()
		wantHostileNames(t, b)
	}
}
