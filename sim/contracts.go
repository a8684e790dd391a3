package sim

import (
	"math"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

const (
	hoursPerDay = 24
	// maxDefaultDeposit keeps a deposit, counted in chain.MoneyUnits, inside an int64.
	maxDefaultDeposit = 1e12
)

var rulesByName = map[string]chain.Rule{
	scenario.Market:  chain.Market,
	scenario.Daily:   chain.Daily,
	scenario.PerSlot: chain.PerSlot,
}

// Applicant is a scenario's member as the registry takes it. The connection is
// rounded up and the fallback toward 0, so that the one stays within the other.
func Applicant(member scenario.Member, account, meter common.Address) chain.Applicant {
	return chain.Applicant{
		Account:     account,
		Meter:       meter,
		Name:        member.Name,
		ConnectionW: connectionW(member),
		FallbackW:   int32(math.Trunc(units.WattsPerKW * member.FallbackKW)),
	}
}

func connectionW(member scenario.Member) uint32 {
	return uint32(math.Ceil(units.WattsPerKW * member.ConnectionKW))
}

// Deposit is what each member pays in, in the contracts' money units.
func Deposit(s *scenario.Scenario) int64 {
	if s.Settlement.Deposit != nil {
		return chain.ToMoney(*s.Settlement.Deposit)
	}
	return int64(defaultDeposit(s)) * chain.MoneyUnits
}

// defaultDeposit is a whole amount of money that pays for the largest connection, at
// full power and the dearest price, for the whole run.
func defaultDeposit(s *scenario.Scenario) float64 {
	var largestKW, totalKW float64
	for _, member := range s.Members {
		largestKW = max(largestKW, member.ConnectionKW)
		totalKW += member.ConnectionKW
	}

	tariff := s.Tariff
	prices := slices.Concat(tariff.Import, tariff.Export)
	dearestLinear := max(slices.Max(prices), -slices.Min(prices))
	// The quadratic price is taken with the community at half of its connections.
	dearestPrice := dearestLinear + tariff.Local + slices.Max(tariff.Quadratic)*totalKW/2
	perDay := hoursPerDay*largestKW*dearestPrice + largestKW*tariff.PeakPerKW + tariff.FixedPerDay

	// The added 1 keeps the deposit above 0 on a tariff that is all zeros.
	deposit := math.Ceil(float64(s.Calendar.Days())*perDay + 1)
	return min(deposit, maxDefaultDeposit)
}

// DayTerms is what the operator posts for a day: its guidance, and its rules and
// tariff in the contracts' units.
func DayTerms(s *scenario.Scenario, day int, guidance *consensus.Terms) (operator.Day, error) {
	if s.NoChain != nil {
		return operator.Day{}, s.NoChain
	}
	date, err := chain.ParseDate(s.Calendar.Date(day))
	if err != nil {
		return operator.Day{}, err
	}
	encodedGuidance, err := guidance.Encode()
	if err != nil {
		return operator.Day{}, err
	}
	if guidance.Network != nil {
		if err := checkNetworkFitsChain(s, guidance.Slots(), len(encodedGuidance)); err != nil {
			return operator.Day{}, err
		}
	}

	terms, tariff := billingTerms(s, day, guidance)
	terms.MaxRounds = uint32(guidance.MostRounds())
	return operator.Day{Date: date, Terms: terms, Guidance: encodedGuidance, Tariff: tariff}, nil
}

// billingTerms are the rules and the packed tariff that a day is billed by.
func billingTerms(s *scenario.Scenario, day int, guidance *consensus.Terms) (chain.Terms, []byte) {
	first := s.Calendar.DayStart(day)
	end := s.Calendar.DayStart(day + 1)
	tariff := s.Tariff
	rules := s.Settlement
	terms := chain.Terms{
		Slots:        uint16(end - first),
		SlotSeconds:  uint16(s.Calendar.Step().Seconds()),
		Rule:         rulesByName[s.Billing],
		RewardShare:  uint16(inUnits(rules.RewardShare, chain.ShareUnits)),
		BandShare:    uint16(inUnits(rules.BandShare, chain.ShareUnits)),
		BandSigmas:   uint32(inUnits(rules.BandSigmas, chain.ShareUnits)),
		FixedCharge:  inUnits(tariff.FixedPerDay, chain.MoneyUnits),
		LocalPrice:   inUnits(tariff.Local, chain.PriceUnits),
		PenaltyPrice: inUnits(s.PenaltyPerKWh(day), chain.PriceUnits),
		// One watt for each member leaves room for rounding.
		BandW:       uint32(guidance.Members),
		Constrained: len(guidance.Requests) > 0,
	}
	if peakBilling(s) != results.PeakAddedToBills {
		terms.PeakPrice = inUnits(tariff.PeakPerKW, chain.PriceUnits)
	}
	if tariff.PeakMonthly {
		year, month, _ := s.Calendar.Time(first).Date()
		terms.PeakPeriod = uint32(100*year + int(month))
	}
	return terms, chain.PackTariff(tariff.Import[first:end], tariff.Export[first:end], tariff.Quadratic[first:end])
}

// inUnits rounds a value to a whole number of the contracts' units.
func inUnits(value, unitsPerOne float64) uint64 {
	return uint64(math.Round(value * unitsPerOne))
}
