package sharing

import "gonum.org/v1/gonum/floats"

// A producer with the key k and s kW to spare offers each other member, whose key is j, two amounts:
//
//	direct   j·s
//	spread   j·s·k/(K − k)      K is the sum of the keys; under Fixed this amount is 0
//
// A member that cannot take all of its offers turns the direct ones down first. What it leaves thus goes back to the
// producers in proportion to their exports, which gives the figures of the Flemish protocol's example. Both amounts
// are a product of one factor for the producer and one for the receiver, so a round takes sums over the members and
// never goes through all pairs.

// roundPart is one member's part in a round, or the sum of all.
type roundPart struct {
	direct, spread trade
}

// trade is a member's two factors for one of the two amounts.
type trade struct {
	// offeredKW is what it offers to a key of 1.
	offeredKW float64
	// takenShare is the share of each other member's offeredKW that it takes.
	takenShare float64
}

// take accepts up to needKW of what the others offer to a key, and gives what it has accepted.
func (t *trade) take(all trade, key, needKW float64) (takenKW float64) {
	othersKW := all.offeredKW - t.offeredKW
	if othersKW <= negligibleKW {
		return 0
	}
	takenKW = min(needKW, key*othersKW)
	t.takenShare = takenKW / othersKW
	return takenKW
}

// givenKW is what the others have taken of the member's offer.
func (t *trade) givenKW(all trade) float64 {
	return t.offeredKW * max(0, all.takenShare-t.takenShare)
}

// offer makes one round by some keys, and gives the power that changed hands.
func (p *Pool) offer(keys []float64) (sharedKW float64) {
	all := p.collectOffers(keys)

	for i := range p.Flows {
		flow := &p.Flows[i]
		own := &p.parts[i]
		spreadKW := own.spread.take(all.spread, keys[i], flow.needKW())
		directKW := own.direct.take(all.direct, keys[i], flow.needKW()-spreadKW)
		all.spread.takenShare += own.spread.takenShare
		all.direct.takenShare += own.direct.takenShare
		flow.ReceivedKW += spreadKW + directKW
		sharedKW += spreadKW + directKW
	}

	for i := range p.Flows {
		own := &p.parts[i]
		p.Flows[i].GivenKW += own.direct.givenKW(all.direct) + own.spread.givenKW(all.spread)
	}
	return sharedKW
}

// collectOffers starts a round, and gives the sums of what is offered.
func (p *Pool) collectOffers(keys []float64) (all roundPart) {
	// Keys that add up to less are what rounding leaves when one member holds them all.
	const negligibleKey = 1e-9

	sum := floats.Sum(keys)
	for i, flow := range p.Flows {
		own := roundPart{direct: trade{offeredKW: flow.spareKW()}}
		otherKeys := sum - keys[i]
		if p.rule != Fixed && otherKeys > negligibleKey {
			own.spread.offeredKW = flow.spareKW() * keys[i] / otherKeys
		}
		p.parts[i] = own
		all.direct.offeredKW += own.direct.offeredKW
		all.spread.offeredKW += own.spread.offeredKW
	}
	return all
}
