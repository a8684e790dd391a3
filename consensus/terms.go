package consensus

import (
	"fmt"
	"math"
)

// Protocol is a way to agree on a plan.
type Protocol uint8

// The protocols. Their numbers are recorded on the chain.
const (
	Rounds Protocol = 1
	Turns  Protocol = 2
)

func (p Protocol) String() string { return map[Protocol]string{Rounds: "rounds", Turns: "turns"}[p] }

func (p Protocol) mostRounds(members int) int {
	const passesOverAll = 30
	if p == Turns {
		return 2 + passesOverAll*members
	}
	return mostRounds
}

// Terms are what everyone knows before the first round. Prices are per kWh, one
// for each slot of the horizon.
type Terms struct {
	Protocol                  Protocol
	Members                   int
	Hours                     float64
	Import, Export, Quadratic []float64
	Local                     float64
	// Shuffle seeds the order of turns. At 0 they follow the roster.
	Shuffle int64
	// Requests are limits on the total. Each kWh beyond them weighs at least Fine.
	Requests []Request
	Fine     float64

	floor, ceiling []float64 // nil with no requests; see Prepare
	squareFine     float64
}

// MostRounds is the number of rounds within which planning ends.
func (t *Terms) MostRounds() int {
	if t.needsBaseline() {
		return 2 * t.Protocol.mostRounds(t.Members)
	}
	return t.Protocol.mostRounds(t.Members)
}

// Slots is the length of the horizon.
func (t *Terms) Slots() int { return len(t.Import) }

// mul keeps the compiler from fusing a product with a sum, which some
// processors round differently. Coordinators must agree to the last bit.
func mul(a, b float64) float64 { return float64(a * b) }

func kilo(watts int64) float64 { return float64(watts) / 1000 }

// money is what the community and its members pay for a sum of plans.
func (t *Terms) money(sum Report) float64 {
	total := mul(t.Local, kilo(sum.Exports))
	for slot, w := range sum.Watts {
		total += t.slotCost(slot, kilo(w))
	}
	return mul(total, t.Hours) + mul(float64(sum.Own), moneyUnit)
}

// cost is what planning minimises.
func (t *Terms) cost(sum Report) float64 { return t.money(sum) + t.fines(sum.Watts) }

func (t *Terms) slotCost(slot int, kW float64) float64 {
	if kW > 0 {
		return mul(t.Import[slot]+mul(t.Quadratic[slot], kW), kW)
	}
	return mul(t.Export[slot], kW)
}

func (t *Terms) marginal(slot int, kW float64) float64 {
	if kW > 0 {
		return t.Import[slot] + mul(2*t.Quadratic[slot], kW)
	}
	return t.Export[slot]
}

// nearest is the grid power that minimises cost + ½·pull·(power − kW)².
func (t *Terms) nearest(slot int, kW, pull float64) float64 {
	free := t.nearestFree(slot, kW, pull)
	fined := func(limit, fine float64) float64 {
		stiffer := pull + mul(2, t.squareFine)
		return t.nearestFree(slot, (mul(pull, kW)+mul(2*t.squareFine, limit)-fine)/stiffer, stiffer)
	}
	switch floor, ceiling := t.aimed(slot); {
	case free > ceiling:
		return max(ceiling, fined(ceiling, t.Fine))
	case free < floor:
		return min(floor, fined(floor, -t.Fine))
	}
	return free
}

func (t *Terms) nearestFree(slot int, kW, pull float64) float64 {
	force := mul(pull, kW)
	return max(0, force-t.Import[slot])/(pull+mul(2, t.Quadratic[slot])) + min(0, force-t.Export[slot])/pull
}

// admissible clips a price to where the grid's side of the bound is finite.
func (t *Terms) admissible(price []float32) []float64 {
	clipped := make([]float64, len(price))
	for slot, p := range price {
		floor, ceiling := t.limits(slot)
		if clipped[slot] = float64(p); math.IsInf(floor, 0) {
			clipped[slot] = max(clipped[slot], t.Export[slot])
		}
		if t.Quadratic[slot] == 0 && math.IsInf(ceiling, 0) {
			clipped[slot] = min(clipped[slot], t.Import[slot])
		}
	}
	return clipped
}

// bound adds the grid's side to the members' cheapest plans at a price.
func (t *Terms) bound(price []float32, members int64) float64 {
	grid := 0.0
	for slot, p := range t.admissible(price) {
		grid += t.conjugate(slot, p)
	}
	return mul(float64(members), moneyUnit) - mul(grid, t.Hours)
}

// conjugate is the most of price·power − cost. That is concave, so it lies on a
// kink or where its slope is 0.
func (t *Terms) conjugate(slot int, price float64) float64 {
	floor, ceiling := t.limits(slot)
	candidates := []float64{0, floor, ceiling}
	for _, side := range [][2]float64{{t.Import[slot], t.Quadratic[slot]}, {t.Export[slot], 0}} {
		slope, square := price-side[0], side[1]
		candidates = append(candidates, slope/mul(2, square),
			(slope+t.Fine+mul(2*t.squareFine, floor))/mul(2, square+t.squareFine), (slope-t.Fine+mul(2*t.squareFine, ceiling))/mul(2, square+t.squareFine))
	}
	most := math.Inf(-1)
	for _, kW := range candidates {
		if math.Abs(kW) < math.Inf(1) {
			most = max(most, mul(price, kW)-t.slotCost(slot, kW)-t.fine(slot, kW))
		}
	}
	return most
}

// Watts rounds a profile to whole watts.
func Watts(kW []float64) []int64 {
	watts := make([]int64, len(kW))
	for slot, x := range kW {
		watts[slot] = int64(math.Round(1000 * x))
	}
	return watts
}

// Exports sums the exported part of a profile.
func Exports(watts []int64) (total int64) {
	for _, w := range watts {
		total += max(0, -w)
	}
	return total
}

// ParseProtocol finds a protocol by the name that users give it.
func ParseProtocol(name string) (Protocol, error) {
	for _, protocol := range []Protocol{Rounds, Turns} {
		if protocol.String() == name {
			return protocol, nil
		}
	}
	return 0, fmt.Errorf("the protocol must be rounds or turns, not %q", name)
}
