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

// browse opens a page in Chromium. check fails the test on any console error, and
// on any request that does not start with the page's own address.
func browse(t *testing.T, url string) (ctx context.Context, check func()) {
	options := []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(testkit.Tool(t, "chromium")), chromedp.WSURLReadTimeout(2 * time.Minute), chromedp.Flag("no-sandbox", os.Getuid() == 0),
	}
	for _, flag := range strings.Fields("headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync") {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, stop := context.WithTimeout(t.Context(), 3*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, _ = chromedp.NewContext(ctx)
	t.Cleanup(func() { quit(); stop() })
	var faults sync.Map
	testkit.OK(chromedp.Listen(ctx, func(event any) {
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			faults.Store(e.ExceptionDetails.Text, nil)
		case *log.EventEntryAdded:
			faults.Store(e.Entry.Text, nil)
		case *network.EventRequestWillBeSent:
			if !strings.HasPrefix(e.Request.URL, url) && !strings.HasPrefix(e.Request.URL, "data:") {
				faults.Store("a request to "+e.Request.URL, nil)
			}
		}
	}))
	return ctx, func() {
		for fault := range faults.Range {
			t.Error(fault)
		}
	}
}

func evaluate[T any](ctx context.Context, script string) T {
	return testkit.Must(chromedp.Run(ctx, chromedp.Evaluate[T](script)))
}

func shown(ctx context.Context, key string) string {
	return evaluate[string](ctx, fmt.Sprintf(`document.querySelector('[data-key=%s]')?.textContent ?? ""`, key))
}

func TestReportInABrowser(t *testing.T) {
	out := t.TempDir()
	url := "file://" + filepath.Join(out, "report.html")
	ctx, check := browse(t, url)
	gridmoot(t, 0, "run", hourly(t), "--out", out)
	testkit.OK(chromedp.Do(ctx, chromedp.EmulateViewport(375, 800), chromedp.Navigate(url)))
	s := summary(out)
	for key, want := range map[string]string{
		"cost": fmt.Sprintf("%.2f", s.Cost), "peak_kw": fmt.Sprintf("%.1f", s.PeakKW), "par": fmt.Sprintf("%.2f", s.PAR),
		"local_use": fmt.Sprintf("%.1f%%", 100*s.LocalUse), "gap": fmt.Sprintf("%.2f%%", 100*s.Gap), "rounds": strconv.Itoa(s.Rounds),
	} {
		if got := shown(ctx, key); got != want {
			t.Errorf("%s shows as %q, want %q", key, got, want)
		}
	}
	for _, claim := range []string{
		`document.documentElement.scrollWidth <= innerWidth`,
		`document.querySelector("svg").dispatchEvent(new PointerEvent("pointermove", {bubbles: true, clientX: 200})), document.querySelector("li b").textContent != ""`,
		`(s = document.querySelector("select")).selectedIndex = 1, s.dispatchEvent(new Event("change", {bubbles: true})), !document.querySelectorAll(".choice")[1].hidden`,
	} {
		if !evaluate[bool](ctx, claim) {
			t.Error(claim)
		}
	}
	gridmoot(t, 0, "study", hourly(t), "--sizes", "1,2", "--seeds", "2", "--out", out)
	if testkit.OK(chromedp.Do(ctx, chromedp.Navigate(url))); evaluate[int](ctx, `document.querySelectorAll("svg").length`) != 6 {
		t.Error("the study's report lacks charts")
	}
	check()
}

func TestDashboardMovesDuringARun(t *testing.T) {
	port := testkit.FreePort(t)
	url := fmt.Sprintf("http://127.0.0.1:%d/", port)
	ctx, check := browse(t, url)
	testkit.Start(t, process(t.Context(), "run", hourly(t, "days: 1", "days: 3000"), "--out", t.TempDir(), "--dashboard", "--dashboard-listen", fmt.Sprint(":", port)), port)
	testkit.OK(chromedp.Do(ctx, chromedp.Navigate(url)))
	for seen := map[string]bool{"": true}; len(seen) < 4 || evaluate[int](ctx, `document.querySelectorAll("svg").length`) == 0; time.Sleep(100 * time.Millisecond) {
		seen[shown(ctx, "phase")+shown(ctx, "round")+shown(ctx, "slot")] = true
	}
	says(t, evaluate[string](ctx, "document.body.innerText"), "windmill1", "balance")
	check()
}
