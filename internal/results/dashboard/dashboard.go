// Package dashboard serves a live, read-only page of what the chain says about a community.
//
// [Dashboard] is the HTTP handler. What the page shows is in page.go, where a new table or chart goes.
package dashboard

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"sync"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

// maxMembers bounds the table of members, because each row costs a call to the chain whenever the page is built.
const maxMembers = 200

// Dashboard is an http.Handler that builds its page at most once for each block. The zero value is ready to use, and
// waits for Watch. It is safe for concurrent use.
type Dashboard struct {
	mu       sync.Mutex
	follower *chain.Follower
	// page shows view. Until the chain has been read once, view is nil.
	view *chain.View
	page report.Page
}

// Watch shows the community that follower follows. With nil, the page stays at the last state of the one before.
func (d *Dashboard) Watch(ctx context.Context, follower *chain.Follower) {
	// This is the last chance to read the earlier follower's chain. If that fails, the page before stays.
	_, _ = d.currentPage(ctx)

	d.mu.Lock()
	defer d.mu.Unlock()
	d.follower = follower
}

// currentPage builds the page again if the chain has moved on. With an error, it returns the page before.
func (d *Dashboard) currentPage(ctx context.Context) (report.Page, error) {
	d.mu.Lock()
	defer d.mu.Unlock()

	if d.view == nil {
		d.page = waitingPage()
	}
	if d.follower == nil {
		return d.page, nil
	}
	view := d.follower.View()
	if view == d.view {
		return d.page, nil
	}

	state, err := status.Read(ctx, d.follower.Community, view, maxMembers)
	if err != nil {
		return d.page, err
	}
	d.view = view
	d.page = buildPage(view, state)
	return d.page, nil
}

// renderers has the dashboard's routes: the whole page, and the part that the page's script fetches again.
var renderers = map[string]func(report.Page, io.Writer) error{
	"/":        report.Page.Render,
	"/content": report.Page.RenderContent,
}

// ServeHTTP implements http.Handler.
func (d *Dashboard) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if mayBeDNSRebinding(r) {
		http.Error(w, "open this page by its address, or as localhost", http.StatusForbidden)
		return
	}
	render, known := renderers[r.URL.Path]
	if !known {
		http.NotFound(w, r)
		return
	}
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		http.Error(w, "the dashboard is read-only", http.StatusMethodNotAllowed)
		return
	}

	page, err := d.currentPage(r.Context())
	if err != nil {
		page.Lead = "The chain does not answer. " + page.Lead
	}
	var html bytes.Buffer
	if err := render(page, &html); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}

	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	_, _ = html.WriteTo(w) // An error means that the reader has left.
}

// mayBeDNSRebinding recognises a request that reached a loopback address under some other host name. A foreign site can
// point its own name at loopback, and its scripts could then read the dashboard through the user's browser.
func mayBeDNSRebinding(r *http.Request) bool {
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if !ok || !local.IP.IsLoopback() {
		return false
	}

	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = r.Host // It has no port.
	}
	isAddress := net.ParseIP(host) != nil
	return !isAddress && host != "localhost"
}
