// Package audit checks a community's settled days. It works out every bill again from the chain's logs, by the rules
// of package billing, and lists whatever differs from what the contracts charged.
package audit

import (
	"context"
	"fmt"
	"slices"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// Row is one member's bill for one day, as the chain has it.
type Row struct {
	Date   chain.Date
	Member string
	results.DayBill
}

// Finding is the result of an audit.
type Finding struct {
	// Days counts the settled days, and Rows are their latest bills.
	Days int
	Rows []Row
	// Differences has a sentence for each thing that is wrong.
	Differences []string

	// earlier holds what later days depend on, for each day that has been checked.
	earlier map[chain.Date]*checkedDay
}

func (f *Finding) addDifference(format string, args ...any) {
	// A day is checked again after each correction.
	difference := fmt.Sprintf(format, args...)
	if !slices.Contains(f.Differences, difference) {
		f.Differences = append(f.Differences, difference)
	}
}

// Chain checks every bill of every settled day, those that were corrected later too, and then the funds.
func Chain(ctx context.Context, community *chain.Community) (*Finding, error) {
	if err := community.Check(ctx); err != nil {
		return nil, err
	}

	head, err := community.Head(ctx)
	if err != nil {
		return nil, err
	}

	finding := &Finding{}
	follower := community.Follow()
	follower.OnSettled = func(view *chain.View, day *chain.Day) {
		finding.checkDay(view, day)
		first := float64(community.Deployment.Block)
		work.Report(ctx, "checking the days", (float64(view.Block)-first)/max(1, float64(head.Number.Uint64())-first))
	}
	if err := follower.Sync(ctx); err != nil {
		return nil, err
	}

	if err := finding.checkFunds(ctx, follower); err != nil {
		return nil, err
	}
	return finding, nil
}
