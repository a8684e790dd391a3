package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"maps"
	"math/big"
	"slices"
)

// Clerk puts a day's documents on the chain, and has the day billed. The contracts take those from anyone, so its key
// only pays the gas.
type Clerk struct {
	*Follower
	Key *ecdsa.PrivateKey
}

// Call calls a method whose first argument is a day, and waits until the view shows the result.
func (c Clerk) Call(ctx context.Context, contract Contract, method string, date Date, args ...any) error {
	args = append([]any{uint32(date)}, args...)
	err := contract.Send(ctx, c.Key, method, args...)

	// The clock of an idle development chain stands still. A payment of nothing makes a block, which moves it on.
	if errors.Is(err, TooEarly) {
		err = c.Pay(ctx, c.Key, Address(c.Key), new(big.Int))
		if err == nil {
			err = contract.Send(ctx, c.Key, method, args...)
		}
	}

	// The view is synced after a refusal too, which often means that somebody else was first.
	return errors.Join(err, c.Sync(ctx))
}

// Commit binds members to their signed baselines. Those with the same prices go together.
func (c Clerk) Commit(ctx context.Context, day *Day, baselines []Baseline) error {
	byPrices := map[string][]Baseline{}
	for _, baseline := range baselines {
		byPrices[string(baseline.Prices)] = append(byPrices[string(baseline.Prices)], baseline)
	}

	b := batcher[Baseline]{
		maxWeight: day.Terms.batchCapacity(),
		weight:    func(Baseline) int { return signedProfileWeight },
		send: func(batch []Baseline) error {
			if c.Deployment.IsVersion1() {
				return c.Call(ctx, c.Planning, "commit", day.Date, batch)
			}
			return c.Call(ctx, c.Planning, "commit", day.Date, batch[0].Prices, batch)
		},
	}
	var failures error
	for _, prices := range slices.Sorted(maps.Keys(byPrices)) {
		failures = errors.Join(failures, b.submit(ctx, byPrices[prices]))
	}
	return failures
}

// File puts statements on record.
func (c Clerk) File(ctx context.Context, day *Day, statements []Statement) error {
	b := batcher[Statement]{
		maxWeight: day.Terms.batchCapacity(),
		weight:    func(s Statement) int { return signedProfileWeight + noteWeight*len(s.Notes) },
		send:      func(batch []Statement) error { return c.Call(ctx, c.Accounting, "file", day.Date, batch) },
	}
	return b.submit(ctx, statements)
}

// FileMissing files a stand-in for each member whose statement has not come.
func (c Clerk) FileMissing(ctx context.Context, day *Day) error {
	var standIns []Statement
	for _, entry := range day.Entries {
		if !entry.IsFiled() {
			standIns = append(standIns, entry.StandIn())
		}
	}
	return c.File(ctx, day, standIns)
}

// Correct replaces what is on record for the statement's member.
func (c Clerk) Correct(ctx context.Context, day *Day, statement Statement) error {
	old := day.Entries[day.Place(statement.Member)].Record
	return c.Call(ctx, c.Accounting, "correct", day.Date, old, statement)
}

// Bill has each member billed whose bill is not up to date. The last bill settles the day. The contract keeps only
// hashes, so it is handed the prices and the records again.
func (c Clerk) Bill(ctx context.Context, day *Day) error {
	var unbilled []Record
	for _, entry := range day.Entries {
		if !entry.Billed {
			unbilled = append(unbilled, entry.Record)
		}
	}

	b := batcher[Record]{
		maxWeight: day.Terms.batchCapacity(),
		weight: func(r Record) int {
			return recordWeight + transferWeight*len(r.Transfers) + holdWeight*min(1, len(r.Estimated))
		},
		send: func(batch []Record) error {
			if c.Deployment.IsVersion1() {
				return c.Call(ctx, c.Accounting, "bill", day.Date, day.Tariff, batch)
			}
			return c.Call(ctx, c.Accounting, "bill", day.Date, day.Tariff, day.Prices, batch)
		},
	}
	return b.submit(ctx, unbilled)
}

// Forfeit takes the holds of a day whose window has passed, which makes it final.
func (c Clerk) Forfeit(ctx context.Context, day *Day) error {
	var members []uint32
	for _, entry := range day.Entries {
		if entry.IsEstimated() {
			members = append(members, entry.Member)
		}
	}

	b := batcher[uint32]{
		maxWeight: maxBatchWeight,
		weight:    func(uint32) int { return recordWeight },
		send:      func(batch []uint32) error { return c.Call(ctx, c.Accounting, "forfeit", day.Date, batch) },
	}
	return b.submit(ctx, members)
}

// End takes a day that has been opened as far toward its end as the deadlines allow, with no help from any member.
// It gives TooEarly if the day is not final then.
func (c Clerk) End(ctx context.Context, date Date) error {
	for {
		day := c.View().Days[date]
		var err error
		switch {
		case day == nil || day.Final:
			return nil
		case day.Phase <= Baselines:
			err = c.Call(ctx, c.Planning, "seal", date)
		case day.Phase <= Statements:
			err = c.FileMissing(ctx, day)
		case day.Phase == Billing:
			err = c.Bill(ctx, day)
		default:
			err = c.Forfeit(ctx, day)
		}
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
	}
}
