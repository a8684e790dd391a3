// Package status sums up what the chain says about a community.
package status

import (
	"context"
	"math"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
)

// Status is what gridmoot status --json prints. Money is in coins.
type Status struct {
	Version         int      `json:"version"`
	Block           uint64   `json:"block"`
	SettledDays     int      `json:"settled_days"`
	OperatorBalance float64  `json:"operator_balance"`
	Days            []Day    `json:"days"`
	Members         []Member `json:"members"`
}

// Day is a day that is not settled, or one of the latest that are.
type Day struct {
	Day        string `json:"day"`
	Phase      string `json:"phase"`
	Round      int    `json:"round"`
	Lead       string `json:"lead"`
	Members    int    `json:"members"`
	Challenges int    `json:"challenges"`
	Mismatch   bool   `json:"mismatch"`
	Slot       int    `json:"slot"`
	Slots      int    `json:"slots"`
	OutOfBand  int    `json:"slots_out_of_band"`
	// Heard is how many members were in the last round or slot.
	Heard int `json:"heard"`
	// Late are those whom the day waits for, or went on without.
	Late []string `json:"late"`
	Owed float64  `json:"owed"`
	// Gap is that of the plan that members have been told to keep.
	Gap      *float64  `json:"gap,omitempty"`
	Requests []Request `json:"requests,omitempty"`
}

// Request is one of the grid operator's, with the worst miss of the sealed plan
// and of the slots that have been reported.
type Request struct {
	Name            string  `json:"name"`
	PlanShortKW     float64 `json:"plan_short_kw"`
	MeasuredShortKW float64 `json:"measured_short_kw"`
}

func requests(d *chain.Day, posted []consensus.Request) (all []Request) {
	for _, r := range posted {
		short := func(slot int, watts int64) float64 { return math.Max(r.Shortfall(slot, float64(watts)/1000)) }
		request := Request{Name: r.Name}
		for slot, watts := range d.Plan {
			request.PlanShortKW = max(request.PlanShortKW, short(slot, watts))
		}
		for slot, reading := range d.Readings {
			request.MeasuredShortKW = max(request.MeasuredShortKW, short(slot, reading.TotalW))
		}
		all = append(all, request)
	}
	return all
}

// Member is a member, past or present.
type Member struct {
	Number    uint32  `json:"number"`
	Name      string  `json:"name"`
	Account   string  `json:"account"`
	Active    bool    `json:"active"`
	Announced bool    `json:"announced"`
	Balance   float64 `json:"balance"`
	Debt      float64 `json:"debt"`
}

// Read sums up a view, with the balances of at most so many members.
func Read(ctx context.Context, c *chain.Community, v *chain.View, mostMembers int) (*Status, error) {
	s := &Status{Version: 1, Block: v.Block, SettledDays: v.SettledDays, Days: []Day{}, Members: make([]Member, min(len(v.Members), mostMembers))}
	head, err := c.Head(ctx)
	if err != nil {
		return nil, err
	}
	for _, date := range v.Dates() {
		day := describe(v, v.Days[date])
		if v.Days[date].Phase == chain.Rounds {
			if deadline, err := c.Deadline(ctx, date); err == nil && max(time.Now().Unix(), int64(head.Time)) > deadline {
				day.Late = append(day.Late, day.Lead)
			}
		}
		s.Days = append(s.Days, day)
	}
	return s, parallel.InFlight(ctx, len(s.Members)+1, func(ctx context.Context, number int) error {
		balance, debt, err := c.Balance(ctx, uint32(number))
		if number == 0 {
			s.OperatorBalance = float64(balance) / chain.MoneyUnits
			return err
		}
		m := v.Member(uint32(number))
		s.Members[number-1] = Member{m.Number, m.Name, m.Account.Hex(), m.Left == 0, m.Endpoint != "", float64(balance) / chain.MoneyUnits, float64(debt) / chain.MoneyUnits}
		return err
	})
}

func describe(v *chain.View, d *chain.Day) Day {
	day := Day{
		Day: d.Date.String(), Phase: d.Phase.String(), Round: len(d.Rounds), Members: len(d.Roster), Challenges: d.Challenges, Mismatch: d.Mismatch,
		Slot: d.Reported, Slots: int(d.Terms.Slots), Heard: int(d.Readings[d.Reported-1].Heard), Late: []string{}, Owed: float64(d.Owed) / chain.MoneyUnits,
	}
	if d.Lead > 0 {
		day.Lead = v.Member(d.Lead).Name
	}
	if d.Reported == 0 && len(d.Rounds) > 0 {
		sum, _ := consensus.DecodeReport(d.Rounds[len(d.Rounds)-1].Sum, consensus.HorizonSlots(d.Guidance)) // a malformed one has nobody in it
		day.Heard = int(sum.Count)
	}
	if c, err := d.ReplayRounds(); err == nil {
		if day.Requests = requests(d, c.Terms().Requests); c.Slack() < math.Inf(1) {
			day.Gap = new(c.Slack() / max(1, math.Abs(c.Cost())))
		}
	}
	for _, reading := range d.Readings {
		if reading.OutOfBand {
			day.OutOfBand++
		}
	}
	for _, e := range d.Entries {
		if d.Phase >= chain.Baselines && !e.Signed || d.Phase >= chain.Statements && (e.Watts == nil || e.Missing) {
			day.Late = append(day.Late, v.Member(e.Member).Name)
		}
	}
	return day
}

// State says in a word or two how a member stands.
func (m Member) State() string {
	switch {
	case !m.Active:
		return "left"
	case !m.Announced:
		return "never started"
	}
	return "active"
}
