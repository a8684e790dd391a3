package consensus

import "math"

// Protocol is a way to agree on a plan.
type Protocol uint8

// The protocols. Their numbers are recorded on the chain.
const (
	Rounds Protocol = 1
	Turns  Protocol = 2
)

func (p Protocol) String() string { return map[Protocol]string{Rounds: "rounds", Turns: "turns"}[p] }

// MostRounds is the number of rounds within which a protocol ends.
func (p Protocol) MostRounds(members int) int {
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
}

// Slots is the length of the horizon.
func (t *Terms) Slots() int { return len(t.Import) }

// mul keeps the compiler from fusing a product with a sum, which some
// processors round differently. Coordinators must agree to the last bit.
func mul(a, b float64) float64 { return float64(a * b) }

func kilo(watts int64) float64 { return float64(watts) / 1000 }

// Cost is what the community pays for a total profile, given the sum of its
// members' exports over all slots.
func (t *Terms) Cost(watts []int64, exportWatts int64) float64 {
	total := mul(t.Local, kilo(exportWatts))
	for slot, w := range watts {
		total += t.slotCost(slot, kilo(w))
	}
	return mul(total, t.Hours)
}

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
	force := mul(pull, kW)
	return max(0, force-t.Import[slot])/(pull+mul(2, t.Quadratic[slot])) + min(0, force-t.Export[slot])/pull
}

// admissible clips a price to where the grid's side of the bound is finite.
func (t *Terms) admissible(price []float32) []float64 {
	clipped := make([]float64, len(price))
	for slot, p := range price {
		clipped[slot] = max(float64(p), t.Export[slot])
		if t.Quadratic[slot] == 0 {
			clipped[slot] = min(clipped[slot], t.Import[slot])
		}
	}
	return clipped
}

// bound adds the grid's side to the members' cheapest plans at a price.
func (t *Terms) bound(price []float32, members int64) float64 {
	grid := 0.0
	for slot, p := range t.admissible(price) {
		if over := p - t.Import[slot]; over > 0 {
			grid += mul(over, over) / (4 * t.Quadratic[slot])
		}
	}
	return mul(float64(members), boundUnit) - mul(grid, t.Hours)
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
