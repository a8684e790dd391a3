package tracking

import (
	"math"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/units"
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
	// OfferWidth is the number of watts in an offer's report.
	OfferWidth = expectedErrorIndex + offerSlots
)

// Offer is what a member tells the community at the start of a slot, or the sum of a branch's offers. The rooms and the
// errors are 0 or more. The two directions are kept apart so that they do not cancel in a sum.
type Offer struct {
	// RoomUpW and RoomDownW are how much more and how much less the member will draw in this slot if it is dealt a
	// share. A peer may offer some. This package offers none, and answers by Decision.Reconsider.
	RoomUpW   int64
	RoomDownW int64
	// OverW and UnderW are how far above or below its baseline it will be with no cover.
	OverW  int64
	UnderW int64
	// ExpectedErrorW is how far it expects to be from its plan, in this slot and those after it.
	ExpectedErrorW []int64
	FlexibilityW   int64
}

// newOffer is the offer of a member that means to draw powerW in the slots ahead.
func newOffer(s Situation, powerW []int64, flexibilityKW float64) Offer {
	// Two powers within the connection are at most twice the connection apart. A parent refuses anything more.
	maxW := 2 * s.ConnectionW
	errorW := min(max(powerW[0]-s.BaselineW, -maxW), maxW)
	offer := Offer{OverW: max(0, errorW), UnderW: max(0, -errorW), FlexibilityW: units.Watts(flexibilityKW)}

	for i, watts := range powerW[:min(len(powerW), offerSlots)] {
		offer.ExpectedErrorW = append(offer.ExpectedErrorW, watts-s.AgreedW[s.Slot+i])
	}
	return offer
}

// OfferFromReadings stands in for a member that makes no offer. Its last error is expected to last one more slot,
// and it has no flexibility to count on.
func OfferFromReadings(s Situation) Offer {
	expectedW := s.AgreedW[s.Slot]
	if s.Slot > 0 {
		expectedW += s.ReadingsW[s.Slot-1] - s.AgreedW[s.Slot-1]
	}
	return newOffer(s, []int64{expectedW}, 0)
}

// Report packs one member's offer for the tree. The expected errors are cut or padded to offerSlots.
func (o Offer) Report() consensus.Report {
	watts := make([]int64, OfferWidth)
	watts[roomUpIndex] = o.RoomUpW
	watts[roomDownIndex] = o.RoomDownW
	watts[overIndex] = o.OverW
	watts[underIndex] = o.UnderW
	copy(watts[expectedErrorIndex:], o.ExpectedErrorW)
	return consensus.Report{Count: 1, Flexibility: o.FlexibilityW, Watts: watts}
}

// OfferFrom unpacks a report that has OfferWidth watts.
func OfferFrom(report consensus.Report) Offer {
	return Offer{
		RoomUpW:        report.Watts[roomUpIndex],
		RoomDownW:      report.Watts[roomDownIndex],
		OverW:          report.Watts[overIndex],
		UnderW:         report.Watts[underIndex],
		ExpectedErrorW: report.Watts[expectedErrorIndex:],
		FlexibilityW:   report.Flexibility,
	}
}

// direction is the side of its baseline on which the community errs. As a number, it is the sign of that error.
type direction int64

const (
	drawsTooMuch   direction = 1
	drawsTooLittle direction = -1
)

// errorAlongW is the error of those members that err in the given direction.
func (o Offer) errorAlongW(dir direction) int64 {
	if dir == drawsTooMuch {
		return o.OverW
	}
	return o.UnderW
}

// roomAgainstW is the room to move against the given direction.
func (o Offer) roomAgainstW(dir direction) int64 {
	if dir == drawsTooMuch {
		return o.RoomDownW
	}
	return o.RoomUpW
}

// lastingErrorW is the part of this slot's error that the slots ahead have too. It is the most that each slot would be
// left with if the errors to come, up to any slot, were spread evenly from this slot to that one.
func (o Offer) lastingErrorW(dir direction) int64 {
	var lastingW, comingW int64
	for ahead := 1; ahead < len(o.ExpectedErrorW); ahead++ {
		comingW += int64(dir) * o.ExpectedErrorW[ahead]
		slots := int64(ahead + 1)
		lastingW = max(lastingW, comingW/slots)
	}
	return lastingW
}

// CoverShareW is the baseline that a branch takes from its parent, given its own offers and the community's.
//
// The branch takes all of its own errors as baseline. From that is taken its part of the move that cancels the
// community's error, in proportion to its room. What cannot be cancelled goes back to those that erred that way, in
// proportion to their errors. Over the whole community the shares add up to 0.
//
// Parent and child both work this out, and must agree to the watt.
func CoverShareW(branch, total Offer) int64 {
	dir := drawsTooMuch
	if total.UnderW > total.OverW {
		dir = drawsTooLittle
	}
	errorW := math.Abs(float64(total.OverW - total.UnderW))

	// An error that will last is left spread out. Cancelling it in this slot would only heap it up in later ones.
	passingW := max(0, errorW-float64(total.lastingErrorW(dir)))
	cancelledW := min(passingW, float64(total.roomAgainstW(dir)))
	leftW := errorW - cancelledW

	branchMovesW := proRata(cancelledW, branch.roomAgainstW(dir), total.roomAgainstW(dir))
	branchKeepsW := proRata(leftW, branch.errorAlongW(dir), total.errorAlongW(dir))
	givenBackW := int64(math.Round(float64(dir) * (branchMovesW + branchKeepsW)))
	return branch.OverW - branch.UnderW - givenBackW
}

// proRata is the share of amountW that falls to partW out of wholeW. It is never more than partW.
func proRata(amountW float64, partW, wholeW int64) float64 {
	fraction := min(max(amountW/float64(max(1, wholeW)), 0), 1)
	// The conversion keeps the compiler from fusing this product with the caller's sum, which some processors round
	// differently.
	return float64(fraction * float64(partW))
}
