package agent

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/ethereum/go-ethereum/rlp"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// errSlotClosed means that no cover can be agreed for a slot: it has started, or it is covered already, or the member
// made no offer for it.
var errSlotClosed = errors.New("the slot is not open for cover")

// slotDeal is the part of a slot's deal that is the same for all members.
type slotDeal struct {
	slot int
	// root is the number of the member that gathered the offers.
	root uint32
	// total is the sum of all offers.
	total consensus.Report
}

// proposal is what a parent sends to one child. It is the payload of a request, as RLP.
type proposal struct {
	// Total is the encoded sum of all offers.
	Total []byte
	// Note moves the share of the child's branch, and has the parent's signature. It is nil if the share is 0.
	Note *chain.Note `rlp:"nil"`
}

// handDown deals with each child whose offers this member has gathered, all at once. It then posts the total, which
// wakes the member's own controller: its notes for the slot are complete.
func (d *day) handDown(ctx context.Context, offers *branch, deal slotDeal) {
	var dealing sync.WaitGroup
	for _, child := range offers.subtotals {
		if child.member == d.agent.number {
			continue
		}
		dealing.Go(func() {
			err := d.dealWith(ctx, child, deal)
			if err != nil && ctx.Err() == nil {
				d.log.Debug("no cover with a member", "peer", child.member, "slot", deal.slot, "cause", err)
			}
		})
	}
	dealing.Wait()

	d.board.post(d.topic(mesh.KindDeal, deal.slot), contribution{report: deal.total})
}

// dealWith is the parent's side of a deal. The parent is the note's giver, and keeps the note only once the child has
// signed it too.
func (d *day) dealWith(ctx context.Context, child subtotal, deal slotDeal) error {
	offered, err := consensus.DecodeReport(child.node.Sum, tracking.OfferWidth)
	if err != nil {
		return err
	}
	taker := d.agent.chain.View().Member(child.member)

	shareW := d.coverShareW(offered, deal.total)
	if shareW == 0 {
		// The child still needs the total, for its own children and for its next slot.
		_, err := d.propose(ctx, taker, deal, nil)
		return err
	}

	note := extendedNote(d.readJournal().Notes, d.agent.number, child.member, deal.slot, shareW)
	digest := d.agent.chain.Deployment.NoteDigest(d.date, note)
	note.GiverSignature, err = digest.Sign(d.agent.key)
	if err != nil {
		return err
	}

	answer, err := d.propose(ctx, taker, deal, &note)
	if err != nil {
		return err
	}
	if len(answer.Items) != 1 || !digest.SignedBy(answer.Items[0], taker.Account) {
		return errors.New("the note came back unsigned")
	}
	note.TakerSignature = answer.Items[0]
	return d.keepNote(note, deal.slot)
}

// coverShareW is the baseline that a branch takes from its parent. Only version 1 of the contracts moves any.
func (d *day) coverShareW(offered, total consensus.Report) int64 {
	if !d.agent.isOnVersion1() {
		return 0
	}
	return tracking.CoverShareW(tracking.OfferFrom(offered), tracking.OfferFrom(total))
}

// propose sends a deal to a child, and waits for its answer.
func (d *day) propose(ctx context.Context, child chain.Member, deal slotDeal, note *chain.Note) (mesh.Answer, error) {
	payload, err := rlp.EncodeToBytes(proposal{Total: deal.total.Encode(), Note: note})
	if err != nil {
		return mesh.Answer{}, err
	}
	request := d.newRequest(ctx, d.topic(mesh.KindDeal, deal.slot), deal.root)
	request.Payload = payload

	// The answer holds only the child's own signature, however large its branch is.
	const branchSize = 1
	return d.agent.host.Ask(ctx, child.Endpoint, request, branchSize)
}

