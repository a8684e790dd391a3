//go:build unix

package pandapower

import (
	"math/cmplx"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// batchCases is the number of load cases in a batch.
const batchCases = 1000

// loadFactor spreads the loads between 20% and 120% of their power, differently in each case.
// scripts/powerflow-time.py has the same formula.
func loadFactor(loadCase, load int) float64 {
	return 0.2 + float64((37*loadCase+101*load)%batchCases)/batchCases
}

func onEachNetwork(b *testing.B, benchmark func(b *testing.B, n *network.Network)) {
	names := []string{
		"cigre_lv", "kerber_dorfnetz", "kerber_landnetz_kabel_1", "simbench_1-LV-rural1", "ieee_european_lv",
	}
	for _, name := range names {
		b.Run(name, func(b *testing.B) {
			file := testkit.Must(Read(testkit.Shared(b, "data/networks/"+name+".json")))
			benchmark(b, file.Network)
		})
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	testkit.OK(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkBatch factorises once and solves every load case. It also reports the mean of the
// cases' lowest voltages, by which another program can tell that it solved the same cases.
func BenchmarkBatch(b *testing.B) {
	onEachNetwork(b, func(b *testing.B, n *network.Network) {
		var results []caseResult
		started := cpuTime()
		for b.Loop() {
			results = solveBatch(n)
		}
		spent := cpuTime() - started
		b.ReportMetric(float64(spent)/float64(b.N*batchCases), "cpu-ns/flow")

		lowest := 0.0
		for _, result := range results {
			lowest += slices.Min(result.pu) / batchCases
		}
		// In billionths, because a metric is printed with few decimals.
		b.ReportMetric(lowest*1e9, "lowest-npu")
	})
}

// caseResult has a figure for each bus or branch.
type caseResult struct {
	pu, loadingPercent, fromKW, lossKW []float64
}

func solveBatch(n *network.Network) []caseResult {
	solver := testkit.Must(network.NewSolver(n))
	generated := n.Power(0, 1)
	power := make([]complex128, len(n.Buses))
	results := make([]caseResult, batchCases)
	for loadCase := range results {
		copy(power, generated)
		for i, load := range n.Loads {
			power[load.Bus] += load.Power * complex(loadFactor(loadCase, i), 0)
		}
		results[loadCase] = resultOf(testkit.Must(solver.Solve(power)), len(n.Branches))
	}
	return results
}

func resultOf(flow *network.Flow, branches int) caseResult {
	result := caseResult{
		pu:             make([]float64, len(flow.Voltage)),
		loadingPercent: make([]float64, branches),
		fromKW:         make([]float64, branches),
		lossKW:         make([]float64, branches),
	}
	for bus, voltage := range flow.Voltage {
		result.pu[bus] = cmplx.Abs(voltage)
	}
	for branch := range branches {
		result.loadingPercent[branch] = flow.LoadingPercent(branch)
		result.fromKW[branch] = flow.FromKW(branch)
		result.lossKW[branch] = flow.LossKW(branch)
	}
	return result
}

func BenchmarkNewSolver(b *testing.B) {
	onEachNetwork(b, func(b *testing.B, n *network.Network) {
		for b.Loop() {
			testkit.Must(network.NewSolver(n))
		}
	})
}

// BenchmarkReducedFlow is what planning does for each slot.
func BenchmarkReducedFlow(b *testing.B) {
	onEachNetwork(b, func(b *testing.B, n *network.Network) {
		reduced, _ := n.Reduce(nil)
		solver := testkit.Must(network.NewSolver(reduced))
		power := reduced.Power(1, 1)
		for b.Loop() {
			testkit.Must(solver.Solve(power)).Extremes()
		}
		b.ReportMetric(float64(len(reduced.Buses)), "buses")
		b.ReportMetric(float64(len(reduced.AppendBinary(nil))), "bytes")
	})
}
