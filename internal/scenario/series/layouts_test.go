package series

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// layoutsDir holds synthetic files in the layouts of real publishers. Its expected.json has the
// right answers, and the reason for each.
const layoutsDir = "testdata/layouts"

// expectedRow is a start in UTC and a value.
type expectedRow [2]any

type expectedFile struct {
	File   string
	Flags  []string
	Rows   int
	First  expectedRow
	Last   expectedRow
	Within []expectedRow
	Sum    float64
	// OrMessage, if set, is a word in the error with which the file may be refused.
	OrMessage string `json:"or_message"`
}

func (e expectedFile) options() Options {
	var o Options
	flags := flag.NewFlagSet(e.File, flag.ContinueOnError)
	flags.StringVar(&o.Column, "column", "", "")
	flags.StringVar(&o.Unit, "unit", "", "")
	flags.StringVar(&o.Timezone, "timezone", "", "")
	flags.StringVar(&o.Stamps, "stamps", "", "")
	testkit.OK(flags.Parse(e.Flags))
	return o
}

func layoutFile(name string) []byte {
	return testkit.Must(os.ReadFile(filepath.Join(layoutsDir, name)))
}

func isClose(a, b float64) bool {
	return math.Abs(a-b) <= 1e-6+1e-7*math.Abs(b)
}

func sumOf(s *Series) float64 {
	sum := 0.0
	for _, v := range s.Intervals {
		sum += v.Value
	}
	return sum
}

func TestEachPublishersLayout(t *testing.T) {
	var files []expectedFile
	testkit.OK(json.Unmarshal(layoutFile("expected.json"), &files))
	for _, want := range files {
		t.Run(want.File, func(t *testing.T) {
			s, err := readText(string(layoutFile(want.File)), want.options())
			if err != nil && want.OrMessage != "" && strings.Contains(strings.ToLower(err.Error()), want.OrMessage) {
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			checkAgainst(t, s, want)
		})
	}
}

func checkAgainst(t *testing.T, s *Series, want expectedFile) {
	t.Helper()
	if len(s.Intervals) != want.Rows || !isClose(sumOf(s), want.Sum) || len(s.Conflicts) > 0 {
		t.Errorf("%d rows with the sum %g and %d conflicts, want %d with the sum %g",
			len(s.Intervals), sumOf(s), len(s.Conflicts), want.Rows, want.Sum)
	}
	values := map[any]float64{}
	for _, v := range s.Intervals {
		values[v.Start.UTC().Format(time.RFC3339)] = v.Value
	}
	for _, row := range append(want.Within, want.First, want.Last) {
		start := row[0]
		value, found := values[start]
		if !found || !isClose(value, row[1].(float64)) {
			t.Errorf("the value at %s is %g (found: %t), want %g", start, value, found, row[1])
		}
	}
}
