package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
)

// turns is the thesis's algorithm 4: members respond one after another, until
// all have passed in a row. A turn's report holds the member's change of plan.
type turns struct {
	*Coordinator
	order         []int
	taken, passes int
}

func (t *Terms) order() []int {
	order := random.New(t.Shuffle, "turns").Perm(t.Members)
	if t.Shuffle == 0 {
		slices.Sort(order)
	}
	return order
}

func (t *turns) next(sum Report) (Report, Signal) {
	switch t.signal.Stage {
	case Begin:
		t.best.Add(sum)
	case Turn:
		t.taken++
		if t.passes++; sum.Moved > 0 {
			t.passes = 1
			t.best.Add(Report{Watts: sum.Watts, Exports: sum.Exports, Own: sum.Own})
		}
	default:
		return t.best, Signal{Stage: Done}
	}
	t.cost = t.terms.cost(t.best)
	if t.passes < len(t.order) && t.taken+2 < Turns.mostRounds(len(t.order)) {
		return t.best, Signal{Stage: Turn, Step: t.order[t.taken%len(t.order)], total: slices.Clone(t.best.Watts)}
	}
	return t.best, Signal{Stage: Certify, Bound: true, Price: t.lastPrice()}
}

// lastPrice is the marginal price. Where the total sits on the kink between
// import and export, it carries on the price of the slot before.
func (t *turns) lastPrice() []float32 {
	price := make([]float32, t.terms.Slots())
	carried := t.terms.Import[0]
	for slot, w := range t.best.Watts {
		if max(w, -w) > int64(t.terms.Members) {
			carried = t.terms.marginal(slot, kilo(w))
		}
		price[slot] = float32(min(max(carried, t.terms.Export[slot]), t.terms.marginal(slot, kilo(max(w, 1)))))
		if floor, _ := t.terms.limits(slot); t.terms.beyond(slot, kilo(w)) > 0 {
			price[slot] += float32(math.Copysign(t.terms.Fine+mul(2*t.terms.squareFine, t.terms.beyond(slot, kilo(w))), kilo(w)-floor))
		}
	}
	return price
}
