package network

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// ringStreet has one element of every kind.
func ringStreet() *Network {
	n := Street(6, StreetSpec{Feeders: 2})
	n.Branches = append(n.Branches, plainLine(6, 7, testImpedance), plainLine(2, 5, testImpedance))
	n.Branches[len(n.Branches)-1].OpenTo = true
	n.Ties = []Tie{{From: 3, To: 5}}
	n.Generators = []Injection{{Index: -1, Bus: 4, Power: 5 + 1i}}
	return n
}

func TestDecodeGivesBackTheNetworkAndTheRest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := drawNetwork(t, 0.01)
		n.Generators = n.Loads[:1]
		got, rest, err := Decode(append(n.AppendBinary(nil), "rest"...))
		if err != nil || string(rest) != "rest" || !reflect.DeepEqual(got, n) {
			t.Fatalf("got %+v, %q and %v", got, rest, err)
		}
	})
}

func TestDecodeRefusesWhatIsMalformed(t *testing.T) {
	spoilt := func(spoil func(n *Network)) []byte {
		n := ringStreet()
		spoil(n)
		return n.AppendBinary(nil)
	}
	for want, data := range map[string][]byte{
		"its version is 2":      {2},
		"at most 32768":         binary.AppendUvarint([]byte{encodingVersion}, 1<<40),
		"more than 64 bits":     bytes.Repeat([]byte{0xff}, 11),
		"has 3 where at most 2": {encodingVersion, 1, 0, 3},
		"no slack":              spoilt(func(n *Network) { n.Slacks = nil }),
		"a slack is at":         spoilt(func(n *Network) { n.Slacks[0].Bus = 8 }),
		"voltage of the slack":  spoilt(func(n *Network) { n.Slacks[0].Voltage = 0 }),
		"a tie ends":            spoilt(func(n *Network) { n.Ties[0].To = 8 }),
		"generator -1 is at":    spoilt(func(n *Network) { n.Generators[0].Bus = 8 }),
		"NaN":                   spoilt(func(n *Network) { n.Buses[0].KV = math.NaN() }),
		"Inf":                   spoilt(func(n *Network) { n.Loads[0].Power = cmplx.Inf() }),
		"its kind":              spoilt(func(n *Network) { n.Branches[0].Kind = 3 }),
		"its impedance":         spoilt(func(n *Network) { n.Branches[0].Impedance = 0 }),
		"its ratio":             spoilt(func(n *Network) { n.Branches[0].Ratio = 0 }),
		"its rating":            spoilt(func(n *Network) { n.Branches[0].RatedTo = -1 }),
	} {
		_, _, err := Decode(data)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	whole := ringStreet().AppendBinary(nil)
	for size := range whole {
		if _, _, err := Decode(whole[:size]); err == nil {
			t.Errorf("the first %d bytes pass for a network", size)
		}
	}
}

func TestANetworkHasOnlyOneEncoding(t *testing.T) {
	n := fedAtFirstBus(2, plainLine(0, 1, 1))
	n.Buses[0].KV = 1
	data := n.AppendBinary(nil)
	// The version, the number of buses and the first one's index come before its voltage.
	const voltageAt = 3

	for fault, padded := range map[string][]byte{
		"a padded number":   slices.Concat([]byte{encodingVersion | 0x80, 0}, data[1:]),
		"a repeated figure": slices.Concat(data[:voltageAt], appendFloats([]byte{newFigure}, 1), data[voltageAt+1:]),
	} {
		if _, _, err := Decode(padded); !errors.Is(err, errPadded) {
			t.Errorf("%s: got %v, want %v", fault, err, errPadded)
		}
	}
}

func TestSolverRefusesADenseNetwork(t *testing.T) {
	n := fedAtFirstBus(200)
	for to := range n.Buses {
		for from := range to {
			n.Branches = append(n.Branches, plainLine(from, to, testImpedance))
		}
	}
	_, err := NewSolver(n)
	if err == nil || !strings.Contains(err.Error(), "too many meshes") {
		t.Errorf("got %v", err)
	}
}

// Members on other processors and other releases must get these very bits, or their rounds part ways.
func TestTheBitsStayTheSame(t *testing.T) {
	const want = "7e39be1493dc48f2"
	n := ringStreet()
	n.Loads = n.Loads[3:]
	reduced, _ := n.Reduce(nil)
	solver := testkit.Must(NewSolver(reduced))
	text := fmt.Sprintf("%v %v", reduced.AppendBinary(nil), solver.Response(2))
	// The higher load needs Newton's method.
	for _, scale := range []float64{1, 105} {
		flow := testkit.Must(solver.Solve(reduced.Power(scale, 1)))
		text += fmt.Sprint(flow.Voltage, flow.Extremes())
	}
	got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(text)))
	if got != want {
		t.Errorf("the hash is %s, want %s", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(ringStreet().AppendBinary(nil))
	f.Add(fedAtFirstBus(2, plainLine(0, 1, 1)).AppendBinary(nil))
	f.Fuzz(func(t *testing.T, data []byte) {
		n, rest, err := Decode(data)
		if err != nil {
			return
		}
		if !bytes.Equal(append(n.AppendBinary(nil), rest...), data) {
			t.Fatalf("%x is read as %+v, whose encoding differs", data, n)
		}
		reduced, _ := n.Reduce(nil)
		checkFinite(t, n)
		checkFinite(t, reduced)
	})
}

// checkFinite accepts an error, but no figure that is not a number.
func checkFinite(t *testing.T, n *Network) {
	solver, err := NewSolver(n)
	if err != nil {
		return
	}
	text := fmt.Sprint(solver.Response(len(n.Buses) - 1))
	flow, err := solver.Solve(n.Power(1, 1))
	if err == nil {
		text += fmt.Sprint(flow.Voltage, flow.Extremes())
	}
	if strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Fatal(text)
	}
}
