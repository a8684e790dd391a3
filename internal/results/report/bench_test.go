package report

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/browsertest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// timeUntil does something in the page, and gives the milliseconds until a claim holds and its frame is painted.
const timeUntil = `(async () => {
	const start = performance.now();
	%s;
	while (!(%s)) {
		await new Promise((resolve) => setTimeout(resolve));
	}
	await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
	return performance.now() - start;
})()`

// BenchmarkReport gives the figures of docs/pages.md. Each time is the median of the loop's rounds.
func BenchmarkReport(b *testing.B) {
	const step = 15 * time.Minute
	runs := []synthetic{
		{members: 8, days: 365, step: step},
		{members: 1000, days: 1, step: step},
		{members: 1000, days: 7, step: step},
		{members: 1000, days: 365, step: step},
	}
	for _, run := range runs {
		b.Run(fmt.Sprintf("members=%d/days=%d", run.members, run.days), func(b *testing.B) { measureReport(b, run) })
	}
}

func measureReport(b *testing.B, run synthetic) {
	const megabyte = 1e6
	browser := browsertest.Start(b)

	heapBefore := liveHeapBytes()
	r := run.record()
	recorderBytes := liveHeapBytes() - heapBefore

	path := filepath.Join(b.TempDir(), results.ReportFile)
	start := time.Now()
	testkit.OK(runPage(r, "synthetic.yaml").Save(path))
	writing := time.Since(start)

	times := map[string][]float64{}
	for b.Loop() {
		for unit, ms := range timeReading(browser, path, run) {
			times[unit] = append(times[unit], ms)
		}
	}

	for unit, ms := range times {
		slices.Sort(ms)
		b.ReportMetric(ms[len(ms)/2], unit)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(recorderBytes/megabyte, "recorder-MB")
	b.ReportMetric(writing.Seconds(), "write-s")
	b.ReportMetric(float64(testkit.Must(os.Stat(path)).Size())/megabyte, "file-MB")
}

// timeReading opens a report, picks its last member, zooms to a day and zooms out again.
func timeReading(browser *browsertest.Browser, path string, run synthetic) map[string]float64 {
	measure := func(action, claim string) float64 {
		return browsertest.Evaluate[float64](browser, fmt.Sprintf(timeUntil, action, claim))
	}

	browser.Leave()
	browser.Open(browsertest.Desktop, browsertest.FileURL(path))
	measure("", "true")
	times := map[string]float64{"open-ms": browsertest.Evaluate[float64](browser, "performance.now()")}

	browser.Reveal("#member")
	pick := fmt.Sprintf(`const menu = find("#member-menu"); menu.value = %d; menu.dispatchEvent(new Event("change"))`,
		run.members-1)
	times["pick-ms"] = measure(pick, fmt.Sprintf(`find("#member-name").textContent === "house%d"`, run.members))
	if run.days > 1 {
		times["zoom-in-ms"] = measure(`find("#zoom-day").click()`, `!find(".period").textContent.includes(" to ")`)
		times["zoom-out-ms"] = measure(`find("#zoom-all").click()`, `find(".period").textContent.includes(" to ")`)
	}
	return times
}

func liveHeapBytes() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
