package report

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// sunnyStreet has a roof of 4 kW behind the bakery, which exports nothing while that costs money.
var sunnyStreet = strings.Replace(bakery, "export_per_kwh: 0.05", "export_per_kwh: -0.05", 1) + `
  - name: <b>barn</b>
    devices: [{name: roof, type: generator, curtailable: true, power_kw: 4}]
network: {}
`

func TestANetworkBringsItsSections(t *testing.T) {
	r := plan(t, sunnyStreet)
	page := runPage(r, "street.yaml")
	wantSections(t, page, "As planned", "Pick a member", "Network", "Voltage and loading", "Who is curtailed",
		"Targets that the plan misses")

	// Alone the barn sells nothing. Together it covers the bakery's 48 kWh.
	want := []string{
		"<b>barn</b>", "bus 3 (feeder 1 home 2)", "50",
		"0.0 kWh, 0%", "96.0 kWh, 100%", "96.0 kWh, 100%", "48.0 kWh, 50%",
	}
	got := page.Sections[4].Table[1]
	if !slices.Equal(got, want) {
		t.Errorf("the curtailment is %q, want %q", got, want)
	}

	var html strings.Builder
	testkit.OK(page.Render(&html))
	tooltips := strings.Count(html.String(), "<title>&lt;b&gt;barn&lt;/b&gt;\nbus 3 (feeder 1 home 2): ")
	if tooltips != 8 || strings.Contains(html.String(), "<b>barn") {
		t.Errorf("the barn has %d escaped tooltips, want one in each of 8 maps, and no raw name", tooltips)
	}
}

func TestANetworkThatNeverConvergesIsStillReported(t *testing.T) {
	r := plan(t, strings.Replace(bakery, "{daily: [1, 3]}", "900", 1)+"network: {street: {transformer_kva: 10}}")

	var html strings.Builder
	testkit.OK(runPage(r, "weak.yaml").RenderContent(&html))
	// Packed data can spell anything.
	text := regexp.MustCompile(`[\w-]{100,}`).ReplaceAllString(html.String(), "")
	if !strings.Contains(text, "does not converge in 24 of 24 slots") || strings.Contains(text, "NaN") {
		t.Error("the page does not tell of the slots with no flow, or has a NaN")
	}
}

// treeOf makes a network in which each bus is fed from the given one. Bus 0 is the external grid.
func treeOf(feeders ...int) (*network.Area, results.Tree) {
	n := &network.Network{Buses: make([]network.Bus, 1+len(feeders))}
	tree := results.Tree{Ways: []results.Way{{Branch: results.NoBranch}}, Order: []int{0}}
	for i, from := range feeders {
		n.Branches = append(n.Branches, network.Branch{From: from, To: i + 1})
		tree.Ways = append(tree.Ways, results.Way{From: from, Branch: i})
		tree.Order = append(tree.Order, i+1)
	}
	return &network.Area{Network: n}, tree
}

type cell struct{ column, row int }

func wantCells(t *testing.T, l *layout, want map[int]cell) {
	t.Helper()
	got := map[int]cell{}
	for _, s := range l.spots {
		got[s.bus] = cell{s.column, s.row}
	}
	if !maps.Equal(got, want) {
		t.Errorf("the buses are at %v, want %v", got, want)
	}
}

func TestSideBranchesShareRowsAndDoNotCross(t *testing.T) {
	// 0 ─ 1 ─ 2 ─ 3 ─ 4, with 5 off 2, 6 off 3, and 7 ─ 8 off 1. A further line closes a loop.
	area, tree := treeOf(0, 1, 2, 3, 2, 3, 1, 7)
	area.Network.Branches = append(area.Network.Branches, network.Branch{From: 8, To: 6})

	l := newLayout(area, tree)
	wantCells(t, l, map[int]cell{
		0: {0, 0}, 1: {1, 0}, 2: {2, 0}, 3: {3, 0}, 4: {4, 0}, 5: {3, 1}, 6: {4, 1}, 7: {2, 2}, 8: {3, 2},
	})
	if !slices.Equal(l.loops, []int{8}) {
		t.Errorf("the loops are %v, want the last line", l.loops)
	}
}

func TestALongCableKeepsOnlyItsEndsAndMembers(t *testing.T) {
	feeders := make([]int, 200)
	for bus := range feeders {
		feeders[bus] = bus
	}
	area, tree := treeOf(feeders...)
	area.Seats = []network.Seat{{Bus: 70}}

	l := newLayout(area, tree)
	wantCells(t, l, map[int]cell{0: {0, 0}, 70: {1, 0}, 200: {2, 0}})
	if len(l.spots[2].branches) != 130 {
		t.Errorf("the last stretch has %d lines, want 130", len(l.spots[2].branches))
	}
}

func TestAVoltageOnItsLimitIsNotColouredAsBeyondIt(t *testing.T) {
	scale := voltageScale(&network.Area{
		Network: &network.Network{Slacks: []network.Slack{{Voltage: 1}}},
		Limits:  network.Limits{MinPU: 0.97, MaxPU: 1.06},
	})
	for pu, class := range map[float64]int{0.9699: 0, 0.97: 1, 0.985: 2, 1: 3, 1.03: 4, 1.06: 5, 1.0601: 6} {
		if scale.Colour(pu) != scale.Colours[class] {
			t.Errorf("%v pu is not in class %d", pu, class)
		}
	}
}
