package report

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/support/browsertest"
)

func TestALivePageKeepsTheNumbersUnderAFingerUpToDate(t *testing.T) {
	t.Parallel()
	b := browsertest.Start(t)

	var powerKW atomic.Int64
	powerKW.Store(1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		line := chart.Line{Name: "actual", Y: []float64{0, float64(powerKW.Load()), 9}}
		section := Section{Charts: []chart.Chart{chart.OverRounds("Power", "kW", 3, line)}}
		page := Page{Title: "Live", Live: true, Sections: []Section{section}}
		render := page.Render
		if request.URL.Path == "/content" {
			render = page.RenderContent
		}
		_ = render(w) // An error means that the browser has left.
	}))
	defer server.Close()
	defer b.Leave()

	const reads = `document.querySelector(".readout b")?.textContent === %s`
	b.Open(browsertest.Phone, server.URL+"/")
	b.PointAt(".still", 0.55)
	b.WaitFor(reads, "1 kW")

	powerKW.Store(2)
	b.WaitFor(reads, "2 kW")
	wantText(t, "the place", b.Readout().Heading, "round 2")
}
