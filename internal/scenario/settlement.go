package scenario

import (
	"math"
	"slices"
)

// The ways to bill: at the prices that the rounds end on, by each member's energy over
// the day, slot by slot, or by each member's own supplier for what sharing keys leave.
const (
	Market  = "market"
	Daily   = "daily"
	PerSlot = "per_slot"
	Keys    = "keys"
)

// Settlement is the terms of fines and deposits. A member is fined for the part of its
// error that lies outside a band around its plan.
type Settlement struct {
	PenaltyPerKWh *float64 // nil if not given
	RewardShare   float64
	BandShare     float64
	BandSigmas    float64
	Deposit       *float64 // nil if not given

	// The rest are the limits that members sign. The first three are nil if not given.
	MaxPricePerKWh   *float64
	MaxPenaltyPerKWh *float64
	DailyLoss        *float64
	CorrectionDays   float64
	NoticeDays       float64
}

// longestWindowDays bounds the time for corrections and for notice.
const longestWindowDays = 366

var settlementKeys = shape{
	numberField("penalty_per_kwh", payment,
		"Fine on errors outside the band; by default 0 under market, else the day's mean import price").optional(),
	numberField("reward_share", share,
		"Share of that rate earned by leaning against the community's error").withDefault(0.5),
	numberField("band_share", share,
		"Least band, as a share of the day's largest planned power").withDefault(0.02),
	numberField("band_sigmas", between(0, 10),
		"Band, in standard deviations of the community's power").withDefault(2),
	numberField("deposit", notNegative, "Each member's deposit; by default enough for the run").optional(),
	numberField("max_price_per_kwh", payment,
		"Limit that members sign on the size of any price; by default twice the tariff's").optional(),
	numberField("max_penalty_per_kwh", payment, "Limit that they sign on the fine; by default twice it").optional(),
	numberField("daily_loss", between(0.01, 1e12),
		"The most that one day can cost a member; the operator bears the rest").optional(),
	numberField("correction_days", between(1, longestWindowDays),
		"Time in which a missing or estimated statement can be corrected").withDefault(7),
	numberField("notice_days", between(1, longestWindowDays),
		"Time before a change of the limits holds").withDefault(30),
}

func readSettlement(o object) Settlement {
	return Settlement{
		PenaltyPerKWh: o.optionalNumber("penalty_per_kwh"),
		RewardShare:   o.number("reward_share"),
		BandShare:     o.number("band_share"),
		BandSigmas:    o.number("band_sigmas"),
		Deposit:       o.optionalNumber("deposit"),

		MaxPricePerKWh:   o.optionalNumber("max_price_per_kwh"),
		MaxPenaltyPerKWh: o.optionalNumber("max_penalty_per_kwh"),
		DailyLoss:        o.optionalNumber("daily_loss"),
		CorrectionDays:   o.number("correction_days"),
		NoticeDays:       o.number("notice_days"),
	}
}

// defaultBilling is the rule of a file that names none.
func (o origin) defaultBilling() string {
	if o.isCappedVersion() {
		return Daily
	}
	return Market
}

// PenaltyPerKWh is the price of straying from the plan on a day. Under Market a deviation
// pays the real-time price, so there is no fine unless the scenario names one. The other
// rules take the mean size of the import price.
func (s *Scenario) PenaltyPerKWh(day int) float64 {
	if s.Billing == Keys {
		return 0 // nobody has promised anything
	}
	if s.Settlement.PenaltyPerKWh != nil {
		return *s.Settlement.PenaltyPerKWh
	}
	if s.Billing == Market {
		return 0
	}

	prices := s.Tariff.Import[s.Calendar.DayStart(day):s.Calendar.DayStart(day+1)]
	mean := 0.0
	for _, price := range prices {
		mean += math.Abs(price) / float64(len(prices))
	}
	return mean
}

// DearestPenalty is the highest PenaltyPerKWh of any day.
func (s *Scenario) DearestPenalty() float64 {
	dearest := 0.0
	for day := range s.Calendar.Days() {
		dearest = max(dearest, s.PenaltyPerKWh(day))
	}
	return dearest
}

// DearestPrice is the largest size of the import, export and local prices.
func (t Tariff) DearestPrice() float64 {
	prices := slices.Concat(t.Import, t.Export)
	return max(slices.Max(prices), -slices.Min(prices), t.Local)
}

// checkLimits refuses limits that the scenario's own prices pass.
func (b *builder) checkLimits(o object) {
	if b.failed() {
		return
	}
	s := b.out
	limits := s.Settlement
	if limits.MaxPricePerKWh != nil && s.Tariff.DearestPrice() > *limits.MaxPricePerKWh {
		o.failKey("max_price_per_kwh", "the tariff has a price of %g, beyond this limit", s.Tariff.DearestPrice())
	}
	if limits.MaxPenaltyPerKWh != nil && s.DearestPenalty() > *limits.MaxPenaltyPerKWh {
		o.failKey("max_penalty_per_kwh", "the penalty is %g, beyond this limit", s.DearestPenalty())
	}
}
