package chain

import (
	"errors"

	"github.com/gridmoot/gridmoot/consensus"
)

// PlanningTerms decodes the guidance that members plan the day with.
func (d *Day) PlanningTerms() (*consensus.Terms, error) {
	terms, err := consensus.DecodeTerms(d.Guidance, len(d.Roster))
	if err != nil {
		return nil, err
	}
	if terms.Slots() < int(d.Terms.Slots) {
		return nil, errors.New("the day's guidance is shorter than the day")
	}
	return terms, nil
}

// ReplayRounds gives a coordinator that has followed the day's rounds as the chain has them.
func (d *Day) ReplayRounds() (*consensus.Coordinator, error) {
	terms, err := d.PlanningTerms()
	if err != nil {
		return nil, err
	}

	coordinator := consensus.NewCoordinator(terms)
	for _, round := range d.Rounds {
		coordinator.AdvanceEncoded(round.Sum)
	}
	return coordinator, nil
}

// IsTurn tells whether a round asks only one member. The round before it must be among the given ones, because a round
// is opened by the signal that was recorded with that one.
func IsTurn(rounds []Round, round int) bool {
	return round > 0 && consensus.WhoseTurn(rounds[round-1].Signal) >= 0
}

// AgreedPrices are what members sign with their baselines: the marginal prices that a coordinator has come to, for the
// day's own slots. Only the rule Market has any.
func (d *Day) AgreedPrices(coordinator *consensus.Coordinator) []byte {
	prices := coordinator.Price()
	if d.Terms.Rule != Market || prices == nil {
		return nil
	}

	prices = prices[:d.Terms.Slots]
	for slot, price := range prices {
		// A price on carbon steers the plan as a part of the import price, and is not billed.
		billed := float64(PricesAt(d.Tariff, slot).Import) / PriceUnits
		unbilled := max(0, coordinator.Terms().Import[slot]-billed)
		prices[slot] = min(price, max(billed, price-unbilled))
	}
	return PackPrices(prices)
}
