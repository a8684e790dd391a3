package report

import (
	"fmt"
	"maps"
	"math"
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

// The parts of a report that the tests act on.
const (
	openingPlot = "#opening-chart .plot"
	// openingLine is as wide as the slots that are shown.
	openingLine = "#opening-chart .line"
	meterPlot   = "#member-charts .plot"
	meterLine   = "#member-charts .line"
)

// The one peak of yearWithAPeak is on Tuesday, 15 July, at 18:15.
const (
	peakDay       = 195
	peakSlotOfDay = 73
	peakKW        = 90
)

// yearWithAPeak has a single slot in which the last member, and so the community, takes far more than ever else.
func yearWithAPeak(members int, step time.Duration) *results.Recorder {
	addPeak := func(day results.Day) {
		if day.Index == peakDay {
			slot := peakSlotOfDay * 15 * time.Minute / step
			day.Lived.Actual[members-1].PowerKW[0][slot] = peakKW
		}
	}
	return synthetic{members: members, days: 365, step: step, edit: addPeak}.record()
}

// savedReport gives the address of a run's report.
func savedReport(t testing.TB, r *results.Recorder) string {
	path := filepath.Join(t.TempDir(), results.ReportFile)
	testkit.OK(runPage(r, "test.yaml").Save(path))
	return browsertest.FileURL(path)
}

// middleOf is the share of a chart's width at which one of so many equal parts has its middle.
func middleOf(part, parts int) float64 {
	return (float64(part) + 0.5) / float64(parts)
}

func wantText(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s is %q, want %q", what, got, want)
	}
}

func wantPeriod(t *testing.T, b *browsertest.Browser, want string) {
	t.Helper()
	period, _, _ := strings.Cut(b.Text("#opening-chart .period"), ":")
	wantText(t, "the period", period, want)
}

// wantKW compares a reading such as "1.50 kW" or "1.50 to 2.00 kW" with its numbers, to the decimals that it shows.
func wantKW(t *testing.T, reading string, want ...float64) {
	t.Helper()
	numbers, hasUnit := strings.CutSuffix(reading, " kW")
	got := strings.Split(numbers, " to ")
	_, decimals, _ := strings.Cut(got[0], ".")
	if !hasUnit || len(got) != len(want) || decimals == "" {
		t.Errorf("the reading is %q, want %v kW", reading, want)
		return
	}

	lastPlace := math.Pow10(-len(decimals))
	for i, number := range got {
		testkit.Near(t, reading, testkit.Must(strconv.ParseFloat(number, 64)), want[i], 0.6*lastPlace)
	}
}

// wantPeakInSight checks that a figure's lines stay inside it, and that its axis reaches up to the peak.
func wantPeakInSight(t *testing.T, b *browsertest.Browser, plot string) {
	t.Helper()
	const highestPoint = `
		const plot = document.querySelector(%s);
		const top = Math.min(...[...plot.querySelectorAll(".line")].map((line) => line.getBBox().y));
		const [first, second] = plot.querySelectorAll("text[text-anchor=end]");
		const kWPerPx = (second.textContent - first.textContent) / (second.getAttribute("y") - first.getAttribute("y"));
		top < 0 ? -1 : Number(first.textContent) + kWPerPx * (top - first.getAttribute("y"))`
	drawnKW := browsertest.Evaluate[float64](b, highestPoint, plot)
	if drawnKW < peakKW {
		t.Errorf("the highest point is drawn at %.1f kW, under the peak of %d kW", drawnKW, peakKW)
	}
}

