package chain

import (
	"maps"
	"slices"
	"time"
)

// keptSettledDays bounds a view's memory, however long the community has run.
const keptSettledDays = 3

// Member is an entry of the registry.
type Member struct {
	Applicant
	Number uint32
	// Each admission or removal makes a new edition of the roster. Joined is the first edition that holds the member,
	// and Left is the first without it, or 0 while it is a member.
	Joined uint32
	Left   uint32
	// Endpoint is its agent's libp2p peer ID and addresses, separated by spaces. It is empty until they are announced.
	Endpoint string
	// Worth is its deposits, less its withdrawals and its bills. Held is the sum of its holds.
	Worth int64
	Held  int64
}

// View is the community at one block. Once a Follower has published it, it never changes.
type View struct {
	Block uint64
	// Anchor is that block. While a follower catches up, it is a later one of the chain that the logs came from.
	Anchor blockID
	// Members are all that have ever been admitted, indexed by their number less one.
	Members []Member
	// Days holds all that are not final, and the latest that are.
	Days map[Date]*Day
	// SettledDays also counts those that Days has dropped.
	SettledDays int
	// Proposal is the latest limits, which may not hold yet. Version 1 has none.
	Proposal Proposal
	// Stale is closed when there is a newer view.
	Stale chan struct{} `json:"-"`

	// owned marks the days that this view does not share with an older one.
	owned map[Date]bool
}

// Proposal is limits, and when they hold from.
type Proposal struct {
	Limits Limits
	From   time.Time
}

// newView is a community that has logged nothing up to a block.
func newView(block uint64) *View {
	return &View{
		Block: block,
		Days:  map[Date]*Day{},
		Stale: make(chan struct{}),
		owned: map[Date]bool{},
	}
}

// isCurrent tells whether the view stands at a block whose hash is known, and not in the middle of a catch-up.
func (v *View) isCurrent() bool {
	return v.Anchor.number() == v.Block
}

// Dates lists the days in order.
func (v *View) Dates() []Date {
	return slices.Sorted(maps.Keys(v.Days))
}

// Member finds a member by its number, which must exist.
func (v *View) Member(number uint32) Member {
	return v.Members[number-1]
}

// successor is a copy to which newer events can be applied. It shares each day until editDay is called for it.
func (v *View) successor() *View {
	return &View{
		Block:       v.Block,
		Anchor:      v.Anchor,
		Members:     slices.Clone(v.Members),
		Days:        maps.Clone(v.Days),
		SettledDays: v.SettledDays,
		Proposal:    v.Proposal,
		Stale:       make(chan struct{}),
		owned:       map[Date]bool{},
	}
}

// editDay gives a day that can be changed without changing an older view. It adds the day if it is new.
func (v *View) editDay(date Date) *Day {
	day := v.Days[date]
	switch {
	case day == nil:
		day = &Day{Date: date, Readings: map[int]Reading{}}
	case !v.owned[date]:
		day = day.clone()
	}
	v.Days[date] = day
	v.owned[date] = true
	return day
}

// dropOldDays keeps the day that has just become final, whatever its date, and the latest of the other final ones.
func (v *View) dropOldDays(justFinal Date) {
	kept := 1
	for _, date := range slices.Backward(v.Dates()) {
		if date == justFinal || !v.Days[date].Final {
			continue
		}
		if kept < keptSettledDays {
			kept++
		} else {
			delete(v.Days, date)
		}
	}
}
