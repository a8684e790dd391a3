package chain

import (
	"bytes"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum/common"
)

// These structs mirror those of the contracts, by the names of their fields. Each has the fields of both versions, and
// a contract takes those that it knows. Agents also store and send some of them, so the fields' names and order are
// part of a format. A []byte of watts is a profile, as Pack writes it.

// Applicant asks to be admitted.
type Applicant struct {
	// Account signs the member's baselines, notes and transactions. Meter signs its statements.
	Account common.Address
	Meter   common.Address
	// ConnectionW is the most power that the member can import or export.
	ConnectionW uint32
	// FallbackW is its baseline in every slot of a day for which it signs none.
	FallbackW int32
	Name      string

	// From version 2 on, DailyLoss is the most money that one day can cost the member, and Consent is the account's
	// signature of that and of the community's limits.
	DailyLoss uint64
	Consent   []byte
}

// Rule is how the grid's bill is shared. Package billing states each one.
type Rule uint8

// The rules, in the order of the contracts' enum. Version 1 has no Market.
const (
	Daily Rule = iota
	PerSlot
	Market
)

// Terms are what the operator fixes for a day.
type Terms struct {
	Slots uint16
	// SlotSeconds is the length of a slot as it is billed.
	SlotSeconds uint16
	// OpensAt and StartsAt are the Unix times at which planning may begin, and at which the first slot does.
	OpensAt  *big.Int
	StartsAt *big.Int
	// SlotMillis is how long a slot takes on the clock. At 0 there is no clock: the day goes as fast as its members.
	SlotMillis uint32
	// Patience is the seconds allowed for each step of the day.
	Patience  uint32
	MaxRounds uint32
	Rule      Rule
	// RewardShare is the part of the fine's rate that an error against the community's earns, in ShareUnits.
	RewardShare uint16
	// In version 1, the band within which errors are not fined is at least BandShare of the plan's peak, and BandSigmas
	// times the members' declared uncertainty. Both are in ShareUnits.
	BandShare  uint16
	BandSigmas uint32
	// LocalPrice and PenaltyPrice are per kWh, in PriceUnits.
	LocalPrice   uint64
	PenaltyPrice uint64
	// FixedCharge is for the whole community and day, in MoneyUnits.
	FixedCharge uint64

	// The rest is from version 2 on. BandW is the band, unless the operator widens it.
	BandW uint32
	// Constrained tells that the grid limits the community's power, so that an agreed price may leave the tariff.
	Constrained bool
	// PeakPrice is per kW of the highest import, in PriceUnits.
	PeakPrice uint64
	// PeakPeriod, unless it is 0, is the same for days in a row that share one peak.
	PeakPeriod uint32
}

// termsV1 is how version 1 names the rule.
type termsV1 struct {
	Terms
	PerSlot bool
}

// SlotStart is when a slot starts on the clock. It is long past if there is no clock.
func (t Terms) SlotStart(slot int) time.Time {
	slotLength := time.Duration(t.SlotMillis) * time.Millisecond
	return time.Unix(t.StartsAt.Int64(), 0).Add(time.Duration(slot) * slotLength)
}

// StepTimeout is the time allowed for one step of the day.
func (t Terms) StepTimeout() time.Duration {
	return time.Duration(t.Patience) * time.Second
}

// PenaltyPerKWh is PenaltyPrice in coins.
func (t Terms) PenaltyPerKWh() float64 {
	return float64(t.PenaltyPrice) / PriceUnits
}

// Baseline is the profile that a member promises for a day, signed by its account.
type Baseline struct {
	Member uint32
	Watts  []byte
	// Spread is the standard deviation that the member expects in each slot. Only version 1 takes it.
	Spread    []byte
	Signature []byte
	// Prices are those that the rounds ended on, as PackPrices writes them. Only the rule Market has any.
	Prices []byte `json:",omitempty" rlp:"optional"`
}

// Note records cover, which only version 1 has: baseline that moves from one member to another. Both sign it.
// Watts holds the slots so far.
type Note struct {
	Giver          uint32
	Taker          uint32
	Watts          []byte
	GiverSignature []byte
	TakerSignature []byte
}

// Statement is what a member's meter measured on a day, with the member's notes, signed by the meter. With no
// signature, it stands in for a missing statement, and Watts is the member's baseline.
type Statement struct {
	Member    uint32
	Watts     []byte
	Notes     []Note
	Signature []byte
	// Estimated marks the slots that have no reading, from version 2 on.
	Estimated Marks `json:",omitempty" rlp:"optional"`
}

// Marks are empty, or have a byte for each slot of a day, which is not 0 for a slot that is marked.
type Marks = []byte

// MarkSlots marks some of a day's slots.
func MarkSlots(slots int, marked []int) Marks {
	if len(marked) == 0 {
		return nil
	}
	marks := make(Marks, slots)
	for _, slot := range marked {
		marks[slot] = 1
	}
	return marks
}

// MarkedSlots undoes MarkSlots.
func MarkedSlots(marks Marks) []int {
	var marked []int
	for slot, mark := range marks {
		if mark != 0 {
			marked = append(marked, slot)
		}
	}
	return marked
}

// Transfer is the part of a note that was applied to one of its two members.
type Transfer struct {
	// Taken is true for the taker, whose baseline rises, and false for the giver.
	Taken bool
	// From is the first slot that counts. Earlier ones came with a shorter note.
	From  uint16
	Watts []byte
}

// Record is what the logs hold for a member's day. The contracts keep only its hashes, so billing needs it again.
type Record struct {
	Member   uint32
	Baseline []byte
	// Watts is the member's statement, or nil until that is filed.
	Watts     []byte
	Transfers []Transfer
	Estimated Marks
}

// StandIn is what is filed for a member whose statement is missing. Version 1 ignores its marks.
func (r Record) StandIn() Statement {
	slots := len(r.Baseline) / wattsBytes
	return Statement{Member: r.Member, Watts: r.Baseline, Estimated: bytes.Repeat([]byte{1}, slots)}
}

// storedDay is what Planning.dayOf gives in version 1. A call's results are read by their order, and only the
// deadline is used.
type storedDay struct {
	Terms    any
	Progress struct {
		Phase             uint8
		Challenges        uint8
		Roster            uint32
		Members           uint32
		Collector         uint32
		Round             uint32
		Signed            uint32
		UnsignedFallbackW int32
		Deadline          *big.Int
	}
	Tariff [32]byte // a hash
}
