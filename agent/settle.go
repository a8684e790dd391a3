package agent

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/rlp"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// batchRoom is what one transaction holds at 96 slots, in thirds of a signed
// profile. It keeps gas and size within what geth's development chain takes.
const batchRoom = 102

// submit sends documents in batches. A batch that is refused is halved, so that
// one bad document holds up no other.
func submit[T any](ctx context.Context, p *chain.Day, documents []T, weight func(T) int, send func([]T) error) error {
	room := batchRoom * 96 / max(96, int(p.Terms.Slots))
	var faults error
	for len(documents) > 0 && ctx.Err() == nil {
		size, used := 1, weight(documents[0])
		for ; size < len(documents) && used+weight(documents[size]) <= room; size++ {
			used += weight(documents[size])
		}
		err := send(documents[:size])
		if size > 1 && helpsToSplit(err) {
			err = errors.Join(submit(ctx, p, documents[:size/2], weight, send), submit(ctx, p, documents[size/2:size], weight, send))
		}
		faults, documents = errors.Join(faults, err), documents[size:]
	}
	return faults
}

func helpsToSplit(err error) bool {
	if refusal := chain.Refusal(""); errors.As(err, &refusal) {
		return slices.Contains([]chain.Refusal{"WrongSignature", "Implausible", "NotAMember"}, refusal)
	}
	// Nodes word a transaction that is too large in many ways.
	return errors.As(err, new(rpc.Error))
}

// collect gathers signed documents, in the order of their members.
func collect[T any](ctx context.Context, d *day, p *chain.Day, kind mesh.Kind, member func(T) uint32) ([]T, error) {
	b, _, err := d.lead(ctx, mesh.Request{Topic: d.topic(kind, 0)}, p.Terms.Step()/2)
	if err != nil {
		return nil, err
	}
	var documents []T
	for _, item := range b.Items {
		var document T
		if rlp.DecodeBytes(item, &document) == nil && p.Place(member(document)) >= 0 {
			documents = append(documents, document)
		} else {
			d.refused("a branch", mesh.ErrMalformed)
		}
	}
	slices.SortStableFunc(documents, func(a, b T) int { return int(member(a)) - int(member(b)) })
	return documents, nil
}

func (d *day) commit(ctx context.Context, p *chain.Day, baselines []chain.Baseline) error {
	return submit(ctx, p, baselines, func(chain.Baseline) int { return 3 }, func(batch []chain.Baseline) error {
		return d.send(ctx, d.Chain.Planning, "commit", uint32(d.date), batch)
	})
}

func (d *day) file(ctx context.Context, p *chain.Day, statements []chain.Statement) error {
	return submit(ctx, p, statements, func(s chain.Statement) int { return 3 + 9*len(s.Notes) }, func(batch []chain.Statement) error {
		return d.send(ctx, d.Chain.Accounting, "file", uint32(d.date), batch)
	})
}

func (d *day) collectBaselines(ctx context.Context, p *chain.Day) error {
	baselines, err := collect(ctx, d, p, mesh.Baseline, func(b chain.Baseline) uint32 { return b.Member })
	if err != nil {
		return err
	}
	if len(baselines) == 0 && time.Since(p.Moved) > 2*p.Terms.Step() {
		return d.send(ctx, d.Chain.Planning, "seal", uint32(d.date))
	}
	return d.commit(ctx, p, baselines)
}

func (d *day) collectStatements(ctx context.Context, p *chain.Day) error {
	statements, err := collect(ctx, d, p, mesh.Statement, func(s chain.Statement) uint32 { return s.Member })
	if err != nil {
		return err
	}
	// An empty signature would pass for a claim that the statement is missing.
	return d.file(ctx, p, slices.DeleteFunc(statements, func(s chain.Statement) bool { return len(s.Signature) == 0 }))
}

func (d *day) fileMissing(ctx context.Context, p *chain.Day) error {
	var missing []chain.Statement
	for _, e := range p.Entries {
		if e.Watts == nil {
			missing = append(missing, chain.Statement{Member: e.Member, Watts: e.Baseline})
		}
	}
	return d.file(ctx, p, missing)
}

func (d *day) bill(ctx context.Context, p *chain.Day) error {
	var records []chain.Record
	for _, e := range p.Entries {
		if !e.Billed {
			records = append(records, e.Record)
		}
	}
	return submit(ctx, p, records, func(r chain.Record) int { return 1 + len(r.Transfers) }, func(batch []chain.Record) error {
		return d.send(ctx, d.Chain.Accounting, "bill", uint32(d.date), p.Tariff, batch)
	})
}

// submitOwn sends the member's baseline and statement itself, when nobody else
// has for more than half a step.
func (d *day) submitOwn(ctx context.Context) {
	for _, done := range []<-chan struct{}{d.planned, d.lived} {
		select {
		case <-ctx.Done():
			return
		case <-done:
		}
		for ready := time.Now(); ; {
			v, j := d.Chain.View(), d.read()
			p := d.in(v)
			var send func() error
			switch place := p.Place(d.number); {
			case place < 0:
			case done == d.planned && p.Phase <= chain.Baselines && j.Baseline != nil && !p.Entries[place].Signed:
				send = func() error { return d.commit(ctx, p, []chain.Baseline{*j.Baseline}) }
			case done == d.lived && p.Phase <= chain.Statements && j.Statement != nil && p.Entries[place].Watts == nil:
				send = func() error { return d.file(ctx, p, []chain.Statement{*j.Statement}) }
			}
			if send == nil || ctx.Err() != nil {
				break
			}
			if at := later(ready, p.Moved).Add(p.Terms.Step() * 6 / 10); time.Now().Before(at) {
				_ = sleepUntil(ctx, at, v.Stale)
			} else if err := send(); err != nil && ctx.Err() == nil {
				d.log.Debug("cannot submit; trying again", "cause", err)
				_ = sleepUntil(ctx, time.Now().Add(min(p.Terms.Step()/4, time.Second)), nil)
			}
		}
	}
}
