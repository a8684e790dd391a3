package chain

import (
	"maps"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
)

// Phase is how far a day has come.
type Phase int

// The phases, in order.
const (
	// Scheduled means that the operator has fixed the terms, and no member has opened the day.
	Scheduled Phase = iota
	// Rounds is while the members agree on a plan.
	Rounds
	// Baselines is while they sign their parts of it.
	Baselines
	// Live lasts from the sealing of the plan until the first statement is filed.
	Live
	// Statements is while the meters' statements are filed.
	Statements
	// Billing is while the members are billed.
	Billing
	// Settled means that every member has been billed. A correction takes the day back to Billing.
	Settled
)

var phaseNames = [...]string{
	Scheduled:  "scheduled",
	Rounds:     "rounds",
	Baselines:  "baselines",
	Live:       "live",
	Statements: "statements",
	Billing:    "billing",
	Settled:    "settled",
}

func (p Phase) String() string {
	return phaseNames[p]
}

// Day is all that the logs say about a day.
type Day struct {
	Date Date
	// Version is that of the contracts.
	Version int
	Phase   Phase
	Terms   Terms
	// Frame and Limits are fixed by the opening, from version 2 on.
	Frame  Frame
	Limits Limits
	// Tariff is the prices that are billed, as PackTariff writes them.
	Tariff []byte
	// Guidance is the encoded terms that members plan with. PlanningTerms decodes it.
	Guidance []byte

	// Roster holds the numbers of the day's members, rising. Entries follow its order.
	Roster  []uint32
	Entries []Entry

	// Rounds are those that are closed, and that no challenge has made void.
	Rounds []Round
	// Lead is the collector, which is the member that closes rounds. Later it is the last member that reported a slot.
	Lead uint32
	// Challenges counts the collectors that were replaced for a wrong round.
	Challenges int

	// Plan is the sum of the baselines, and Band how far the total may be from it without fines. Both are in watts.
	Plan []int64
	Band []int64
	// Mismatch tells whether the plan differs from the total that the rounds agreed on.
	Mismatch bool

	// Prices are those that most members have signed, as PackPrices writes them. They are empty if there are none.
	Prices []byte

	// Readings are by slot. Reported is one more than the last slot that has one.
	Readings map[int]Reading
	Reported int

	// Signed counts the baselines, and Filed the statements.
	Signed int
	Filed  int
	// Owed is the money that the community owed the grid, once the day is settled.
	Owed int64
	// PaidPeakW is the peak that the period's earlier days have paid for.
	PaidPeakW int64
	// Settlements counts how often the day has been settled. ClosesAt is when corrections end, from the first on.
	Settlements int
	ClosesAt    time.Time
	// Final means that no bill of the day can change any more.
	Final bool

	// Steps counts the day's logs, and Moved is when this process saw the last one.
	Steps int
	Moved time.Time `json:"-"`
}

// Round is a closed round of planning.
type Round struct {
	// Sum is that of the members' reports, and Signal opens the next round. Package consensus encodes both.
	Sum    []byte
	Signal []byte
	// Root is that of the Merkle-sum tree of the reports.
	Root      common.Hash
	Collector uint32
}

// Entry is a member's part in a day.
type Entry struct {
	Record
	// Signed is false while the baseline is the member's fallback.
	Signed bool
	// Missing means that the baseline was filed in place of a statement.
	Missing bool
	// Billed means that the Bill follows from the statements as they stand.
	Billed bool
	Bill
}

// Bill is what a member was charged for a day.
type Bill struct {
	Energy  int64
	Penalty int64
	Reward  int64
	// Waived is what the operator bears, because it is beyond the member's daily limit.
	Waived int64
	// Held is kept back while slots are estimated. It becomes Forfeited if they are never corrected.
	Held      int64
	Forfeited int64
}

// Charged is what the member has paid.
func (b Bill) Charged() int64 {
	return b.Energy + b.Penalty - b.Reward - b.Waived + b.Forfeited
}

// Reading is the community's power in a slot, as one member reported it.
type Reading struct {
	TotalW int64
	// Heard is how many members gave a reading. The others count at their baselines.
	Heard     uint32
	OutOfBand bool
}

// Place is a member's index in the roster, or −1.
func (d *Day) Place(member uint32) int {
	place, found := slices.BinarySearch(d.Roster, member)
	if !found {
		return -1
	}
	return place
}

func (d *Day) entryOf(member uint32) *Entry {
	return &d.Entries[d.Place(member)]
}

// clone is a copy to which events can be applied. It shares what events only ever replace as a whole.
func (d *Day) clone() *Day {
	copied := *d
	copied.Entries = slices.Clone(d.Entries)
	copied.Rounds = slices.Clone(d.Rounds)
	copied.Readings = maps.Clone(d.Readings)
	return &copied
}

// IsFiled tells whether the chain has the member's statement, or what stands in for it.
func (e Entry) IsFiled() bool {
	return e.Watts != nil
}

// IsEstimated tells whether some slots are marked as not measured. From version 2 on, all of a stand-in's are.
func (e Entry) IsEstimated() bool {
	return len(MarkedSlots(e.Estimated)) > 0
}

// Promised is a member's baseline after cover: with what it took from other members, and less what it gave them.
func (e Entry) Promised() []int64 {
	promisedW := Unpack(e.Baseline)
	for _, transfer := range e.Transfers {
		movedW := Unpack(transfer.Watts)
		for slot := int(transfer.From); slot < len(movedW); slot++ {
			if transfer.Taken {
				promisedW[slot] += movedW[slot]
			} else {
				promisedW[slot] -= movedW[slot]
			}
		}
	}
	return promisedW
}

// IsProvisional tells whether the day has been billed, and can still be corrected.
func (d *Day) IsProvisional() bool {
	return d.Settlements > 0 && !d.Final
}

// PeakW is the highest import of the period, up to the end of a day whose statements have all been filed.
func (d *Day) PeakW() int64 {
	totalW := make([]int64, d.Terms.Slots)
	for _, entry := range d.Entries {
		for slot, watts := range Unpack(entry.Watts) {
			totalW[slot] += watts
		}
	}
	return max(d.PaidPeakW, slices.Max(totalW))
}
