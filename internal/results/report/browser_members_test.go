package report

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/browsertest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// hostileStreet has a member for each hostile name, on a network. Each has a load of that name, and a roof.
func hostileStreet() string {
	text := `
version: 2
start: 2025-01-31
days: 2
timezone: Europe/Zurich
step: 1h
tariff: {import_per_kwh: 0.3, export_per_kwh: 0.1}
network: {}
members:
`
	for i, name := range browsertest.HostileNames {
		text += fmt.Sprintf(`
  - name: %q
    devices:
      - {name: %q, type: load, power_kw: {daily: [1, %d]}}
      - {name: roof, type: generator, power_kw: {daily: [0, 0.5, 3, 0]}}
`, name, name, 2+i)
	}
	return text
}

// powerInCSV has a member's devices at a time, as devices.csv or actual.csv gives them, and their sum.
func powerInCSV(path, start, member string) (devicesKW map[string]float64, meterKW float64) {
	text := string(testkit.Must(os.ReadFile(path)))
	devicesKW = map[string]float64{}
	for _, row := range testkit.Must(csv.NewReader(strings.NewReader(text)).ReadAll()) {
		if row[0] == start && row[1] == member {
			devicesKW[row[2]] = testkit.Must(strconv.ParseFloat(row[3], 64))
			meterKW += devicesKW[row[2]]
		}
	}
	return devicesKW, meterKW
}

func waitForMember(b *browsertest.Browser, name string) {
	b.WaitFor(`document.querySelector("#member-name").textContent === %s`, name)
}

func TestHostileNamesStayTextInTheReportAndTheStatements(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	out := t.TempDir()
	r := testkit.Must(LiveDays(t.Context(), hostileStreet(), out, nil))
	testkit.OK(SaveRun(r, browsertest.HostileNames[0], out))

	for _, screen := range browsertest.Screens {
		b.Open(screen, browsertest.FileURL(out, results.ReportFile))
		if !slices.Equal(b.Texts("#member-menu option"), browsertest.HostileNames) {
			t.Errorf("the menu has %q", b.Texts("#member-menu option"))
		}

		var statements []string
		for member, name := range browsertest.HostileNames {
			b.Choose("#member-menu", member)
			waitForMember(b, name)
			wantTheFilesPower(t, b, out, name)
			b.WantSoundPage()
			link := browsertest.Evaluate[string](b, `document.querySelector("#member-statement").href`)
			statements = append(statements, link)
		}
		if screen.IsTouch {
			b.Press(".wide circle[stroke-width][stroke]")
			wantText(t, "the tapped bus", strings.Split(b.Readout().Heading, "\n")[0], browsertest.HostileNames[0])
		}

		for member, address := range statements {
			b.Open(screen, address)
			b.WantSoundPage()
			wantText(t, "the heading", b.Text("h1"), "Statement for "+browsertest.HostileNames[member])
			wantText(t, "the bill", b.Text("[data-key=bill]"), Fixed(r.Summary.Bills[member].Total, 2))
		}
	}
}

// wantTheFilesPower reads a member's meter and devices in one slot of the second day.
func wantTheFilesPower(t *testing.T, b *browsertest.Browser, out, name string) {
	const start = "2025-02-01T14:00:00+01:00"
	place := middleOf(24+14, 48)
	devicesKW, plannedKW := powerInCSV(filepath.Join(out, "devices.csv"), start, name)
	_, livedKW := powerInCSV(filepath.Join(out, "actual.csv"), start, name)

	b.PointAt(meterLine, place)
	meter := b.Readout()
	wantText(t, "the slot", meter.Heading, "Sat 1 Feb 2025, 14:00 to 15:00 CET")
	wantKW(t, meter.Values["plan"], plannedKW)
	wantKW(t, meter.Values["actual"], livedKW)

	b.PointAt("#member-charts figure:nth-child(2) .line", place)
	wantKW(t, b.Readout().Values[name], devicesKW[name])
}

func TestAnyOfAThousandMembersCanBeFound(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	r := synthetic{members: 1000, days: 1, step: time.Hour}.record()
	address := savedReport(t, r)

	for _, screen := range browsertest.Screens {
		b.Open(screen, address)
		b.Type("#member-search", "E1000")
		waitForMember(b, "house1000")
		b.PointAt(meterLine, middleOf(7, 24))
		wantKW(t, b.Readout().Values["actual"], r.Profiles.Actual[999].HighKW[7])
		b.WantSoundPage()

		b.Type("#member-search", "x")
		wantText(t, "the menu", b.Text("#member-menu"), "No name matches")
		b.Type("#member-search", strings.Repeat(kb.Backspace, 6))
		b.Type("#member-menu", kb.End+kb.ArrowUp)
		waitForMember(b, "house999")
	}
}

func TestReducedDetailKeepsThePeakAndSaysSo(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	// These are just too many for every hour of a year to be kept.
	r := yearWithAPeak(115, time.Hour)
	b.Open(browsertest.Desktop, savedReport(t, r))

	wantText(t, "the note", b.Text("section:has(#picker) > .note"), "Detail is reduced to keep this page small: "+
		"a meter shows only its lowest and highest power in every 3 hours, "+
		"and devices are shown only for the first 144 days. "+
		"devices.csv has every slot of every device as planned, and actual.csv as lived.")

	b.Type("#member-search", "115")
	waitForMember(b, "house115")
	wantPeakInSight(t, b, meterPlot)

	b.Type("#zoom-date", "0715")
	b.PointAt(meterLine, middleOf(18, 24))
	readout := b.Readout()
	wantText(t, "the span", readout.Heading, "Tue 15 Jul 2025, 18:00 to 21:00 CEST")
	span := slices.Index(r.Profiles.Edges(), r.Community.Calendar.DayStart(peakDay)+18)
	profile := r.Profiles.Actual[114]
	wantKW(t, readout.Values["actual"], profile.LowKW[span], profile.HighKW[span])
	wantPeakInSight(t, b, meterPlot)
	wantText(t, "the devices' chart", b.Text("#member-charts .plot p"),
		"This page has these values only up to Sat 24 May 2025. The CSV files have the rest.")
	b.WantSoundPage()
}

func TestAReportWithNoScriptStillHasItsCharts(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	address := savedReport(t, plan(t, equippedBakery+"days: 40"))

	for _, screen := range browsertest.Screens {
		b.OpenWithoutScript(screen, address)
		b.WantSoundPage()
		want := []string{
			"Community power as planned, each day's peak", "Grid prices", "Convergence on the first day",
			"Against the grid's limits", "Power at the meter", "Each device's power, as planned", "Charge",
		}
		if !slices.Equal(b.Texts("figure:has(.still svg) figcaption"), want) {
			t.Errorf("the still charts are %q", b.Texts("figure:has(.still svg) figcaption"))
		}
	}
}
