package status

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Day is a day that is not final, or one of the latest that are.
type Day struct {
	Day   string `json:"day"`
	Phase string `json:"phase"`
	// Round counts the closed rounds.
	Round int `json:"round"`
	// Lead names the collector, and later the last member that reported a slot.
	Lead       string `json:"lead"`
	Members    int    `json:"members"`
	Challenges int    `json:"challenges"`
	// Mismatch tells whether the signed plan differs from the total that the rounds agreed on.
	Mismatch bool `json:"mismatch"`
	// Slot is how many of the day's Slots have passed, by the members' reports.
	Slot      int `json:"slot"`
	Slots     int `json:"slots"`
	OutOfBand int `json:"slots_out_of_band"`
	// Heard is how many members were in the last slot, or in the last round that asked them all.
	Heard int `json:"heard"`
	// Late are those whom the day waits for, or went on without.
	Late []string `json:"late"`
	// Estimated are those whose statements have slots that were not measured, or are missing.
	Estimated []Estimate `json:"estimated"`
	// Provisional tells that the day has been billed, and can be corrected until ClosesAt.
	Provisional bool      `json:"provisional"`
	ClosesAt    time.Time `json:"closes_at,omitzero"`
	// Owed is what the community owed the grid, once the day is settled.
	Owed float64 `json:"owed"`
	// Gap bounds how far the cost of the plan that members have been told to keep is from the optimum, as a share of
	// that cost. It is nil while the rounds give no bound.
	Gap      *float64  `json:"gap,omitempty"`
	Requests []Request `json:"requests,omitempty"`
}

// Estimate is a member's slots that were not measured, and what that has cost it so far.
type Estimate struct {
	Member    string  `json:"member"`
	Slots     int     `json:"slots"`
	Held      float64 `json:"held"`
	Forfeited float64 `json:"forfeited"`
}

// Request is a limit that the grid operator has put on the community's power. It holds the worst miss of the sealed
// plan, and that of the slots that have been reported.
type Request struct {
	Name            string  `json:"name"`
	PlanShortKW     float64 `json:"plan_short_kw"`
	MeasuredShortKW float64 `json:"measured_short_kw"`
}

func describeDay(view *chain.View, day *chain.Day) Day {
	described := Day{
		Day:        day.Date.String(),
		Phase:      day.Phase.String(),
		Round:      len(day.Rounds),
		Members:    len(day.Roster),
		Challenges: day.Challenges,
		Mismatch:   day.Mismatch,
		Slot:       day.Reported,
		Slots:      int(day.Terms.Slots),
		OutOfBand:  slotsOutOfBand(day),
		Heard:      membersHeard(day),
		Late:       lateMembers(view, day),
		Owed:       chain.ToCoins(day.Owed),
	}
	described.Estimated = estimates(view, day)
	if day.IsProvisional() {
		described.Provisional = true
		described.ClosesAt = day.ClosesAt.UTC()
	}
	if day.Lead > 0 {
		described.Lead = view.Member(day.Lead).Name
	}

	// A day whose guidance cannot be decoded is still shown, without what only the guidance tells.
	coordinator, err := day.ReplayRounds()
	if err == nil {
		described.Gap = relativeGap(coordinator)
		described.Requests = describeRequests(day, coordinator.Terms().Requests)
	}
	return described
}

func slotsOutOfBand(day *chain.Day) int {
	count := 0
	for _, reading := range day.Readings {
		if reading.OutOfBand {
			count++
		}
	}
	return count
}

// membersHeard counts those in the last reported slot or, before there is one, in the last round that was no turn.
func membersHeard(day *chain.Day) int {
	if day.Reported > 0 {
		return int(day.Readings[day.Reported-1].Heard)
	}
	if len(day.Rounds) == 0 {
		return 0
	}

	last := len(day.Rounds) - 1
	for chain.IsTurn(day.Rounds, last) {
		last--
	}
	lastRound := day.Rounds[last]
	sum, _ := consensus.DecodeReport(lastRound.Sum, consensus.HorizonSlots(day.Guidance)) // a malformed one is empty
	return int(sum.Count)
}

func lateMembers(view *chain.View, day *chain.Day) []string {
	names := []string{} // not nil, which JSON would spell null
	for _, entry := range day.Entries {
		owesBaseline := day.Phase >= chain.Baselines && !entry.Signed
		owesStatement := day.Phase >= chain.Statements && (entry.Watts == nil || entry.Missing)
		if owesBaseline || owesStatement {
			names = append(names, view.Member(entry.Member).Name)
		}
	}
	return names
}

func estimates(view *chain.View, day *chain.Day) []Estimate {
	all := []Estimate{} // not nil, which JSON would spell null
	for _, entry := range day.Entries {
		if entry.IsEstimated() {
			all = append(all, Estimate{
				Member:    view.Member(entry.Member).Name,
				Slots:     len(chain.MarkedSlots(entry.Estimated)),
				Held:      chain.ToCoins(entry.Held),
				Forfeited: chain.ToCoins(entry.Forfeited),
			})
		}
	}
	return all
}

// relativeGap divides by at least one coin, so that a day that costs almost nothing does not show a huge gap.
func relativeGap(coordinator *consensus.Coordinator) *float64 {
	slack := coordinator.Slack()
	if slack < math.Inf(1) {
		return new(slack / max(1, math.Abs(coordinator.Cost())))
	}
	return nil
}

func describeRequests(day *chain.Day, requests []consensus.Request) []Request {
	var all []Request
	for _, request := range requests {
		described := Request{Name: request.Name}
		for slot, watts := range day.Plan {
			described.PlanShortKW = max(described.PlanShortKW, shortfallKW(request, slot, watts))
		}
		for slot, reading := range day.Readings {
			described.MeasuredShortKW = max(described.MeasuredShortKW, shortfallKW(request, slot, reading.TotalW))
		}
		all = append(all, described)
	}
	return all
}

// shortfallKW is how far a power is outside a request's limits, on either side.
func shortfallKW(request consensus.Request, slot int, watts int64) float64 {
	underKW, overKW := request.Shortfall(slot, units.KW(watts))
	return math.Max(underKW, overKW)
}
