// Package status sums up what the chain says about a community, for gridmoot status and for the dashboard. Its types
// are the format of gridmoot status --json. Money is in coins.
package status

import (
	"context"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
)

// formatVersion is that of the JSON.
const formatVersion = 1

// Status is a community at one block.
type Status struct {
	Version         int      `json:"version"`
	Block           uint64   `json:"block"`
	SettledDays     int      `json:"settled_days"`
	OperatorBalance float64  `json:"operator_balance"`
	Days            []Day    `json:"days"`
	Members         []Member `json:"members"`
	// Contracts is their version.
	Contracts int `json:"contracts"`
	// Change is nil unless the operator has given notice of other limits.
	Change *Change `json:"limits_change,omitempty"`
}

// Change is limits that do not hold yet.
type Change struct {
	From   time.Time       `json:"from"`
	Limits operator.Limits `json:"limits"`
}

// Member is a member, past or present.
type Member struct {
	Number  uint32 `json:"number"`
	Name    string `json:"name"`
	Account string `json:"account"`
	// Active is false once the member has left.
	Active bool `json:"active"`
	// Announced tells whether its agent has ever said where it listens.
	Announced bool    `json:"announced"`
	Balance   float64 `json:"balance"`
	// Debt is what it owes the operator. If negative, the operator owes it.
	Debt float64 `json:"debt"`
	// Held is the part of the balance that is kept back until estimated slots are corrected.
	Held float64 `json:"held"`
	// DailyLoss is the most that one day can cost it. Contracts of version 1 have no such limit.
	DailyLoss float64 `json:"daily_loss,omitempty"`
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

// Read sums up a view. It lists only the first maxMembers members, because each one's balance takes calls to the node.
func Read(ctx context.Context, community *chain.Community, view *chain.View, maxMembers int) (*Status, error) {
	head, err := community.Head(ctx)
	if err != nil {
		return nil, err
	}

	s := &Status{
		Version:     formatVersion,
		Block:       view.Block,
		SettledDays: view.SettledDays,
		Days:        readDays(ctx, community, view, head.Time),
		Contracts:   community.Deployment.Version,
		Members:     make([]Member, min(len(view.Members), maxMembers)),
	}
	if view.Proposal.From.Unix() > int64(head.Time) {
		s.Change = &Change{From: view.Proposal.From.UTC(), Limits: operator.LimitsFrom(view.Proposal.Limits)}
	}
	if err := s.readBalances(ctx, community, view); err != nil {
		return nil, err
	}
	return s, nil
}

func readDays(ctx context.Context, community *chain.Community, view *chain.View, chainTime uint64) []Day {
	days := []Day{} // not nil, which JSON would spell null
	for _, date := range view.Dates() {
		day := describeDay(view, view.Days[date])
		if view.Days[date].Phase == chain.Rounds && isPastDeadline(ctx, community, date, chainTime) {
			day.Late = append(day.Late, day.Lead)
		}
		days = append(days, day)
	}
	return days
}

// isPastDeadline tells whether a day's collector is late. An idle chain's clock stands still and a busy one's can run
// ahead, so the later of the wall clock and the chain's counts. A deadline that cannot be read has not passed.
func isPastDeadline(ctx context.Context, community *chain.Community, date chain.Date, chainTime uint64) bool {
	deadline, err := community.Deadline(ctx, date)
	now := max(time.Now().Unix(), int64(chainTime))
	return err == nil && now > deadline
}

// readBalances fills in the operator's balance, and all of s.Members.
func (s *Status) readBalances(ctx context.Context, community *chain.Community, view *chain.View) error {
	return parallel.InFlight(ctx, len(s.Members)+1, func(ctx context.Context, i int) error {
		number := uint32(i)
		balance, debt, err := community.Balance(ctx, number)
		if err != nil {
			return err
		}

		if number == chain.OperatorNumber {
			s.OperatorBalance = chain.ToCoins(balance)
		} else {
			s.Members[number-1] = describeMember(view.Member(number), balance, debt)
		}
		return nil
	})
}

func describeMember(member chain.Member, balance, debt int64) Member {
	return Member{
		Number:    member.Number,
		Name:      member.Name,
		Account:   member.Account.Hex(),
		Active:    member.Left == 0,
		Announced: member.Endpoint != "",
		Balance:   chain.ToCoins(balance),
		Debt:      chain.ToCoins(debt),
		Held:      chain.ToCoins(member.Held),
		DailyLoss: chain.ToCoins(int64(member.DailyLoss)),
	}
}
