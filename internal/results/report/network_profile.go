package report

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

// profileCharts show the voltage against the distance from the transformer, in each strategy's slot with the lowest
// voltage and in that with the highest.
func profileCharts(r *results.Recorder) []chart.Chart {
	runs := cableRuns(r.Community.Network, r.Tree)
	farthestM := 1.0
	for _, bus := range slices.Concat(runs...) {
		farthestM = max(farthestM, r.Tree.Ways[bus].DistanceM)
	}

	rows, _ := r.Summary.LeadingRows()
	profile := func(title string, limit float64, pick func(results.Course) results.Snapshot) chart.Chart {
		var lines []chart.Line
		for _, row := range rows {
			snapshot := pick(r.LeadingCourse(row.Strategy))
			if snapshot.Flow != nil {
				line := strategyLine(row.Strategy)
				line.Name = strategyAt(r, row.Strategy, snapshot.Slot)
				line.Pieces = voltagesAlong(runs, r.Tree, snapshot.Flow)
				lines = append(lines, line)
			}
		}
		level := limitLine()
		level.Pieces = []plotter.XYs{{{X: 0, Y: limit}, {X: farthestM, Y: limit}}}
		return chart.OverDistance(title, "pu", nil, append(lines, level)...)
	}

	limits := r.Community.Network.Limits
	return []chart.Chart{
		profile("Voltage along the feeders, at its lowest", limits.MinPU,
			func(c results.Course) results.Snapshot { return c.Lowest }),
		profile("Voltage along the feeders, at its highest", limits.MaxPU,
			func(c results.Course) results.Snapshot { return c.Highest }),
	}
}

// cableRuns splits the lines at the members' voltage levels into unbroken runs of buses. A medium-voltage line would
// otherwise be many times as long as the streets.
func cableRuns(area *network.Area, tree results.Tree) [][]int {
	buses := area.Network.Buses
	hasMembers := map[float64]bool{}
	for _, seat := range area.Seats {
		hasMembers[buses[seat.Bus].KV] = true
	}

	var runs [][]int
	runEndingAt := map[int]int{}
	for _, bus := range tree.Order {
		way := tree.Ways[bus]
		if way.DistanceM == 0 || !hasMembers[buses[bus].KV] {
			continue
		}
		run, goesOn := runEndingAt[way.From]
		if !goesOn {
			run = len(runs)
			runs = append(runs, []int{way.From})
		}
		runs[run] = append(runs[run], bus)
		delete(runEndingAt, way.From)
		runEndingAt[bus] = run
	}
	return runs
}

func voltagesAlong(runs [][]int, tree results.Tree, flow *network.Flow) []plotter.XYs {
	pieces := make([]plotter.XYs, len(runs))
	for i, run := range runs {
		for _, bus := range run {
			pieces[i] = append(pieces[i], plotter.XY{X: tree.Ways[bus].DistanceM, Y: cmplx.Abs(flow.Voltage[bus])})
		}
	}
	return pieces
}
