// Package dashboard serves a live, read-only page of what the chain says.
package dashboard

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

const mostMembers = 200

// Dashboard builds its page at most once for each block.
type Dashboard struct {
	lock     sync.Mutex
	follower *chain.Follower
	shown    *chain.View
	page     report.Page
}

// Watch shows a community. With nil, the page stays as it last was.
func (d *Dashboard) Watch(ctx context.Context, f *chain.Follower) {
	_, _ = d.current(ctx) // on an error, the page before stays
	d.lock.Lock()
	defer d.lock.Unlock()
	d.follower = f
}

func (d *Dashboard) current(ctx context.Context) (report.Page, error) {
	d.lock.Lock()
	defer d.lock.Unlock()
	if d.shown == nil {
		d.page = report.Page{Title: "Gridmoot live", Lead: "Waiting for the chain.", Live: true}
	}
	if d.follower == nil || d.follower.View() == d.shown {
		return d.page, nil
	}
	v := d.follower.View()
	s, err := status.Read(ctx, d.follower.Community, v, mostMembers)
	if err == nil {
		d.shown, d.page = v, build(v, s)
	}
	return d.page, err
}

func (d *Dashboard) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	render := map[string]func(report.Page, io.Writer) error{"/": report.Page.Render, "/content": report.Page.RenderContent}[r.URL.Path]
	switch {
	case rebound(r):
		http.Error(w, "open this page by its address, or as localhost", http.StatusForbidden)
		return
	case render == nil:
		http.NotFound(w, r)
		return
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		http.Error(w, "the dashboard is read-only", http.StatusMethodNotAllowed)
		return
	}
	page, err := d.current(r.Context())
	if err != nil {
		page.Lead = "The chain does not answer. " + page.Lead
	}
	var text bytes.Buffer
	if err := render(page, &text); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	_, _ = text.WriteTo(w) // the reader has left
}

// rebound tells a request to loopback under a foreign name, as another site's page could make.
func rebound(r *http.Request) bool {
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = r.Host
	}
	return ok && local.IP.IsLoopback() && host != "localhost" && net.ParseIP(host) == nil
}

func build(v *chain.View, s *status.Status) report.Page {
	page := report.Page{Title: "Gridmoot live", Live: true, Lead: fmt.Sprintf("Block %d. Settled days: %d.", s.Block, s.SettledDays)}
	days := report.Table{{"day", "phase", "rounds", "slots", "outside the band", "owed to the grid", "late"}}
	shown := len(s.Days) - 1
	for i, d := range s.Days {
		days = append(days, []string{
			d.Day, d.Phase, fmt.Sprint(d.Round), fmt.Sprintf("%d/%d", d.Slot, d.Slots), fmt.Sprint(d.OutOfBand), report.Fixed(d.Owed, 2), cmp.Or(strings.Join(d.Late, ", "), "nobody"),
		})
		if d.Phase != chain.Settled.String() {
			shown = min(shown, i)
		}
	}
	if shown >= 0 {
		d, public, gap := s.Days[shown], v.Days[v.Dates()[shown]], "none yet"
		if d.Gap != nil {
			gap = report.Percent(*d.Gap, 2)
		}
		page.Facts = []report.Fact{
			{Key: "phase", Label: "Phase", Value: d.Phase, Note: d.Day}, {Key: "round", Label: "Round", Value: fmt.Sprint(d.Round), Note: "led by " + cmp.Or(d.Lead, "nobody yet")},
			{Key: "gap", Label: "Certified gap", Value: gap}, {Key: "slot", Label: "Slot", Value: fmt.Sprintf("%d/%d", d.Slot, d.Slots), Note: fmt.Sprint(d.OutOfBand, " outside the band")},
			{Key: "heard", Label: "Members heard", Value: fmt.Sprintf("%d/%d", d.Heard, d.Members)},
		}
		page.Sections = append(page.Sections, report.Section{Title: d.Day, Charts: charts(public)}, report.Section{Title: "Days", Table: days})
	}
	members := report.Section{Title: "Members", Table: report.Table{{"member", "balance", "debt", "state"}, {"(operator)", report.Fixed(s.OperatorBalance, 2), "", ""}}}
	for _, m := range s.Members {
		members.Table = append(members.Table, []string{m.Name, report.Fixed(m.Balance, 2), report.Fixed(m.Debt, 2), m.State()})
	}
	if len(v.Members) > len(s.Members) {
		members.Note = fmt.Sprintf("The first %d of %d; gridmoot status lists them all.", len(s.Members), len(v.Members))
	}
	page.Sections = append(page.Sections, members)
	return page
}

func charts(d *chain.Day) (all []chart.Chart) {
	if c, err := d.ReplayRounds(); err == nil && len(c.History()) > 1 {
		all = append(all, report.Convergence(c.History()))
	}
	if d.Plan == nil {
		return all
	}
	var plan, band, actual []float64
	for slot, w := range d.Plan {
		plan, band, actual = append(plan, float64(w)/1000), append(band, float64(d.Band[slot])/1000), append(actual, math.NaN())
		if reading, known := d.Readings[slot]; known {
			actual[slot] = float64(reading.TotalW) / 1000
		}
	}
	midnight, _ := time.Parse(time.DateOnly, d.Date.String()) // the chain knows no zone
	c := chart.OverTime("Plan against actual", "import, kW", midnight, time.Duration(d.Terms.SlotSeconds)*time.Second, len(plan),
		chart.Line{Name: "plan, with its band", Y: plan, Spread: band, Colour: chart.Blue}, chart.Line{Name: "actual", Y: actual, Colour: chart.Orange})
	c.XLabel, c.Label = "time since local midnight", func(slot float64) string { return fmt.Sprint("slot ", slot) }
	return append(all, c)
}
