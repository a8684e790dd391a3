package network

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// seatedOn puts a member in the place of each of a network's loads.
func seatedOn(n *Network, limits Limits) *Area {
	area := &Area{Network: n, Limits: limits}
	for i, load := range n.Loads {
		area.Seats = append(area.Seats, Seat{Member: fmt.Sprint("home", i), Bus: load.Bus})
	}
	return area
}

func extremesAt(area *Area, kW []float64) Extremes {
	power := area.Background(0)
	for i, seat := range area.Seats {
		power[seat.Bus] += complex(kW[i], 0)
	}
	return solve(area.Network, power...).Extremes()
}

// roomAt is how far the power at one point can rise, or with a direction of −1 fall, by the nearest gauge.
func roomAt(g *Gauges, kW []float64, point int, direction float64) float64 {
	nearestKW := math.Inf(1)
	for gauge, room := range g.Rooms(0, kW) {
		weight := direction * g.Weights(gauge)[point]
		switch {
		case weight > 0:
			nearestKW = min(nearestKW, room.UpKW/weight)
		case weight < 0:
			nearestKW = min(nearestKW, -room.DownKW/weight)
		}
	}
	return nearestKW
}

func TestRoomsLeadToTheLimits(t *testing.T) {
	const far = 5
	lowest := func(e Extremes) float64 { return e.MinPU }
	highest := func(e Extremes) float64 { return e.MaxPU }
	loading := func(e Extremes) float64 { return max(e.LinePercent, e.TransformerPercent) }
	cases := []struct {
		limits    Limits
		direction float64
		read      func(Extremes) float64
		want      float64
	}{
		{Limits{MinPU: 0.95, MaxPU: 2, LoadingPercent: 1000}, 1, lowest, 0.95},
		{Limits{MinPU: 0.1, MaxPU: 1.03, LoadingPercent: 1000}, -1, highest, 1.03},
		{Limits{MinPU: 0.1, MaxPU: 2, LoadingPercent: 60}, 1, loading, 60},
		{Limits{MinPU: 0.1, MaxPU: 2, LoadingPercent: 60}, -1, loading, 60},
	}

	for _, c := range cases {
		for name, n := range map[string]*Network{"radial": Street(6, DefaultStreet()), "meshed": ringOfSix()} {
			area := seatedOn(n, c.limits)
			gauges := testkit.Must(NewGauges(area))
			kW := []float64{1, 2, 3, 0, 1, 0}

			firstKW := roomAt(gauges, kW, far, c.direction)
			for range 30 {
				kW[far] += c.direction * roomAt(gauges, kW, far, c.direction)
			}
			what := fmt.Sprintf("%s, %+v", name, c.limits)
			testkit.Near(t, what, c.read(extremesAt(area, kW)), c.want, 1e-5*c.want)
			testkit.Near(t, what+": the first step over the whole way", firstKW/math.Abs(kW[far]), 1, 0.25)
		}
	}
}

func TestAllMembersCanUseTheirSharesAtOnce(t *testing.T) {
	// At 0.96 pu the transformer is beyond its rating, where the weights are furthest off.
	area := seatedOn(Street(6, DefaultStreet()), Limits{MinPU: 0.96, MaxPU: 2, LoadingPercent: 1000})
	gauges := testkit.Must(NewGauges(area))

	shareKW := math.Inf(1)
	for _, share := range gauges.Shares(0, make([]float64, 6)) {
		shareKW = min(shareKW, share.UpKW)
	}
	lowestPU := extremesAt(area, slices.Repeat([]float64{shareKW}, 6)).MinPU
	if lowestPU < 0.96 || lowestPU > 0.961 {
		t.Errorf("with %v kW each, the voltage is %v, want just over 0.96", shareKW, lowestPU)
	}
}

// ringOfSix joins the far ends of two feeders.
func ringOfSix() *Network {
	n := Street(6, StreetSpec{Feeders: 2})
	joint := n.Branches[len(n.Branches)-1]
	joint.From = joint.To - 1
	n.Branches = append(n.Branches, joint)
	return n
}

func TestWeightsOfOneFeeder(t *testing.T) {
	// Two homes lie behind 0.01 and 0.04 pu of resistance.
	n := fedAtFirstBus(3, plainLine(0, 1, 0.01), plainLine(1, 2, 0.03))
	n.Loads = []Injection{{Bus: 1}, {Bus: 2}}
	gauges := testkit.Must(NewGauges(seatedOn(n, Limits{MinPU: 0.9, MaxPU: 1.1, LoadingPercent: 100})))

	// The slack has no gauge, as nobody moves it.
	testkit.AllNear(t, "the near bus's weights", gauges.Weights(0), []float64{0.25, 0.25}, 1e-12)
	testkit.AllNear(t, "the far bus's weights", gauges.Weights(1), []float64{0.25, 1}, 1e-12)
	testkit.Near(t, "the feeder's span", gauges.SpanKW(gauges.Zone(1)), (1-0.9*0.9)/(2*0.04)*BaseKVA, 1e-6)
}

