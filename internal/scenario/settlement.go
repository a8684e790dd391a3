package scenario

// The ways to bill: by each member's energy over the day, or slot by slot.
const (
	Daily   = "daily"
	PerSlot = "per_slot"
)

// Settlement is the terms of fines and deposits. A member is fined for the part of its
// error that lies outside a band around its plan.
type Settlement struct {
	PenaltyPerKWh *float64 // nil if not given
	RewardShare   float64
	BandShare     float64
	BandSigmas    float64
	Deposit       *float64 // nil if not given
}

var settlementKeys = shape{
	numberField("penalty_per_kwh", payment,
		"Fine on errors outside the band; by default the day's mean import price").optional(),
	numberField("reward_share", share,
		"Share of that rate earned by leaning against the community's error").withDefault(0.5),
	numberField("band_share", share,
		"Least band, as a share of the day's largest planned power").withDefault(0.02),
	numberField("band_sigmas", between(0, 10),
		"Band, in standard deviations of the members' declared uncertainty").withDefault(2),
	numberField("deposit", notNegative, "Each member's deposit; by default enough for the run").optional(),
}

func readSettlement(o object) Settlement {
	return Settlement{
		PenaltyPerKWh: o.optionalNumber("penalty_per_kwh"),
		RewardShare:   o.number("reward_share"),
		BandShare:     o.number("band_share"),
		BandSigmas:    o.number("band_sigmas"),
		Deposit:       o.optionalNumber("deposit"),
	}
}
