package step

import (
	"io"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// BenchmarkStep lives the built-in community for a month, with lines that are there when they are needed.
func BenchmarkStep(b *testing.B) {
	s := testkit.Must(testkit.Must(scenario.Open("")).Build(scenario.Variant{Days: 30}))
	server := serverOf(s)
	lines := strings.Repeat(`{"set": {"house2": {"battery": 1}}}`+"\n", s.Calendar.Slots())
	for b.Loop() {
		testkit.OK(server.Serve(b.Context(), strings.NewReader(lines), io.Discard))
	}
	b.ReportMetric(float64(b.N*s.Calendar.Slots())/b.Elapsed().Seconds(), "steps/s")
}
