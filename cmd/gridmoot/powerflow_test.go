package main

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestPowerFlowAgreesWithPandapower(t *testing.T) {
	names := []string{
		"cigre_lv", "kerber_dorfnetz", "kerber_landnetz_kabel_1", "simbench_1-LV-rural1", "ieee_european_lv",
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			path := testkit.Shared(t, "data/networks/"+name+".json")
			dir := t.TempDir()
			var stderr strings.Builder
			code := execute([]string{"powerflow", path, "--out", dir}, io.Discard, &stderr)
			if code != exitSuccess || stderr.Len() > 0 {
				t.Fatalf("the exit code is %d, with: %s", code, &stderr)
			}

			for _, file := range []string{busesFile, branchesFile} {
				reference := testkit.Shared(t, "data/networks/"+name+"_"+file)
				compareFlowFiles(t, readFile(dir, file), readFile(reference))
			}
		})
	}
}

// compareFlowFiles wants the same text in the header, and in each column that is not a figure.
func compareFlowFiles(t *testing.T, gotText, wantText string) {
	t.Helper()
	tolerances := map[string]float64{
		"vm_pu": 1e-6, "va_degree": 1e-4, "loading_percent": 0.01, "p_from_kw": 1e-3, "loss_kw": 1e-3,
	}
	got := testkit.Must(csv.NewReader(strings.NewReader(gotText)).ReadAll())
	want := testkit.Must(csv.NewReader(strings.NewReader(wantText)).ReadAll())
	header := want[0]
	if len(got) != len(want) || !slices.Equal(got[0], header) {
		t.Fatalf("there are %d rows under %q, want %d under %q", len(got), got[0], len(want), header)
	}

	number := func(cell string) float64 { return testkit.Must(strconv.ParseFloat(cell, 64)) }
	for row := 1; row < len(want); row++ {
		for i, column := range header {
			tolerance, isFigure := tolerances[column]
			if isFigure {
				what := column + " in row " + strconv.Itoa(row)
				testkit.Near(t, what, number(got[row][i]), number(want[row][i]), tolerance)
			} else if got[row][i] != want[row][i] {
				t.Errorf("%s in row %d is %q, want %q", column, row, got[row][i], want[row][i])
			}
		}
	}
}
