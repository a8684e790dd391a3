package agent

import (
	"math"

	"github.com/gridmoot/gridmoot/consensus"
)

// An offer travels as the watts of a report, so that the tree can sum it. These are its positions there.
const (
	roomUpIndex = iota
	roomDownIndex
	overIndex
	underIndex
	expectedErrorIndex
)

const (
	// offerSlots is the number of slots whose expected errors an offer carries: a day of quarter-hours.
	offerSlots = 96
	// offerWidth is the number of watts in an offer's report.
	offerWidth = expectedErrorIndex + offerSlots
)

// offer is what a member tells the community at the start of a slot, or the sum of a branch's offers. The rooms and the
// errors are 0 or more. The two directions are kept apart so that they do not cancel in a sum.
type offer struct {
	// roomUpW and roomDownW are how much more and how much less the member could draw in this slot.
	roomUpW   int64
	roomDownW int64
	// overW and underW are how far above or below its baseline it will be with no cover.
	overW  int64
	underW int64
	// expectedErrorW is how far it expects to be from its plan, in this slot and those after it.
	expectedErrorW []int64
	flexibilityW   int64
}

// report packs one member's offer for the tree. The expected errors are cut or padded to offerSlots.
func (o offer) report() consensus.Report {
	watts := make([]int64, offerWidth)
	watts[roomUpIndex] = o.roomUpW
	watts[roomDownIndex] = o.roomDownW
	watts[overIndex] = o.overW
	watts[underIndex] = o.underW
	copy(watts[expectedErrorIndex:], o.expectedErrorW)
	return consensus.Report{Count: 1, Flexibility: o.flexibilityW, Watts: watts}
}

// offerFrom unpacks a report that has offerWidth watts.
func offerFrom(report consensus.Report) offer {
	return offer{
		roomUpW:        report.Watts[roomUpIndex],
		roomDownW:      report.Watts[roomDownIndex],
		overW:          report.Watts[overIndex],
		underW:         report.Watts[underIndex],
		expectedErrorW: report.Watts[expectedErrorIndex:],
		flexibilityW:   report.Flexibility,
	}
}

// direction is the side of its baseline on which the community errs. As a number, it is the sign of that error.
type direction int64

const (
	drawsTooMuch   direction = 1
	drawsTooLittle direction = -1
)

// errorAlongW is the error of those members that err in the given direction.
func (o offer) errorAlongW(dir direction) int64 {
	if dir == drawsTooMuch {
		return o.overW
	}
	return o.underW
}

// roomAgainstW is the room to move against the given direction.
func (o offer) roomAgainstW(dir direction) int64 {
	if dir == drawsTooMuch {
		return o.roomDownW
	}
	return o.roomUpW
}

// lastingErrorW is the part of this slot's error that the slots ahead have too. It is the most that each slot would be
// left with if the errors to come, up to any slot, were spread evenly from this slot to that one.
func (o offer) lastingErrorW(dir direction) int64 {
	var lastingW, comingW int64
	for ahead := 1; ahead < len(o.expectedErrorW); ahead++ {
		comingW += int64(dir) * o.expectedErrorW[ahead]
		slots := int64(ahead + 1)
		lastingW = max(lastingW, comingW/slots)
	}
	return lastingW
}

// coverShareW is the baseline that a branch takes from its parent, given its own offers and the community's.
//
// The branch takes all of its own errors as baseline. From that is taken its part of the move that cancels the
// community's error, in proportion to its room. What cannot be cancelled goes back to those that erred that way, in
// proportion to their errors. Over the whole community the shares add up to 0.
//
// Parent and child both work this out, and must agree to the watt.
func coverShareW(branch, total offer) int64 {
	dir := drawsTooMuch
	if total.underW > total.overW {
		dir = drawsTooLittle
	}
	errorW := math.Abs(float64(total.overW - total.underW))

	// An error that will last is left spread out. Cancelling it in this slot would only heap it up in later ones.
	passingW := max(0, errorW-float64(total.lastingErrorW(dir)))
	cancelledW := min(passingW, float64(total.roomAgainstW(dir)))
	leftW := errorW - cancelledW

	branchMovesW := proRata(cancelledW, branch.roomAgainstW(dir), total.roomAgainstW(dir))
	branchKeepsW := proRata(leftW, branch.errorAlongW(dir), total.errorAlongW(dir))
	givenBackW := int64(math.Round(float64(dir) * (branchMovesW + branchKeepsW)))
	return branch.overW - branch.underW - givenBackW
}

// proRata is the share of amountW that falls to partW out of wholeW. It is never more than partW.
func proRata(amountW float64, partW, wholeW int64) float64 {
	fraction := clamp(amountW/float64(max(1, wholeW)), 0, 1)
	// The conversion keeps the compiler from fusing this product with the caller's sum, which some processors round
	// differently.
	return float64(fraction * float64(partW))
}
