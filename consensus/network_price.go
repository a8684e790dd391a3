package consensus

import (
	"math"
)

// With a network, member i meets the price λ + Σₖ aₖᵢ·μₖ, where μₖ is the price of the limit k and aₖᵢ
// the member's weight in it. Nothing else changes for the member. The coordinator's step in price.go
// then finds all of a slot's prices together, because each moves the others' sums:
//
//	Z  = X  − (W·Δλ  + Σₖ hₖ·Δμₖ)/σ        hₖ  = Σᵢ wᵢ·aₖᵢ
//	Zₖ = Xₖ − (hₖ·Δλ + Σₗ Gₖₗ·Δμₗ)/σ       Gₖₗ = Σᵢ wᵢ·aₖᵢ·aₗᵢ
//
// λ must be a slope of g at Z, and each μₖ its limit's part of the slope of its zone's fine. The
// prices are set to that one at a time, until none of them moves.

const (
	// Limits that are nearly alike pass a price back and forth for long. What these sweeps leave of
	// that goes on in the next round.
	mostPriceSweeps  = 20
	sweepsWithinSlot = 10
	// settledKW is a move of any sum that is too small for another sweep.
	settledKW = 1e-4
	// clearExcess, as a share of a limit's size, is more than the rounds swing by when they are nearly done.
	// A longer step of the price would only make them swing more.
	clearExcess = 0.02
)

// slotLimits is the step of one slot that has limits.
type slotLimits struct {
	fine, stiffness, aimInside float64
	steps                      []*limitStep
	// priceChange is Δλ.
	priceChange float64
}

// limitStep is the step of one limit.
type limitStep struct {
	*limit
	// levelKW is the members' sum, and relaxedKW is Xₖ.
	levelKW, relaxedKW float64
	// onTotal is hₖ, and coupling has Gₖₗ for each gauge l.
	onTotal  float64
	coupling []float64
	// change is Δμₖ.
	change float64
}

// limitSteps starts the steps of all slots. A slot with no limit has none.
func (a *admm) limitSteps(sum Report) []*slotLimits {
	slots := make([]*slotLimits, len(a.slots))
	if a.watch == nil {
		return slots
	}

	for i, l := range a.watch.limits {
		if slots[l.slot] == nil {
			slots[l.slot] = &slotLimits{
				fine:      a.cost.terms.Fine,
				stiffness: a.stiffness[l.slot],
				aimInside: a.watch.aimInside,
			}
		}
		levelKW := sum.levelKW(i)
		slots[l.slot].steps = append(slots[l.slot].steps, &limitStep{
			limit:     l,
			levelKW:   levelKW,
			relaxedKW: mul(overRelaxation, levelKW) + mul(1-overRelaxation, l.gridKW),
			onTotal:   a.watch.gauges.Level(l.gauge, a.watch.flexibilityKW),
			coupling:  a.watch.coupling(l.gauge),
		})
	}
	return slots
}

// priceLimits finds the limits' prices, and takes what those move off the totals relaxedKW and wantedKW.
func (a *admm) priceLimits(slots []*slotLimits, relaxedKW, wantedKW, pull []float64) {
	if a.watch == nil || len(a.watch.limits) == 0 {
		return
	}

	for range mostPriceSweeps {
		// A peak charge joins the slots, so all go through each sweep together.
		ceilingsKW := a.cost.peakCeilings(wantedKW, pull)
		largestMoveKW := 0.0
		for slot, limits := range slots {
			if limits == nil {
				continue
			}
			gridKW := min(ceilingsKW[slot], a.cost.proximal(slot, wantedKW[slot], pull[slot]))
			limits.priceChange = mul(pull[slot], relaxedKW[slot]-gridKW)

			beforeKW := limits.totalShiftKW()
			largestMoveKW = max(largestMoveKW, limits.settle())
			shiftKW := limits.totalShiftKW() - beforeKW
			relaxedKW[slot] -= shiftKW
			wantedKW[slot] -= shiftKW
		}
		if largestMoveKW < settledKW {
			return
		}
	}
}

// totalShiftKW is how far the changes of the limits' prices lower the total.
func (s *slotLimits) totalShiftKW() float64 {
	shift := 0.0
	for _, step := range s.steps {
		shift += mul(step.onTotal, step.change)
	}
	return shift / s.stiffness
}

// settle sweeps over the limits' prices at a fixed Δλ, and tells the most that this moved a sum.
func (s *slotLimits) settle() float64 {
	largestMoveKW := 0.0
	for range sweepsWithinSlot {
		moveKW := 0.0
		for _, step := range s.steps {
			moveKW = max(moveKW, s.setPrice(step))
		}
		largestMoveKW = max(largestMoveKW, moveKW)
		if moveKW < settledKW {
			break
		}
	}
	return largestMoveKW
}

// gridLevelKW is Zₖ at the present changes of all prices.
func (s *slotLimits) gridLevelKW(step *limitStep) float64 {
	shift := mul(step.onTotal, s.priceChange)
	for _, other := range s.steps {
		shift += mul(step.coupling[other.gauge], other.change)
	}
	return step.relaxedKW - shift/s.stiffness
}

// setPrice gives one limit its best price beside the others', and tells how far that moved its sum.
func (s *slotLimits) setPrice(step *limitStep) float64 {
	pull := s.stiffness / step.coupling[step.gauge]
	before := float64(step.price) + step.change
	unpricedKW := s.gridLevelKW(step) + before/pull

	price := s.priceFor(step, unpricedKW, pull)
	step.change = price - float64(step.price)
	return math.Abs(price-before) / pull
}

// priceFor is the price that holds a limit's sum, which is unpricedKW without it and moves by 1/pull for each unit.
func (s *slotLimits) priceFor(step *limitStep, unpricedKW, pull float64) float64 {
	overKW := unpricedKW - step.band.narrowedBy(s.aimInside).clamp(unpricedKW)
	price := mul(pull, math.Abs(overKW))

	// A zone's prices add up to the slope of its fine. Above Fine, all its limits give way together.
	leftOfFine := s.fine
	for _, other := range s.steps {
		if other != step && other.zone == step.zone {
			leftOfFine -= math.Abs(float64(other.price) + other.change)
		}
	}
	if price > leftOfFine {
		curvature := mul(2, s.fine/step.sizeKW)
		price = max(0, leftOfFine+mul(price-leftOfFine, curvature)/(curvature+pull))
	}
	return math.Copysign(price, overKW)
}

// limitState is where a round left the limits of one slot.
type limitState struct {
	// price is the size of all their prices together.
	price float64
	// missKW is the members' sum less Zₖ at the limit where that weighs most. It is positive toward the outside.
	missKW float64
	// isPassed tells that a sum is clearly beyond its limit.
	isPassed bool
}

// finish moves the limits on, once the change of the slot's own price is known.
func (s *slotLimits) finish(priceChange float64) limitState {
	var state limitState
	if s == nil {
		return state
	}

	s.priceChange = priceChange
	for _, step := range s.steps {
		step.gridKW = s.gridLevelKW(step)
	}
	for _, step := range s.steps {
		step.price = float32(float64(step.price) + step.change)
		if step.price == 0 {
			continue
		}
		state.price += math.Abs(float64(step.price))
		state.isPassed = state.isPassed || step.band.excess(step.levelKW) > mul(clearExcess, step.sizeKW)

		missKW := math.Copysign(1, float64(step.price)) * (step.levelKW - step.gridKW)
		if math.Abs(missKW) > math.Abs(state.missKW) {
			state.missKW = missKW
		}
	}
	return state
}
