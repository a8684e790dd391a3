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
	// Settled means that every member has been billed.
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
	Date  Date
	Phase Phase
	Terms Terms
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

	// Readings are by slot. Reported is one more than the last slot that has one.
	Readings map[int]Reading
	Reported int

	// Signed counts the baselines, and Filed the statements.
	Signed int
	Filed  int
	// Owed is the money that the community owed the grid, once the day is settled.
	Owed int64

	// Steps counts the day's logs, and Moved is when this process saw the last one.
	Steps int
	Moved time.Time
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
	// Billed means that the member was charged Energy + Penalty − Reward.
	Billed  bool
	Energy  int64
	Penalty int64
	Reward  int64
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