func TestEachFeederHasAZoneOfVoltagesAndOneOfCurrents(t *testing.T) {
	limits := Limits{MinPU: 0.9, MaxPU: 1.1, LoadingPercent: 100}
	// The busbar and the transformer are two more. A joint makes one feeder of two.
	for want, n := range map[int]*Network{6: Street(6, StreetSpec{Feeders: 2}), 4: ringOfSix()} {
		zones := testkit.Must(NewGauges(seatedOn(n, limits))).Zones()
		if zones != want {
			t.Errorf("the network has %d zones, want %d", zones, want)
		}
	}
}

func TestAPowerWithNoFlowStillHasRooms(t *testing.T) {
	area := seatedOn(Street(2, DefaultStreet()), Limits{MinPU: 0.9, MaxPU: 1.1, LoadingPercent: 100})
	gauges := testkit.Must(NewGauges(area))

	worstKW := 0.0
	for _, room := range gauges.Rooms(0, []float64{0, 1e5}) {
		worstKW = max(worstKW, room.ExcessKW())
	}
	testkit.Near(t, "the excess", worstKW, 1e5, 1e3)
}

func TestALimitThatTheIdleNetworkPassesIsNotTheMembersFault(t *testing.T) {
	n := Street(2, DefaultStreet())
	n.Slacks[0].Voltage = 1.05
	gauges := testkit.Must(NewGauges(seatedOn(n, Limits{MinPU: 0.9, MaxPU: 1.03, LoadingPercent: 100})))

	isPassed := func(room Room) bool { return room.ExcessKW() > 1e-6 }
	if slices.ContainsFunc(gauges.Rooms(0, []float64{0, 0}), isPassed) {
		t.Error("members who draw nothing are over a limit")
	}
	if !slices.ContainsFunc(gauges.Rooms(0, []float64{0, -1}), isPassed) {
		t.Error("a member may raise a voltage that is too high already")
	}
}

func TestOtherLoadsTakeRoom(t *testing.T) {
	limits := Limits{MinPU: 0.95, MaxPU: 1.1, LoadingPercent: 100}
	shared := seatedOn(Street(2, DefaultStreet()), limits)
	shared.LoadScale = []float64{0, 5}
	alone := testkit.Must(NewGauges(seatedOn(Street(2, DefaultStreet()), limits)))

	got := testkit.Must(NewGauges(shared.Window(1, 2))).Rooms(0, []float64{0, 0})
	want := alone.Rooms(0, []float64{5 * homeKW, 5 * homeKW})
	if !slices.Equal(got, want) {
		t.Errorf("beside other loads the rooms are %v, and with members in their places %v", got, want)
	}
}

func encodedArea() []byte {
	area := seatedOn(ringOfSix(), Limits{MinPU: 0.9, MaxPU: 1.1, LoadingPercent: 80})
	area.LoadScale = []float64{0.5, 1}
	return area.Reduced().AppendBinary(nil)
}

func TestAnAreaSurvivesItsEncoding(t *testing.T) {
	area := seatedOn(ringOfSix(), Limits{MinPU: 0.9, MaxPU: 1.1, LoadingPercent: 80})
	area.LoadScale = []float64{0.5, 1}
	area = area.Reduced()

	decoded, rest, err := DecodeArea(append(area.AppendBinary(nil), 7), 2)
	if err != nil || !bytes.Equal(rest, []byte{7}) {
		t.Fatalf("got the error %v and the rest %v", err, rest)
	}
	kW := []float64{1, -2, 3, 4, 5, 6}
	got := testkit.Must(NewGauges(decoded)).Rooms(1, kW)
	want := testkit.Must(NewGauges(area)).Rooms(1, kW)
	if !slices.Equal(got, want) || !reflect.DeepEqual(decoded.Seats, area.Seats) {
		t.Errorf("the decoded area has the rooms %v and the seats %v, want %v and %v",
			got, decoded.Seats, want, area.Seats)
	}
}

func FuzzDecodeArea(f *testing.F) {
	data := encodedArea()
	f.Add(data)
	f.Add(data[:len(data)-1])
	f.Fuzz(func(t *testing.T, data []byte) {
		area, rest, err := DecodeArea(data, 2)
		if err != nil {
			return
		}
		if !bytes.Equal(append(area.AppendBinary(nil), rest...), data) {
			t.Errorf("%x is read as an area whose encoding differs", data)
		}
		gauges, err := NewGauges(area)
		if err == nil {
			gauges.Rooms(1, slices.Repeat([]float64{3}, len(gauges.Members())))
		}
	})
}
