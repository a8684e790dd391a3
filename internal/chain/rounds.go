package chain

import (
	"errors"

	"github.com/gridmoot/gridmoot/consensus"
)

// PlanningTerms decodes the guidance that members plan the day with.
func (d *Day) PlanningTerms() (*consensus.Terms, error) {
	terms, err := consensus.DecodeTerms(d.Guidance, len(d.Roster))
	if err == nil && terms.Slots() < int(d.Terms.Slots) {
		return nil, errors.New("the day's guidance is shorter than the day")
	}
	return terms, err
}

// ReplayRounds follows a day's rounds as the chain has them.
func (d *Day) ReplayRounds() (*consensus.Coordinator, error) {
	terms, err := d.PlanningTerms()
	if err != nil {
		return nil, err
	}
	c := consensus.NewCoordinator(terms)
	for _, r := range d.Rounds {
		c.AdvanceEncoded(r.Sum)
	}
	return c, nil
}
