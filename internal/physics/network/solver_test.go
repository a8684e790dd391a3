package network

import (
	"errors"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// testImpedance is about 300 m of street cable.
const testImpedance = 0.4 + 0.15i

func plainLine(from, to int, impedance complex128) Branch {
	return Branch{From: from, To: to, Impedance: impedance, Ratio: 1, RatedFrom: 0.2, RatedTo: 0.2}
}

// fedAtFirstBus is a network with a slack of 1 pu at bus 0.
func fedAtFirstBus(buses int, branches ...Branch) *Network {
	n := &Network{Branches: branches, Slacks: []Slack{{Bus: 0, Voltage: 1}}}
	for index := range buses {
		n.Buses = append(n.Buses, Bus{Index: index, KV: 0.4})
	}
	return n
}

func solve(n *Network, power ...complex128) *Flow {
	return testkit.Must(testkit.Must(NewSolver(n)).Solve(power))
}

func nearPhasor(t testing.TB, what string, got, want complex128, tolerance float64) {
	t.Helper()
	testkit.AllNear(t, what, []float64{real(got), imag(got)}, []float64{real(want), imag(want)}, tolerance)
}

// twoBusVoltage is the high solution for one load behind one impedance, from a source of 1 pu.
func twoBusVoltage(impedance, kVA complex128) complex128 {
	w := cmplx.Conj(impedance) * kVA / BaseKVA
	return complex(0.5+math.Sqrt(0.25-real(w)-imag(w)*imag(w)), imag(w))
}

// noseKVA is the most power in a direction that gets through an impedance, from a source of 1 pu.
func noseKVA(impedance, direction complex128) complex128 {
	w := cmplx.Conj(impedance) * direction
	return direction * complex(BaseKVA/(2*(cmplx.Abs(w)+real(w))), 0)
}

func TestTwoBusesUpToTheNose(t *testing.T) {
	solver := testkit.Must(NewSolver(fedAtFirstBus(2, plainLine(0, 1, testImpedance))))
	// At 180° the export lifts the voltage to 2.9 pu. Just beyond, straight against the impedance, there is no nose.
	for degrees := -135.0; degrees <= 180; degrees += 15 {
		nose := noseKVA(testImpedance, cmplx.Rect(1, degrees*math.Pi/180))
		for _, share := range []float64{0, 0.01, 0.5, 0.9, 0.99, 0.999999} {
			power := times(nose, share)
			flow, err := solver.Solve([]complex128{0, power})
			if err != nil {
				t.Errorf("%v of the nose at %v°: %v", share, degrees, err)
				continue
			}
			nearPhasor(t, "the voltage", flow.Voltage[1], twoBusVoltage(testImpedance, power), 2e-9)
		}
		for _, share := range []float64{1.000001, 2, 1e6, 1e300, math.Inf(1), math.NaN()} {
			_, err := solver.Solve([]complex128{0, times(nose, share)})
			if !errors.Is(err, ErrNoConvergence) {
				t.Errorf("%v of the nose at %v° gives %v", share, degrees, err)
			}
		}
	}
}

func TestFiguresOfABranch(t *testing.T) {
	const power = 80 + 20i
	line := plainLine(0, 1, testImpedance)
	line.RatedTo = 0.1
	flow := solve(fedAtFirstBus(2, line), 0, power)

	pu := cmplx.Abs(twoBusVoltage(testImpedance, power))
	current := cmplx.Abs(power) / BaseKVA / pu
	loss := current * current * real(testImpedance) * BaseKVA
	testkit.Near(t, "the loading", flow.LoadingPercent(0), 100*current/0.1, 1e-6)
	testkit.Near(t, "the loss", flow.LossKW(0), loss, 1e-6)
	testkit.Near(t, "the power", flow.FromKW(0), real(power)+loss, 1e-6)
	want := Extremes{
		MinPU: magnitude(flow.Voltage[1]), MinBus: 1, MaxPU: 1,
		LinePercent: flow.LoadingPercent(0), Transformer: -1, LossKW: flow.LossKW(0),
	}
	if flow.Extremes() != want {
		t.Errorf("the extremes are %+v, want %+v", flow.Extremes(), want)
	}
}

func TestTapAndPhaseShift(t *testing.T) {
	const power, tap = 300 + 100i, 1.05
	transformer := plainLine(0, 1, testImpedance)
	transformer.Ratio = tap * dyn5Shift
	flow := solve(fedAtFirstBus(2, transformer), 0, power)
	nearPhasor(t, "the voltage", flow.Voltage[1], twoBusVoltage(testImpedance, power*tap*tap)/transformer.Ratio, 1e-9)
	testkit.Near(t, "the power delivered", flow.FromKW(0)-flow.LossKW(0), real(power), 1e-5)
}

func TestTiesInALoopMakeOneNode(t *testing.T) {
	n := fedAtFirstBus(5, plainLine(4, 1, testImpedance), plainLine(1, 3, testImpedance))
	n.Ties = []Tie{{3, 2}, {2, 1}, {1, 3}, {2, 2}, {4, 0}}
	flow := solve(n, 0, 10, 20, 30, 500)
	for bus := 1; bus <= 3; bus++ {
		nearPhasor(t, "the voltage", flow.Voltage[bus], twoBusVoltage(testImpedance, 60), 1e-9)
	}
	testkit.Near(t, "the loading of the bridged line", flow.LoadingPercent(1), 0, 0)
}

func TestAnOpenEndIsLikeABusOfItsOwn(t *testing.T) {
	spur := Branch{From: 1, To: 2, Impedance: testImpedance, ShuntFrom: 0.01i, ShuntTo: 0.03 + 0.02i, Ratio: 1.1i}
	for _, openFrom := range []bool{false, true} {
		open := spur
		open.To, open.OpenTo = 0, true
		if openFrom {
			spur.From, spur.To = 2, 1
			open = spur
			open.From, open.OpenFrom = 0, true
		}
		want := solve(fedAtFirstBus(3, plainLine(0, 1, testImpedance), spur), 0, 50, 0)
		got := solve(fedAtFirstBus(2, plainLine(0, 1, testImpedance), open), 0, 50)
		nearPhasor(t, "the voltage", got.Voltage[1], want.Voltage[1], 1e-9)
		testkit.Near(t, "the power", got.FromKW(1), want.FromKW(1), 1e-6)
		testkit.Near(t, "the loss", got.LossKW(1), want.LossKW(1), 1e-6)
	}
}

func TestSolverNamesWhatIsWrong(t *testing.T) {
	for want, spoil := range map[string]func(n *Network){
		"no slack":                     func(n *Network) { n.Slacks = nil },
		"bus 7 (barn) is on an island": func(n *Network) { n.Branches[0].OpenTo = true },
		"two slacks hold bus 0":        func(n *Network) { n.Slacks = append(n.Slacks, Slack{Voltage: 1.02}) },
		"line 0: its impedance":        func(n *Network) { n.Branches[0].Impedance = 0 },
		"line 0: its ratio":            func(n *Network) { n.Branches[0].Ratio = cmplx.NaN() },
		"line 0: it ends at a bus":     func(n *Network) { n.Branches[0].To = 2 },
		"impedances cancel": func(n *Network) {
			n.Branches = append(n.Branches, plainLine(0, 1, -testImpedance))
		},
	} {
		n := fedAtFirstBus(2, plainLine(0, 1, testImpedance))
		n.Buses[1] = Bus{Index: 7, Name: "barn"}
		spoil(n)
		_, err := NewSolver(n)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
