package network

import (
	"flag"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// TestMain fixes the seed of the property tests. The flag -rapid.seed still chooses another.
func TestMain(m *testing.M) {
	testkit.OK(flag.Set("rapid.seed", "1"))
	m.Run()
}

// drawNetwork draws a tree with a light load, and may add meshes, ties, open ends and a second slack.
// No shunt is larger than maxShunt.
func drawNetwork(t *rapid.T, maxShunt float64) *Network {
	buses := rapid.IntRange(2, 30).Draw(t, "buses")
	anyBus := rapid.IntRange(0, buses-1)
	n := fedAtFirstBus(buses)
	for bus := 1; bus < buses; bus++ {
		parent := bus - rapid.IntRange(1, bus).Draw(t, "buses back to the parent")
		n.Branches = append(n.Branches, drawBranch(t, parent, bus, maxShunt))
	}
	for range rapid.IntRange(0, 8).Draw(t, "meshes") {
		branch := drawBranch(t, anyBus.Draw(t, "from"), anyBus.Draw(t, "to"), maxShunt)
		branch.OpenFrom = oneIn(t, 4, "open from")
		branch.OpenTo = oneIn(t, 4, "open to")
		n.Branches = append(n.Branches, branch)
	}
	for range rapid.IntRange(0, 3).Draw(t, "ties") {
		n.Ties = append(n.Ties, Tie{anyBus.Draw(t, "from"), anyBus.Draw(t, "to")})
	}
	second := anyBus.Draw(t, "second slack")
	if n.tied().first(second) != 0 && oneIn(t, 3, "has a second slack") {
		n.Slacks = append(n.Slacks, Slack{Bus: second, Voltage: 1.01 + 0.01i})
	}
	for index := range rapid.IntRange(1, 6).Draw(t, "loads") {
		power := drawComplex(t, -10, 10, "kVA")
		n.Loads = append(n.Loads, Injection{Index: index, Bus: anyBus.Draw(t, "bus"), Power: power})
	}
	return n
}

func drawBranch(t *rapid.T, from, to int, maxShunt float64) Branch {
	if rapid.Bool().Draw(t, "reversed") {
		from, to = to, from
	}
	branch := plainLine(from, to, drawComplex(t, 0.001, 0.05, "impedance"))
	branch.ShuntFrom = drawComplex(t, 0, maxShunt, "shunt")
	branch.ShuntTo = drawComplex(t, 0, maxShunt, "shunt")
	branch.RatedFrom = float64(rapid.IntRange(0, 3).Draw(t, "rating")) / 10
	branch.RatedTo = branch.RatedFrom
	if oneIn(t, 8, "transformer") {
		branch.Kind = Transformer
		branch.Ratio = 1 + drawComplex(t, -0.03, 0.03, "tap")
	}
	return branch
}

func drawComplex(t *rapid.T, low, high float64, what string) complex128 {
	part := rapid.Float64Range(low, high)
	return complex(part.Draw(t, what), part.Draw(t, what))
}

func oneIn(t *rapid.T, count int, what string) bool {
	return rapid.IntRange(1, count).Draw(t, what) == count
}

// delivered is the current that the branches bring to each set of tied buses, at its first bus.
// It is 0 where there is a slack.
func delivered(n *Network, voltage []complex128) []complex128 {
	tied := n.tied()
	current := make([]complex128, len(n.Buses))
	for i, branch := range n.Branches {
		from, to := n.Currents(i, voltage)
		current[tied.first(branch.From)] -= from
		current[tied.first(branch.To)] -= to
	}
	for _, slack := range n.Slacks {
		current[tied.first(slack.Bus)] = 0
	}
	return current
}

// gathered sums figures as delivered does.
func gathered(n *Network, figures []complex128) []complex128 {
	tied := n.tied()
	sums := make([]complex128, len(n.Buses))
	for bus, figure := range figures {
		sums[tied.first(bus)] += figure
	}
	for _, slack := range n.Slacks {
		sums[tied.first(slack.Bus)] = 0
	}
	return sums
}

func TestPowerBalancesAtEveryLoadThatConverges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := drawNetwork(t, 0.01)
		solver := testkit.Must(NewSolver(n))
		for scale := 1.0; scale < 1e4; scale *= 2 {
			power := n.Power(scale, 0)
			flow, err := solver.Solve(power)
			if err != nil && scale == 1 {
				t.Fatal(err)
			}
			if err != nil {
				return
			}
			want := gathered(n, power)
			for bus, current := range delivered(n, flow.Voltage) {
				got := flow.Voltage[bus] * cmplx.Conj(current) * BaseKVA
				if cmplx.Abs(got-want[bus]) > 1e-6*scale {
					t.Fatalf("at %v times the load bus %d gets %v kVA, want %v", scale, bus, got, want[bus])
				}
			}
		}
	})
}

func TestAResponseDrawsOneUnitAtItsBus(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := drawNetwork(t, 0.01)
		bus := rapid.IntRange(0, len(n.Buses)-1).Draw(t, "bus")
		// A response is a fall of voltage, so its currents are reversed.
		drawn := make([]complex128, len(n.Buses))
		drawn[bus] = -1
		got := delivered(n, testkit.Must(NewSolver(n)).Response(bus))
		if distance(got, gathered(n, drawn)) > 1e-9 {
			t.Fatalf("the currents are %v", got)
		}
	})
}
