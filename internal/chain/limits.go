package chain

import (
	"context"
	"math/big"

	"github.com/ethereum/go-ethereum/crypto"
)

// Limits are what members have agreed to, and the operator cannot pass. They mirror the struct of v2/Types.sol.
type Limits struct {
	// Price bounds the size of the import, export and local prices. It, Penalty and PeakPrice are in PriceUnits.
	Price uint64
	// Quadratic is in QuadraticUnits.
	Quadratic uint64
	Penalty   uint64
	PeakPrice uint64
	// FixedCharge is in MoneyUnits.
	FixedCharge uint64

	// The rest are seconds. DaySeconds is the least time from one day's end to the next one's.
	DaySeconds uint32
	// Horizon is the most time from a day's opening to its end.
	Horizon     uint32
	MinPatience uint32
	MaxPatience uint32
	// Window is the time for corrections, from a day's first bills.
	Window uint32
	// Notice is the time before other limits hold.
	Notice uint32
}

// hash is that of the struct's ABI encoding.
func (l Limits) hash() []byte {
	return crypto.Keccak256(
		word(l.Price),
		word(l.Quadratic),
		word(l.Penalty),
		word(l.PeakPrice),
		word(l.FixedCharge),
		word(uint64(l.DaySeconds)),
		word(uint64(l.Horizon)),
		word(uint64(l.MinPatience)),
		word(uint64(l.MaxPatience)),
		word(uint64(l.Window)),
		word(uint64(l.Notice)),
	)
}

// Breach names what in a day's terms is beyond the limits. It is empty if nothing is.
func (l Limits) Breach(terms Terms, tariff []byte) string {
	for slot := range int(terms.Slots) {
		prices := PricesAt(tariff, slot)
		switch {
		case uint64(max(prices.Import, -prices.Import)) > l.Price:
			return "the import price"
		case uint64(max(prices.Export, -prices.Export)) > l.Price:
			return "the export price"
		case uint64(prices.Quadratic) > l.Quadratic:
			return "the quadratic price"
		}
	}

	switch {
	case terms.LocalPrice > l.Price:
		return "the local price"
	case terms.PenaltyPrice > l.Penalty:
		return "the penalty"
	case terms.PeakPrice > l.PeakPrice:
		return "the peak charge"
	case terms.FixedCharge > l.FixedCharge:
		return "the fixed charge"
	case terms.Patience < l.MinPatience || terms.Patience > l.MaxPatience:
		return "the patience"
	}
	return ""
}

// Frame is what a day's opening fixes.
type Frame struct {
	// EndsAt is the Unix time before which no statement is taken.
	EndsAt *big.Int
	// Previous is the day that was opened before, or 0.
	Previous Date
	// LargestW is the largest connection that had been admitted.
	LargestW uint32
}

// Limits are those that hold at the latest block. Contracts of version 1 have none.
func (c *Community) Limits(ctx context.Context) (Limits, error) {
	// A struct that is a call's only result is read into the first field of another.
	read, err := Read[struct{ Limits Limits }](ctx, c.Registry, "limits")
	return read.Limits, err
}