// takeDeal is the child's side of a deal. The child works out its branch's share for itself, signs for it, and hands
// the deal further down before it answers.
func (d *day) takeDeal(ctx context.Context, request mesh.Request) (mesh.Answer, error) {
	slot := int(request.Step)
	offers := d.keptBranch(d.topic(mesh.KindOffer, slot))
	if offers == nil || slot >= int(d.public().Terms.Slots) {
		return mesh.Answer{}, errSlotClosed
	}

	var proposed proposal
	payloadErr := rlp.DecodeBytes(request.Payload, &proposed)
	total, totalErr := consensus.DecodeReport(proposed.Total, tracking.OfferWidth)
	offered, offeredErr := consensus.DecodeReport(offers.top.Sum, tracking.OfferWidth)
	if err := errors.Join(payloadErr, totalErr, offeredErr); err != nil {
		return mesh.Answer{}, errors.Join(mesh.ErrMalformed, err)
	}

	var answer mesh.Answer
	shareW := d.coverShareW(offered, total)
	if shareW != 0 {
		expected := extendedNote(d.readJournal().Notes, request.From, d.agent.number, slot, shareW)
		signature, err := d.countersign(expected, proposed.Note, slot)
		if err != nil {
			return mesh.Answer{}, err
		}
		answer.Items = [][]byte{signature}
	}

	d.handDown(ctx, offers, slotDeal{slot: slot, root: request.Root, total: total})
	return answer, nil
}

// countersign checks that the parent has proposed and signed exactly the expected note. It then signs the note as its
// taker, stores it, and returns the signature.
func (d *day) countersign(expected chain.Note, proposed *chain.Note, slot int) ([]byte, error) {
	digest := d.agent.chain.Deployment.NoteDigest(d.date, expected)
	asExpected := proposed != nil && bytes.Equal(proposed.Watts, expected.Watts)
	if !asExpected || !digest.SignedBy(proposed.GiverSignature, d.agent.chain.View().Member(expected.Giver).Account) {
		return nil, fmt.Errorf("the note from member %d is not this branch's share", expected.Giver)
	}

	signature, err := digest.Sign(d.agent.key)
	if err != nil {
		return nil, err
	}
	note := expected
	note.GiverSignature = proposed.GiverSignature
	note.TakerSignature = signature
	if err := d.keepNote(note, slot); err != nil {
		return nil, err
	}
	return signature, nil
}

// keepNote stores a note that both sides have signed, in place of their last one. The checks and the write happen under
// one lock, so that a taker's note is either stored before its set-points are applied, or refused.
func (d *day) keepNote(note chain.Note, slot int) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()

	samePair := func(old chain.Note) bool { return old.Giver == note.Giver && old.Taker == note.Taker }
	alreadyCovered := slices.ContainsFunc(d.journal.Notes, func(old chain.Note) bool {
		return samePair(old) && len(old.Watts) >= len(note.Watts)
	})
	// A giver keeps a late note, because the taker holds it by then and can file it.
	tooLateToTake := note.Taker == d.agent.number && d.dealingSlot != slot
	// The statement's signature covers the notes, so none can be added after it.
	statementSigned := d.journal.Statement != nil
	if alreadyCovered || tooLateToTake || statementSigned {
		return errSlotClosed
	}

	return d.writeJournalLocked(func(j *journal) {
		j.Notes = slices.DeleteFunc(slices.Clone(j.Notes), samePair)
		j.Notes = append(j.Notes, note)
	})
}

// extendedNote is the unsigned note between two members that repeats their last one, and ends with shareW in the given
// slot. Each note holds all of a pair's slots so far, so only the latest must be kept and filed.
func extendedNote(notes []chain.Note, giver, taker uint32, slot int, shareW int64) chain.Note {
	movedW := make([]int64, slot+1)
	for _, note := range notes {
		if note.Giver == giver && note.Taker == taker {
			copy(movedW, chain.Unpack(note.Watts))
		}
	}
	movedW[slot] = shareW
	return chain.Note{Giver: giver, Taker: taker, Watts: chain.Pack(movedW)}
}
