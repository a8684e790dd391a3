package chaintest

import (
	"math/big"
	"slices"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
)

// Dates for a test's days.
const (
	Today    chain.Date = 20250115
	Tomorrow chain.Date = 20250116
)

// Slots is the length of a PlainDay. Its slots are quarter-hours, so a flat 1000 W is 1 kWh.
const Slots = 4

// PlainDay has no clock, and more patience than any test takes. A kWh costs 0.20 and earns 0.05. The penalty is 0.40,
// of which half is paid as a reward.
func PlainDay(date chain.Date) operator.Day {
	return operator.Day{
		Date: date,
		Terms: chain.Terms{
			Slots:        Slots,
			SlotSeconds:  900,
			OpensAt:      new(big.Int),
			StartsAt:     new(big.Int),
			Patience:     1000,
			MaxRounds:    10,
			RewardShare:  0.5 * chain.ShareUnits,
			PenaltyPrice: 0.40 * chain.PriceUnits,
		},
		Tariff: chain.PackTariff(Flat(0.20), Flat(0.05), Flat(0.0)),
	}
}

// Flat is the same value in every slot of a PlainDay.
func Flat[T any](value T) []T {
	return slices.Repeat([]T{value}, Slots)
}

// FlatW is a profile with the same power in every slot of a PlainDay.
func FlatW(watts int64) []int64 {
	return Flat(watts)
}
