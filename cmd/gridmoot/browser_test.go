package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// browser is a headless Chromium that shows one page.
type browser struct {
	ctx context.Context
	url string
	// faults is a set of console errors, and of requests that went anywhere but to the page's own address.
	faults sync.Map
}

func startBrowser(t *testing.T, url string) *browser {
	// These are long because a busy machine is slow to start a browser. They only end a test that hangs.
	const (
		startTimeout = 2 * time.Minute
		testTimeout  = 3 * time.Minute
	)

	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(testkit.Tool(t, "chromium")),
		chromedp.WSURLReadTimeout(startTimeout),
		chromedp.Flag("no-sandbox", os.Getuid() == 0), // Chromium refuses to use its sandbox as root.
		chromedp.Flag("headless", true),
		chromedp.Flag("disable-gpu", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("no-first-run", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
	}
	ctx, stopTimer := context.WithTimeout(t.Context(), testTimeout)
	t.Cleanup(stopTimer)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(quit)
	ctx, _ = chromedp.NewContext(ctx)

	b := &browser{ctx: ctx, url: url}
	testkit.OK(chromedp.Listen(ctx, b.noteFault))
	return b
}

func (b *browser) noteFault(event any) {
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		b.faults.Store(e.ExceptionDetails.Text, nil)
	case *log.EventEntryAdded:
		b.faults.Store(e.Entry.Text, nil)
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(e.Request.URL, b.url) && !strings.HasPrefix(e.Request.URL, "data:") {
			b.faults.Store("a request to "+e.Request.URL, nil)
		}
	}
}

func (b *browser) wantNoFaults(t *testing.T) {
	t.Helper()
	for fault := range b.faults.Range {
		t.Errorf("the browser saw: %v", fault)
	}
}

func (b *browser) load() {
	testkit.OK(chromedp.Do(b.ctx, chromedp.Navigate(b.url)))
}

func evaluate[T any](b *browser, script string) T {
	return testkit.Must(chromedp.Run(b.ctx, chromedp.Evaluate[T](script)))
}

// fact is the value of one of the page's headline figures, or empty if it has none of that key.
func (b *browser) fact(key string) string {
	return evaluate[string](b, fmt.Sprintf(`document.querySelector('[data-key=%s]')?.textContent ?? ""`, key))
}

func (b *browser) charts() int {
	return evaluate[int](b, `document.querySelectorAll("svg").length`)
}

// reportClaims are scripts that end in true on a report that works.
var reportClaims = map[string]string{
	"the page fits the screen": `document.documentElement.scrollWidth <= innerWidth`,

	"pointing at a chart shows its values": `
		document.querySelector("svg").dispatchEvent(new PointerEvent("pointermove", {bubbles: true, clientX: 200}));
		document.querySelector("li b").textContent != ""`,

	"choosing a member shows its charts": `
		const menu = document.querySelector("select");
		menu.selectedIndex = 1;
		menu.dispatchEvent(new Event("change", {bubbles: true}));
		!document.querySelectorAll(".choice")[1].hidden`,
}

func TestReportInABrowser(t *testing.T) {
	const (
		phoneWidth  = 375
		phoneHeight = 800
	)

	out := t.TempDir()
	b := startBrowser(t, "file://"+filepath.Join(out, "report.html"))
	gridmoot(t, exitSuccess, "run", hourlyFile(t), "--out", out)
	testkit.OK(chromedp.Do(b.ctx, chromedp.EmulateViewport(phoneWidth, phoneHeight)))
	b.load()

	summary := readSummary(out)
	wantFacts := map[string]string{
		"cost":      fmt.Sprintf("%.2f", summary.Cost),
		"peak_kw":   fmt.Sprintf("%.1f", summary.PeakKW),
		"par":       fmt.Sprintf("%.2f", summary.PAR),
		"local_use": fmt.Sprintf("%.1f%%", 100*summary.LocalUse),
		"gap":       fmt.Sprintf("%.2f%%", 100*summary.Gap),
		"rounds":    strconv.Itoa(summary.Rounds),
	}
	for key, want := range wantFacts {
		got := b.fact(key)
		if got != want {
			t.Errorf("%s shows as %q, want %q", key, got, want)
		}
	}
	for claim, script := range reportClaims {
		if !evaluate[bool](b, script) {
			t.Errorf("it is not so that %s", claim)
		}
	}

	gridmoot(t, exitSuccess, "study", hourlyFile(t), "--sizes", "1,2", "--seeds", "2", "--out", out)
	b.load()
	if b.charts() != 6 {
		t.Errorf("the study's report has %d charts, want 6", b.charts())
	}
	b.wantNoFaults(t)
}

func TestDashboardMovesDuringARun(t *testing.T) {
	port := testkit.FreePort(t)
	b := startBrowser(t, "http://"+loopback(port)+"/")

	// The run has so many days that it lasts until the test stops it.
	endless := hourlyFile(t, "days: 1", "days: 3000")
	run := process(t.Context(), "run", endless, "--out", t.TempDir(),
		"--dashboard", "--dashboard-listen", fmt.Sprint(":", port))
	testkit.Start(t, run, port)
	b.load()

	// With no reload, the page must pass through three states and draw a chart. If not, the browser's timeout ends it.
	states := map[string]bool{}
	for len(states) < 3 || b.charts() == 0 {
		state := b.fact("phase") + b.fact("round") + b.fact("slot")
		if state != "" {
			states[state] = true
		}
		time.Sleep(100 * time.Millisecond)
	}

	wantPhrases(t, evaluate[string](b, "document.body.innerText"), "windmill1", "balance")
	b.wantNoFaults(t)
}
