package pandapower

import (
	"math"
	"math/cmplx"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

// switchRXRatio is pandapower's resistance over reactance for a switch, whose row gives only their magnitude.
const switchRXRatio = 2

// The column et tells what a switch joins to its bus.
const (
	toBus          = "b"
	toLine         = "l"
	toTransformer  = "t"
	toThreeWinding = "t3"
)

var switchedKinds = map[string]network.Kind{toLine: network.Line, toTransformer: network.Transformer}

// openedBranch is the line or transformer that a switch parts from its bus, if it does.
func openedBranch(element row) (branchID, bool) {
	kind, ok := switchedKinds[element.text("et")]
	if !ok || element.flag("closed") {
		return branchID{}, false
	}
	return branchID{kind: kind, index: element.whole("element")}, true
}

func (r *reader) findOpenSwitches() {
	for _, element := range r.rows("switch") {
		switch element.text("et") {
		case toBus, toLine, toTransformer, toThreeWinding:
		default:
			element.reject("et", `"b", "l", "t" or "t3"`)
		}

		r.busAt(element, "bus") // Even a switch with no effect must be at a bus that exists.

		id, ok := openedBranch(element)
		if ok {
			r.openSwitches[id] = append(r.openSwitches[id], element)
		}
	}
}

// checkSwitchesAreUsed finds an open switch that no line or transformer has claimed.
func (r *reader) checkSwitchesAreUsed() {
	for _, element := range r.rows("switch") {
		id, ok := openedBranch(element)
		if ok && r.openSwitches[id] != nil {
			element.fail("element is %d, and the table %s has no such index", id.index, id.kind)
		}
	}
}

func (r *reader) readBusSwitches() {
	for _, element := range r.rows("switch") {
		if element.text("et") != toBus {
			continue
		}
		from := r.busAt(element, "bus")
		to := r.busAt(element, "element")
		if element.flag("closed") && from.isLive() && to.isLive() && from.index != to.index {
			r.joinBuses(element, from, to)
		}
	}
}

func (r *reader) joinBuses(element row, from, to bus) {
	checkSameLevel(element, from, to)
	ohm := element.numberOr("z_ohm", 0)
	if ohm < 0 {
		element.reject("z_ohm", "0 or more")
	}
	if ohm < smallestValue {
		r.Network.Ties = append(r.Network.Ties, network.Tie{From: from.position, To: to.position})
		return
	}

	r.Network.Branches = append(r.Network.Branches, network.Branch{
		Kind:      network.Switch,
		Index:     element.index,
		Name:      element.name(),
		From:      from.position,
		To:        to.position,
		Impedance: cmplx.Rect(ohm/from.baseOhm(), math.Atan2(1, switchRXRatio)),
		Ratio:     1,
	})
}
