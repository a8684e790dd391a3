package testkit

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Optimum is what HiGHS makes of a problem.
type Optimum struct {
	Status    string
	Objective float64
}

// Presolve is off because it runs the fast thermal modes backward in time, which is unstable.
const highsOptions = "output_flag = false\npresolve = off\nmip_rel_gap = 1e-4\ntime_limit = 60\n"

var (
	highsStatus    = regexp.MustCompile(`^Model status\n(.+)`)
	highsObjective = regexp.MustCompile(`\nObjective (\S+)`)
)

// HiGHS solves MPS files.
func HiGHS(t testing.TB, paths ...string) (optima []Optimum) {
	t.Helper()
	program, options := Tool(t, "highs"), Write(t, "options", highsOptions)
	for _, path := range paths {
		solution := filepath.Join(t.TempDir(), "solution")
		Output(t, program, "--options_file", options, "--solution_file", solution, path)
		optima = append(optima, readOptimum(t, string(Must(os.ReadFile(solution)))))
	}
	return optima
}

func readOptimum(t testing.TB, solution string) Optimum {
	t.Helper()
	status := highsStatus.FindStringSubmatch(solution)
	if status == nil {
		t.Fatalf("HiGHS gave no status:\n%s", solution)
	}
	optimum := Optimum{Status: strings.ToLower(status[1])}
	if optimum.Status == "optimal" {
		optimum.Objective = Must(strconv.ParseFloat(highsObjective.FindStringSubmatch(solution)[1], 64))
	}
	return optimum
}
