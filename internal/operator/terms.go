// Package operator does the grid operator's part: it founds a community on a
// chain, and fixes each day's terms from a scenario.
package operator

import (
	"cmp"
	"context"
	"crypto/ecdsa"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/consensus"
	"github.com/gridmoot/gridmoot/internal/scenario"
)

// Guidance is what members plan a day with. Carbon is priced in, but not billed.
func Guidance(s *scenario.Scenario, day int, protocol consensus.Protocol, shuffle int64) *consensus.Terms {
	h, tariff := s.Horizon(day), s.Tariff
	t := &consensus.Terms{
		Protocol: protocol, Members: len(s.Members), Hours: h.Hours(), Local: tariff.Local, Shuffle: shuffle,
		Import: slices.Clone(tariff.Import[h.First:h.End]), Export: tariff.Export[h.First:h.End], Quadratic: tariff.Quadratic[h.First:h.End],
	}
	for slot := range t.Import {
		if tariff.CarbonPerKg > 0 {
			t.Import[slot] += tariff.CarbonPerKg * tariff.CarbonKgPerKWh[h.First+slot]
		}
	}
	addRequests(t, s, day)
	return t.Prepare()
}

// addRequests takes those that touch the day's horizon.
func addRequests(t *consensus.Terms, s *scenario.Scenario, day int) {
	for _, r := range s.Grid.Requests {
		first, end := s.Span(r, day)
		posted := consensus.Request{Name: r.Name, Relative: r.Relative, First: first - s.Calendar.DayStart(day)}
		for slot := first; slot < end; slot++ {
			floor, ceiling := r.Limits(slot)
			posted.Floor, posted.Ceiling = append(posted.Floor, floor), append(posted.Ceiling, ceiling)
		}
		if first < end {
			t.Requests = append(t.Requests, posted)
		}
	}
	if t.Requests != nil {
		const timesThePrice = 100
		mean := 0.0
		for slot, price := range t.Import {
			mean += max(price, -t.Export[slot]) / float64(t.Slots())
		}
		t.Fine = cmp.Or(s.Grid.ShortfallPerKWh, timesThePrice*mean, 1)
	}
}

// Clock is when a day happens. With no SlotLength there is no clock, and each
// step follows the last at once.
type Clock struct {
	Opens, Starts        time.Time
	SlotLength, Patience time.Duration
}

func units(x, perOne float64) uint64 { return uint64(math.Round(x * perOne)) }

func unix(t time.Time) *big.Int { return big.NewInt(max(0, t.Unix())) }

// Terms are a day's terms and tariff in the contracts' units.
func Terms(s *scenario.Scenario, day int, maxRounds int, clock Clock) (chain.Terms, []byte) {
	first, end, tariff, rules := s.Calendar.DayStart(day), s.Calendar.DayStart(day+1), s.Tariff, s.Settlement
	if rules.PenaltyPerKWh < 0 {
		rules.PenaltyPerKWh = 0
		for _, price := range tariff.Import[first:end] {
			rules.PenaltyPerKWh += math.Abs(price) / float64(end-first)
		}
	}
	return chain.Terms{
		Slots: uint16(end - first), SlotSeconds: uint16(s.Calendar.Step().Seconds()),
		OpensAt: unix(clock.Opens), StartsAt: unix(clock.Starts), SlotMillis: uint32(clock.SlotLength.Milliseconds()),
		Patience: uint32(math.Ceil(clock.Patience.Seconds())), MaxRounds: uint32(maxRounds), PerSlot: s.Billing == scenario.PerSlot,
		RewardShare: uint16(units(rules.RewardShare, chain.ShareUnits)), BandShare: uint16(units(rules.BandShare, chain.ShareUnits)),
		BandSigmas: uint32(units(rules.BandSigmas, chain.ShareUnits)), FixedCharge: units(tariff.FixedPerDay, chain.MoneyUnits),
		LocalPrice: units(tariff.Local, chain.PriceUnits), PenaltyPrice: units(rules.PenaltyPerKWh, chain.PriceUnits),
	}, chain.PackTariff(tariff.Import[first:end], tariff.Export[first:end], tariff.Quadratic[first:end])
}

// Schedule puts a day's terms on the chain.
func Schedule(ctx context.Context, c *chain.Community, key *ecdsa.PrivateKey, s *scenario.Scenario, day int, guidance *consensus.Terms, clock Clock) (chain.Date, error) {
	date, err := chain.ParseDate(s.Calendar.Date(day))
	if err != nil {
		return date, err
	}
	encoded, err := guidance.Encode()
	if err != nil {
		return date, err
	}
	terms, tariff := Terms(s, day, guidance.MostRounds(), clock)
	return date, c.Planning.Send(ctx, key, "schedule", uint32(date), terms, tariff, encoded)
}
