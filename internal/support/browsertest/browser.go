// Package browsertest drives a headless Chromium for the tests of pages.
//
// [Start] gives a [Browser], which skips the test if there is no Chromium, or fails it in CI. Input goes through the
// browser's own mouse, touch screen and keyboard, in input.go. What every page must get right is in checks.go.
package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// These are long because a busy machine is slow to start a browser. They only end a test that hangs.
const (
	startTimeout = 2 * time.Minute
	waitTimeout  = time.Minute
	testTimeout  = 5 * time.Minute
)

// readersZone is far from the zones of the tests' communities, so a page that uses the reader's clock is found out.
const readersZone = "Pacific/Auckland"

// Screen is the size of a window in CSS pixels. A touch screen has no mouse.
type Screen struct {
	Name    string
	Width   int64
	Height  int64
	IsTouch bool
}

// The screens that pages are tested on. The phone is one of the narrowest in common use.
var (
	Desktop = Screen{Name: "desktop", Width: 1280, Height: 800}
	Phone   = Screen{Name: "phone", Width: 360, Height: 740, IsTouch: true}
	Screens = []Screen{Desktop, Phone}
)

// Browser shows one page at a time. When its test ends, it reports each console message, exception and dialog, and
// each request that went anywhere but to the page itself.
type Browser struct {
	t      testing.TB
	ctx    context.Context
	screen Screen

	mu sync.Mutex
	// opened has the address of each page so far. A live page may fetch what lies under it.
	opened []string
	faults []string
}

// Start starts a browser that ends with the test.
func Start(t testing.TB) *Browser {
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
		chromedp.Flag("lang", "en-US"), // It sets the order in which a date is typed.
	}
	ctx, stopTimer := context.WithTimeout(t.Context(), testTimeout)
	t.Cleanup(stopTimer)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(quit)
	ctx, _ = chromedp.NewContext(ctx)

	b := &Browser{t: t, ctx: ctx}
	b.must(chromedp.Listen(ctx, b.noteFault))
	_, err := chromedp.Call(ctx, emulation.SetTimezoneOverride,
		emulation.SetTimezoneOverrideParams{TimezoneID: readersZone})
	b.must(err)
	t.Cleanup(b.reportFaults)
	return b
}

func (b *Browser) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatalf("%s: %v", b.screen.Name, err)
	}
}

func (b *Browser) noteFault(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()

	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, fmt.Sprintf("an exception: %s", testkit.Must(json.Marshal(e.ExceptionDetails))))
	case *runtime.EventConsoleAPICalled:
		b.faults = append(b.faults, fmt.Sprintf("a console message: %s", testkit.Must(json.Marshal(e.Args))))
	case *log.EventEntryAdded:
		b.faults = append(b.faults, e.Entry.Text)
	case *page.EventJavascriptDialogOpening:
		b.faults = append(b.faults, "a dialog: "+e.Message)
	case *network.EventRequestWillBeSent:
		if !b.mayRequest(e.Request.URL) {
			b.faults = append(b.faults, "a request to "+e.Request.URL)
		}
	}
}

func (b *Browser) mayRequest(address string) bool {
	for _, opened := range b.opened {
		if strings.HasPrefix(address, opened) {
			return true
		}
	}
	return strings.HasPrefix(address, "data:")
}

func (b *Browser) reportFaults() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, fault := range b.faults {
		b.t.Errorf("the browser saw %s", fault)
	}
}

// FileURL is the address of a file, given as the parts of its absolute path.
func FileURL(parts ...string) string {
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(parts...))}
	return address.String()
}

// Open shows a page on a screen. If the page has a script, it waits until that has drawn everything.
func (b *Browser) Open(screen Screen, address string) {
	b.t.Helper()
	b.load(screen, address)
	b.WaitFor(`document.scripts.length === 0 || document.body.hasAttribute("data-ready")`)
}

// OpenWithoutScript shows a page as a browser does that has JavaScript switched off.
func (b *Browser) OpenWithoutScript(screen Screen, address string) {
	b.t.Helper()
	b.disableScripts(true)
	b.load(screen, address)
	b.disableScripts(false)
}

func (b *Browser) disableScripts(disabled bool) {
	b.t.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled,
		emulation.SetScriptExecutionDisabledParams{Value: disabled})
	b.must(err)
}

func (b *Browser) load(screen Screen, address string) {
	b.t.Helper()
	b.screen = screen
	b.mu.Lock()
	b.opened = append(b.opened, address)
	b.mu.Unlock()

	var options []chromedp.EmulateViewportOption
	if screen.IsTouch {
		options = append(options, chromedp.EmulateMobile, chromedp.EmulateTouch)
	}
	b.do(chromedp.EmulateViewport(screen.Width, screen.Height, options...), chromedp.Navigate(address))
}

// Leave closes the page, so that a live one does not miss its server when that stops.
func (b *Browser) Leave() {
	b.t.Helper()
	b.do(chromedp.Navigate("about:blank"))
}

func (b *Browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	b.must(chromedp.Do(b.ctx, steps...))
}

// Evaluate gives the value of a script, or of the promise that it ends in. Each %s in it becomes an argument as JSON.
func Evaluate[T any](b *Browser, script string, arguments ...any) T {
	b.t.Helper()
	var literals []any
	for _, argument := range arguments {
		literals = append(literals, testkit.Must(json.Marshal(argument)))
	}

	// The braces keep the script's constants from clashing with the page's, and with those of an earlier call.
	block := "{" + fmt.Sprintf(script, literals...) + "}"
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](block, chromedp.EvalAwaitPromise))
	b.must(err)
	return value
}

// WaitFor waits until a script, as Evaluate takes it, is true.
func (b *Browser) WaitFor(script string, arguments ...any) {
	b.t.Helper()
	const pause = 10 * time.Millisecond

	deadline := time.Now().Add(waitTimeout)
	for !Evaluate[bool](b, script, arguments...) {
		if time.Now().After(deadline) {
			b.t.Fatalf("%s: it never came true that %s, with %q", b.screen.Name, script, arguments)
		}
		time.Sleep(pause)
	}
}

// Texts has the text of each element that a CSS selector matches.
func (b *Browser) Texts(selector string) []string {
	b.t.Helper()
	return Evaluate[[]string](b, `[...document.querySelectorAll(%s)].map((element) => element.textContent)`, selector)
}

// Text is that of the first element that a CSS selector matches. It is empty if there is none.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return Evaluate[string](b, `document.querySelector(%s)?.textContent ?? ""`, selector)
}
