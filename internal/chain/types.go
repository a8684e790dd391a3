package chain

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum/common"
)

// The structs of the contracts. Types.sol and Registry.sol give their units.
type (
	// Applicant asks to be admitted.
	Applicant struct {
		Account, Meter common.Address
		ConnectionW    uint32
		FallbackW      int32
		Name           string
	}
	// Terms are what the operator fixes for a day.
	Terms struct {
		Slots, SlotSeconds                    uint16
		OpensAt, StartsAt                     *big.Int
		SlotMillis, Patience, MaxRounds       uint32
		PerSlot                               bool
		RewardShare, BandShare                uint16
		BandSigmas                            uint32
		LocalPrice, PenaltyPrice, FixedCharge uint64
	}
	// Baseline is a member's signed plan.
	Baseline struct {
		Member                   uint32
		Watts, Spread, Signature []byte
	}
	// Note moves baseline from one member to another.
	Note struct {
		Giver, Taker                          uint32
		Watts, GiverSignature, TakerSignature []byte
	}
	// Statement is a meter's signed day.
	Statement struct {
		Member    uint32
		Watts     []byte
		Notes     []Note
		Signature []byte
	}
	// Transfer is the part of a note that was applied to a member.
	Transfer struct {
		Taken bool
		From  uint16
		Watts []byte
	}
	// Record is what the logs hold for a member's day.
	Record struct {
		Member          uint32
		Baseline, Watts []byte
		Transfers       []Transfer
	}
)

// The contracts' units, as multiples of the product's.
const (
	MoneyUnits     = 1e6
	PriceUnits     = 1e9
	QuadraticUnits = 1e15
	ShareUnits     = 1e4
)

// Wei is the coins that an amount of money takes.
func Wei(money int64) *big.Int { return new(big.Int).Mul(big.NewInt(money), big.NewInt(1e12)) }

// SlotStart is when a slot starts on the clock. It is long past if there is no clock.
func (t Terms) SlotStart(slot int) time.Time {
	return time.Unix(t.StartsAt.Int64(), 0).Add(time.Duration(slot) * time.Duration(t.SlotMillis) * time.Millisecond)
}

// Step is the time allowed for one step.
func (t Terms) Step() time.Duration { return time.Duration(t.Patience) * time.Second }

// Date is a local date as the number YYYYMMDD.
type Date uint32

// ParseDate reads YYYY-MM-DD.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	return Date(t.Year()*10000 + int(t.Month())*100 + t.Day()), err
}

func (d Date) String() string { return fmt.Sprintf("%04d-%02d-%02d", d/10000, d/100%100, d%100) }

// Pack writes a profile as big-endian int32.
func Pack(watts []int64) []byte {
	packed := make([]byte, 0, 4*len(watts))
	for _, w := range watts {
		packed = binary.BigEndian.AppendUint32(packed, uint32(int32(w)))
	}
	return packed
}

// Unpack undoes Pack.
func Unpack(packed []byte) []int64 {
	watts := make([]int64, len(packed)/4)
	for slot := range watts {
		watts[slot] = int64(int32(binary.BigEndian.Uint32(packed[4*slot:])))
	}
	return watts
}

// PackTariff writes prices in the contracts' units.
func PackTariff(buy, sell, quadratic []float64) (packed []byte) {
	for slot := range buy {
		for _, units := range []float64{buy[slot] * PriceUnits, sell[slot] * PriceUnits, quadratic[slot] * QuadraticUnits} {
			packed = binary.BigEndian.AppendUint64(packed, uint64(int64(math.Round(units))))
		}
	}
	return packed
}

// Prices reads one slot of a packed tariff.
func Prices(tariff []byte, slot int) (buy, sell, quadratic int64) {
	at := func(i int) int64 { return int64(binary.BigEndian.Uint64(tariff[24*slot+8*i:])) }
	return at(0), at(1), at(2)
}
