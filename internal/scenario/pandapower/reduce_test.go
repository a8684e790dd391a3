package pandapower

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestReducedReferencesKeepTheirExtremes(t *testing.T) {
	extremes := func(n *network.Network, scale float64) network.Extremes {
		solver := testkit.Must(network.NewSolver(n))
		return testkit.Must(solver.Solve(n.Power(scale, 1))).Extremes()
	}
	for name, buses := range map[string]int{"cigre_lv": 27, "kerber_landnetz_kabel_1": 16, "ieee_european_lv": 111} {
		full := testkit.Must(Read(testkit.Shared(t, "data/networks/"+name+".json"))).Network
		reduced, _ := full.Reduce(nil)
		if len(reduced.Buses) != buses {
			t.Errorf("%s keeps %d buses, want %d", name, len(reduced.Buses), buses)
		}
		for _, scale := range []float64{-1, 0, 1, 2} {
			got, want := extremes(reduced, scale), extremes(full, scale)
			testkit.Near(t, name+": the lowest voltage", got.MinPU, want.MinPU, 1e-6)
			testkit.Near(t, name+": the highest voltage", got.MaxPU, want.MaxPU, 1e-6)
			testkit.Near(t, name+": the line loading", got.LinePercent, want.LinePercent, 0.01)
			testkit.Near(t, name+": the transformer loading", got.TransformerPercent, want.TransformerPercent, 0.01)
			testkit.Near(t, name+": the loss", got.LossKW, want.LossKW, 1e-6)
		}
	}
}
