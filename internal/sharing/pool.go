// Package sharing shares the members' exports out among them by keys, slot by slot, as the grid operators of European
// energy communities do. Each member keeps its own supplier for the rest. docs/sharing.md gives the rules.
//
// A [Pool] works out who gets and who gives how much in one slot. [Prices.Charge] turns a member's part into money.
package sharing

import "gonum.org/v1/gonum/floats"

// Rule says how a slot's exports are shared out. Its value is its name in a scenario.
type Rule string

// The rules. All but ProRata go by keys, and never give a member its own export.
const (
	// ProRata shares the sum of the exports in proportion to the imports.
	ProRata Rule = "pro_rata"
	// Fixed offers each member its key's share of every other member's export.
	Fixed Rule = "fixed"
	// Relative is Fixed, with each producer's own key spread over the others by their keys.
	Relative Rule = "relative"
	// Repeated is Relative, with what is left offered again until nobody can take more.
	Repeated Rule = "repeated"
)

// Rules lists the names of all rules.
var Rules = []string{string(ProRata), string(Fixed), string(Relative), string(Repeated)}

// negligibleKW is what rounding leaves of nothing. It is far under the watt that meters count.
const negligibleKW = 1e-9

// Flow is one member's power in a slot. No part is negative.
type Flow struct {
	ImportKW float64
	ExportKW float64
	// ReceivedKW is the part of the import that came from members. GivenKW is that of the export that went to them.
	ReceivedKW float64
	GivenKW    float64
}

// Metered is the flow at a meter with a net power, and with twoWayKW that goes both in and out within the slot.
func Metered(netKW, twoWayKW float64) Flow {
	return Flow{ImportKW: max(0, netKW) + twoWayKW, ExportKW: max(0, -netKW) + twoWayKW}
}

// needKW is what the member can still take.
func (f Flow) needKW() float64 {
	return max(0, f.ImportKW-f.ReceivedKW)
}

// spareKW is what it can still give.
func (f Flow) spareKW() float64 {
	return max(0, f.ExportKW-f.GivenKW)
}

// Pool shares out one slot after another. It is not safe for concurrent use.
type Pool struct {
	// Flows has one for each member. The caller sets the imports and exports, and Share sets the rest.
	Flows []Flow

	rule Rule
	keys []float64
	// These two are workspace for a round.
	roundKeys []float64
	parts     []roundPart
}

// NewPool takes a key for each member. The keys must not be negative, nor add up to more than 1.
func NewPool(rule Rule, keys []float64) *Pool {
	return &Pool{
		Flows:     make([]Flow, len(keys)),
		rule:      rule,
		keys:      keys,
		roundKeys: make([]float64, len(keys)),
		parts:     make([]roundPart, len(keys)),
	}
}

// Share works out what each member receives and gives.
func (p *Pool) Share() {
	var total Flow
	traders := 0
	for i := range p.Flows {
		flow := &p.Flows[i]
		flow.ReceivedKW = 0
		flow.GivenKW = 0
		total.ImportKW += flow.ImportKW
		total.ExportKW += flow.ExportKW
		if flow.ImportKW > 0 || flow.ExportKW > 0 {
			traders++
		}
	}
	// Sharing takes one member that exports, and another that imports.
	if total.ImportKW == 0 || total.ExportKW == 0 || traders == 1 {
		return
	}

	switch p.rule {
	case ProRata:
		p.shareProRata(total)
	case Fixed, Relative:
		p.offer(p.keys)
	case Repeated:
		p.offer(p.keys)
		p.offerWhatIsLeft()
	}
}

func (p *Pool) shareProRata(total Flow) {
	sharedKW := min(total.ImportKW, total.ExportKW)
	for i := range p.Flows {
		flow := &p.Flows[i]
		flow.ReceivedKW = flow.ImportKW * (sharedKW / total.ImportKW)
		flow.GivenKW = flow.ExportKW * (sharedKW / total.ExportKW)
	}
}

// offerWhatIsLeft makes further rounds among the members that can take more. A round either fills one of them or
// leaves nothing to offer, so there is at most one for each member.
func (p *Pool) offerWhatIsLeft() {
	for range p.Flows {
		for i, flow := range p.Flows {
			p.roundKeys[i] = 0
			if flow.needKW() > negligibleKW {
				p.roundKeys[i] = p.keys[i]
			}
		}

		sum := floats.Sum(p.roundKeys)
		if sum == 0 {
			return
		}
		for i := range p.roundKeys {
			p.roundKeys[i] /= sum
		}
		if p.offer(p.roundKeys) <= negligibleKW {
			return
		}
	}
}
