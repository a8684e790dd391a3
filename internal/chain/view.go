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
	Scheduled Phase = iota
	Rounds
	Baselines
	Live
	Statements
	Billing
	Settled
)

func (p Phase) String() string {
	return [...]string{"scheduled", "rounds", "baselines", "live", "statements", "billing", "settled"}[p]
}

// Member is an entry of the registry.
type Member struct {
	Applicant
	Number, Joined, Left uint32
	Endpoint             string
}

// Round is a closed round.
type Round struct {
	Sum, Signal []byte
	Root        common.Hash
	Collector   uint32
}

// Entry is a member's part in a day.
type Entry struct {
	Record
	Signed, Missing, Billed bool
	Energy, Penalty, Reward int64
}

// Reading is a slot's reported total.
type Reading struct {
	TotalW    int64
	Heard     uint32
	OutOfBand bool
}

// Day is all that the logs say about a day.
type Day struct {
	Date             Date
	Phase            Phase
	Terms            Terms
	Tariff, Guidance []byte
	// Roster holds the members' numbers, rising. Entries follow its order.
	Roster  []uint32
	Entries []Entry
	Rounds  []Round
	// Lead is the collector, and later the last member that reported a slot.
	Lead       uint32
	Challenges int
	Plan, Band []int64
	Mismatch   bool
	Readings   map[int]Reading
	// Reported is one more than the last slot with a reading.
	Reported, Signed, Filed int
	Owed                    int64
	// Steps counts the day's logs, and Moved is when this process saw the last one.
	Steps int
	Moved time.Time
}

// Place is a member's index in the roster, or −1.
func (d *Day) Place(member uint32) int {
	if place, found := slices.BinarySearch(d.Roster, member); found {
		return place
	}
	return -1
}

// View is the community at one block. It never changes; Stale is closed when
// there is a newer one.
type View struct {
	Block uint64
	// Members are indexed by their number less one.
	Members []Member
	// Days holds all that are not settled, and the latest that are.
	Days        map[Date]*Day
	SettledDays int
	Stale       chan struct{}

	own map[Date]bool // days that are this view's own copies
}

// Dates lists the days in order.
func (v *View) Dates() []Date { return slices.Sorted(maps.Keys(v.Days)) }

// Member finds a member by its number.
func (v *View) Member(number uint32) Member { return v.Members[number-1] }

func (v *View) successor() *View {
	return &View{
		Block: v.Block, Members: slices.Clone(v.Members), Days: maps.Clone(v.Days), SettledDays: v.SettledDays,
		Stale: make(chan struct{}), own: map[Date]bool{},
	}
}

func (v *View) apply(e event) (settled *Day) {
	switch e.name {
	case "Admitted":
		v.Members = append(v.Members, Member{Applicant: field[Applicant](e, "applicant"), Number: e.number("member"), Joined: e.number("edition")})
	case "Removed":
		v.Members[e.number("member")-1].Left = e.number("edition")
	case "Announced":
		v.Members[e.number("member")-1].Endpoint = field[string](e, "endpoint")
	}
	// A slot can be reported for a day that was settled long ago.
	if e.fields["day"] == nil || e.name != "Scheduled" && v.Days[Date(e.number("day"))] == nil {
		return nil
	}
	d := v.edit(Date(e.number("day")))
	d.Steps, d.Moved = d.Steps+1, time.Now()
	v.applyPlanning(d, e)
	if d.applyLiving(e); d.Phase != Settled || e.name != "Settled" {
		return nil
	}
	const kept = 3
	v.SettledDays++
	done := slices.DeleteFunc(v.Dates(), func(date Date) bool { return v.Days[date].Phase != Settled || date == d.Date })
	for _, date := range done[:max(0, len(done)+1-kept)] {
		delete(v.Days, date)
	}
	return d
}

func (v *View) edit(date Date) *Day {
	if !v.own[date] || v.Days[date] == nil {
		d := Day{Date: date, Readings: map[int]Reading{}}
		if old := v.Days[date]; old != nil {
			d = *old
			d.Entries, d.Rounds, d.Readings = slices.Clone(d.Entries), slices.Clone(d.Rounds), maps.Clone(d.Readings)
		}
		v.Days[date], v.own[date] = &d, true
	}
	return v.Days[date]
}

func (v *View) applyPlanning(d *Day, e event) {
	switch e.name {
	case "Scheduled":
		d.Terms, d.Tariff, d.Guidance = field[Terms](e, "terms"), e.profile("tariff"), e.profile("guidance")
	case "Opened":
		d.Phase, d.Lead = Rounds, e.number("collector")
		for _, m := range v.Members {
			if m.Left == 0 {
				fallback := Pack(slices.Repeat([]int64{int64(m.FallbackW)}, int(d.Terms.Slots)))
				d.Roster, d.Entries = append(d.Roster, m.Number), append(d.Entries, Entry{Record: Record{Member: m.Number, Baseline: fallback}})
			}
		}
	case "Recorded":
		d.Rounds = append(d.Rounds, Round{Sum: e.profile("sum"), Signal: e.profile("signal"), Root: field[[32]byte](e, "root"), Collector: d.Lead})
		if field[[32]byte](e, "agreed") != [32]byte{} {
			d.Phase = Baselines
		}
	case "Replaced":
		if d.Lead, d.Rounds = e.number("collector"), d.Rounds[:e.number("round")]; field[bool](e, "challenged") {
			d.Challenges++
		}
	case "Signed":
		entry := d.entry(e, "member")
		entry.Baseline, entry.Signed, d.Signed = e.profile("watts"), true, d.Signed+1
	case "Sealed":
		d.Phase, d.Plan, d.Band, d.Mismatch = Live, Unpack(e.profile("plan")), Unpack(e.profile("band")), field[bool](e, "mismatch")
	}
}

func (d *Day) entry(e event, key string) *Entry { return &d.Entries[d.Place(e.number(key))] }

func (d *Day) applyLiving(e event) {
	switch e.name {
	case "Measured":
		slot := int(field[uint16](e, "slot"))
		d.Readings[slot] = Reading{TotalW: field[int64](e, "totalW"), Heard: e.number("heard")}
		d.Reported, d.Lead = max(d.Reported, slot+1), e.number("reporter")
	case "TrackingError":
		slot := int(field[uint16](e, "slot"))
		reading := d.Readings[slot]
		reading.OutOfBand = true
		d.Readings[slot] = reading
	case "Covered":
		for _, side := range []string{"giver", "taker"} {
			entry := d.entry(e, side)
			entry.Transfers = append(slices.Clip(entry.Transfers), Transfer{side == "taker", field[uint16](e, "from"), e.profile("watts")})
		}
	case "Filed":
		entry := d.entry(e, "member")
		entry.Watts, entry.Missing, d.Phase = e.profile("watts"), field[bool](e, "missing"), Statements
		if d.Filed++; d.Filed == len(d.Roster) {
			d.Phase = Billing
		}
	case "Billed":
		entry := d.entry(e, "member")
		entry.Billed, entry.Energy, entry.Penalty, entry.Reward = true, e.money("energy"), e.money("penalty"), e.money("reward")
	case "Settled":
		d.Phase, d.Owed = Settled, e.money("owed")
	}
}

// Promised is a member's baseline after cover.
func (e Entry) Promised() []int64 {
	watts := Unpack(e.Baseline)
	for _, t := range e.Transfers {
		for slot, w := range Unpack(t.Watts)[t.From:] {
			if !t.Taken {
				w = -w
			}
			watts[int(t.From)+slot] += w
		}
	}
	return watts
}
