package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/results"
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

// Applicant is a scenario's member for the registry.
func Applicant(m scenario.Member, account, meter common.Address) chain.Applicant {
	return chain.Applicant{
		Account: account, Meter: meter, Name: m.Name,
		ConnectionW: uint32(math.Ceil(1000 * m.ConnectionKW)), FallbackW: int32(math.Trunc(1000 * m.FallbackKW)),
	}
}

// Deposit is the scenario's deposit in money units. By default it pays for the
// largest connection, at full power and the dearest price, for the whole run.
func Deposit(s *scenario.Scenario) int64 {
	if s.Settlement.Deposit >= 0 {
		return int64(math.Round(s.Settlement.Deposit * chain.MoneyUnits))
	}
	largest, total, t := 0.0, 0.0, s.Tariff
	for _, m := range s.Members {
		largest, total = max(largest, m.ConnectionKW), total+m.ConnectionKW
	}
	dearest := max(slices.Max(t.Import), -slices.Min(t.Export)) + t.Local + slices.Max(t.Quadratic)*total/2
	const most = 1e12
	return int64(min(most, math.Ceil(float64(s.Calendar.Days())*(24*largest*dearest+t.FixedPerDay)+1))) * chain.MoneyUnits
}

func units(x, perOne float64) uint64 { return uint64(math.Round(x * perOne)) }

// DayTerms are a day's guidance, rules and tariff in the contracts' units.
func DayTerms(s *scenario.Scenario, day int, guidance *consensus.Terms) (operator.Day, error) {
	date, err := chain.ParseDate(s.Calendar.Date(day))
	if err != nil {
		return operator.Day{}, err
	}
	encoded, err := guidance.Encode()
	if err != nil {
		return operator.Day{}, err
	}
	first, end, tariff, rules := s.Calendar.DayStart(day), s.Calendar.DayStart(day+1), s.Tariff, s.Settlement
	if rules.PenaltyPerKWh < 0 {
		rules.PenaltyPerKWh = 0
		for _, price := range tariff.Import[first:end] {
			rules.PenaltyPerKWh += math.Abs(price) / float64(end-first)
		}
	}
	return operator.Day{Date: date, Guidance: encoded, Terms: chain.Terms{
		Slots: uint16(end - first), SlotSeconds: uint16(s.Calendar.Step().Seconds()),
		MaxRounds: uint32(guidance.MostRounds()), PerSlot: s.Billing == scenario.PerSlot,
		RewardShare: uint16(units(rules.RewardShare, chain.ShareUnits)), BandShare: uint16(units(rules.BandShare, chain.ShareUnits)),
		BandSigmas: uint32(units(rules.BandSigmas, chain.ShareUnits)), FixedCharge: units(tariff.FixedPerDay, chain.MoneyUnits),
		LocalPrice: units(tariff.Local, chain.PriceUnits), PenaltyPrice: units(rules.PenaltyPerKWh, chain.PriceUnits),
	}, Tariff: chain.PackTariff(tariff.Import[first:end], tariff.Export[first:end], tariff.Quadratic[first:end])}, nil
}

func setting(s *scenario.Scenario) physics.Setting {
	return physics.Setting{Calendar: s.Calendar, Seed: s.Seed, Weather: s.Weather, Errors: s.Errors}
}

// Describe is one member's building, in the world that the scenario forecasts.
func Describe(s *scenario.Scenario, member int) site.Description {
	return site.Description{Building: s.Members[member].Building, Setting: setting(s)}
}

func recorded(s *scenario.Scenario) *results.Community {
	c := &results.Community{Calendar: s.Calendar, Tariff: results.Tariff(s.Tariff), Seed: s.Seed, NoBound: s.NoBound, HasRequests: len(s.Grid.Requests) > 0, Source: s}
	for _, m := range s.Members {
		c.Members = append(c.Members, m.Building)
	}
	return c
}