func TestZoomingThroughAYear(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)
	r := yearWithAPeak(2, 15*time.Minute)
	address := savedReport(t, r)
	calendar := r.Community.Calendar
	peakDayKW := r.Actual.PowerKW[calendar.DayStart(peakDay):calendar.DayStart(peakDay+1)]
	const wholeYear = "Wed 1 Jan 2025 to Wed 31 Dec 2025"

	for _, screen := range browsertest.Screens {
		b.Open(screen, address)
		b.WantSoundPage()
		wantPeriod(t, b, wholeYear)
		wantPeakInSight(t, b, openingPlot)

		b.PressAt(openingLine, middleOf(peakDay, 365))
		b.Press("#zoom-month")
		wantPeriod(t, b, "Tue 1 Jul 2025 to Thu 31 Jul 2025")
		b.PressAt(openingLine, middleOf(14, 31))
		wantText(t, "the day", b.Readout().Heading, "Tue 15 Jul 2025")
		wantKW(t, b.Readout().Values["cooperative"], slices.Min(peakDayKW), slices.Max(peakDayKW))

		b.Press("#zoom-week")
		wantPeriod(t, b, "Mon 14 Jul 2025 to Sun 20 Jul 2025")
		wantPeakInSight(t, b, openingPlot)

		b.Press("#zoom-day")
		b.PointAt(openingLine, middleOf(peakSlotOfDay, 96))
		readout := b.Readout()
		wantText(t, "the slot", readout.Heading, "Tue 15 Jul 2025, 18:15 to 18:30 CEST")
		for _, strategy := range []results.Strategy{results.Thermostat, results.PeakAware, results.Cooperative} {
			powerKW := r.LeadingPowerKW(strategy)
			wantKW(t, readout.Values[string(strategy)], powerKW[calendar.DayStart(peakDay)+peakSlotOfDay])
		}
		b.WantSoundPage()

		b.Press("#zoom-later")
		periods := slices.Compact(b.Texts(".period"))
		wantText(t, "every chart's period", strings.Join(periods, "; "), "Wed 16 Jul 2025")
		b.Press("#zoom-back")
		wantPeriod(t, b, "Tue 15 Jul 2025")
		b.Press("#zoom-all")
		wantPeriod(t, b, wholeYear)
	}

	b.Open(browsertest.Desktop, address)
	zoomByDragging(t, b)
	zoomByKeyboard(t, b, r)
	readTheDaysOnWhichClocksChange(t, b, r)
	hideALine(t, b)
}

func zoomByDragging(t *testing.T, b *browsertest.Browser) {
	b.Press("#zoom-month")
	b.Drag(openingLine, middleOf(11, 31), middleOf(9, 31))
	wantPeriod(t, b, "Fri 10 Jan 2025 to Sun 12 Jan 2025")
	b.Press("#zoom-earlier")
	wantPeriod(t, b, "Tue 7 Jan 2025 to Thu 9 Jan 2025")
	b.Press("#zoom-all")
}

func zoomByKeyboard(t *testing.T, b *browsertest.Browser, r *results.Recorder) {
	b.Type(openingPlot, kb.End+kb.ArrowLeft+kb.Enter)
	wantPeriod(t, b, "Tue 30 Dec 2025")
	b.Type("#zoom-later", kb.Enter)
	b.Type(openingPlot, kb.End)
	wantText(t, "the last slot", b.Readout().Heading, "Wed 31 Dec 2025, 23:45 to 00:00 CET")
	wantKW(t, b.Readout().Values["cooperative"], r.Actual.PowerKW[r.Summary.Slots-1])
}

func readTheDaysOnWhichClocksChange(t *testing.T, b *browsertest.Browser, r *results.Recorder) {
	tests := []struct {
		typed     string
		day       int
		slotOfDay int
		want      string
	}{
		{typed: "0330", day: 88, slotOfDay: 7, want: "Sun 30 Mar 2025, 01:45 CET to 03:00 CEST"},
		{typed: "0330", day: 88, slotOfDay: 91, want: "Sun 30 Mar 2025, 23:45 to 00:00 CEST"},
		{typed: "1026", day: 298, slotOfDay: 8, want: "Sun 26 Oct 2025, 02:00 to 02:15 CEST"},
		{typed: "1026", day: 298, slotOfDay: 12, want: "Sun 26 Oct 2025, 02:00 to 02:15 CET"},
		{typed: "1026", day: 298, slotOfDay: 99, want: "Sun 26 Oct 2025, 23:45 to 00:00 CET"},
	}
	calendar := r.Community.Calendar
	for _, test := range tests {
		b.Press("#zoom-all")
		b.Type("#zoom-date", test.typed)
		first := calendar.DayStart(test.day)
		b.PointAt(openingLine, middleOf(test.slotOfDay, calendar.DayStart(test.day+1)-first))

		wantText(t, fmt.Sprint("slot ", test.slotOfDay), b.Readout().Heading, test.want)
		wantKW(t, b.Readout().Values["cooperative"], r.Actual.PowerKW[first+test.slotOfDay])
	}

	hours := strings.Join(b.Texts("#opening-chart .time")[:3], " ")
	wantText(t, "the start of autumn's axis", hours, "00:00 02:00 04:00")
}

func hideALine(t *testing.T, b *browsertest.Browser) {
	b.Press("#opening-chart li button")
	b.PointAt(openingLine, 0.5)
	names := slices.Sorted(maps.Keys(b.Readout().Values))
	wantText(t, "what is left", strings.Join(names, " "), "cooperative peak_aware")
}
