package agent

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum/rlp"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// The watts of an offer: a member's room to move each way, and the error that it
// expects, each 0 or more; then the errors that it expects in the slots ahead.
const (
	up = iota
	down
	over
	under
	ahead
	offerWidth = ahead + 96
)

// options are a member's set-points for a slot: its best, and its furthest each way.
type options struct {
	devices   int // the set-points after these are not powers
	own       []float64
	stretched [2][]float64
	// expectedKW is its distance from its plan, from this slot on.
	expectedKW    []float64
	flexibilityKW float64
}

// deal goes down the tree once the offers are in.
type deal struct {
	Total []byte
	Note  *chain.Note `rlp:"nil"`
}

// shareOf is the baseline that a branch takes: its own errors, and its part of
// the move that cancels the community's, less its part of what cannot be
// cancelled. Over the whole community it is 0.
func shareOf(branch, total []int64) int64 {
	sign, room, erred := 1.0, down, over
	if total[under] > total[over] {
		sign, room, erred = -1, up, under
	}
	off := math.Abs(float64(total[over] - total[under]))
	// An error that will last is left spread out: putting it off would only heap it up.
	var lasting, coming int64
	for k, w := range total[ahead+1:] {
		coming += int64(sign) * w
		lasting = max(lasting, coming/int64(k+2))
	}
	moved := min(max(0, off-float64(lasting)), float64(total[room]))
	part := func(amount float64, of int) float64 {
		return float64(min(1, max(0, amount/float64(max(1, total[of])))) * float64(branch[of]))
	}
	return branch[over] - branch[under] - int64(math.Round(sign*(part(moved, room)+part(off-moved, erred))))
}

// cover offers the member's error and room, waits for the deal, and gives the
// set-points that meet its baseline after cover.
func (d *day) cover(ctx context.Context, o options, slot int) []float64 {
	watts := func(setpoints []float64) int64 { return int64(math.Round(1000 * sum(setpoints[:o.devices]))) }
	own, baseline := watts(o.own), d.baselineW(slot)
	offer := []int64{up: watts(o.stretched[up]) - own, down: own - watts(o.stretched[down]), over: own - baseline, under: baseline - own}
	for i := range offer {
		offer[i] = min(max(0, offer[i]), 2*d.connectionW())
	}
	offer = append(offer, make([]int64, offerWidth-ahead)...)
	copy(offer[ahead:], consensus.Watts(o.expectedKW))
	d.setDealing(slot)
	d.board.post(d.topic(mesh.Offer, slot), part{report: consensus.Report{Count: 1, Flexibility: int64(1000 * o.flexibilityKW), Watts: offer}})
	if public := d.public(); public.Phase == chain.Live && public.Reported <= slot {
		if public.Lead == d.number {
			d.leadCover(ctx, slot)
		} else {
			d.board.await(ctx, d.topic(mesh.Deal, slot))
		}
	}
	d.setDealing(-1)
	taken := d.takenW(slot)
	total, dealt := d.board.peek(d.topic(mesh.Deal, slot))
	d.planHelp(slot, o, total.report)
	side, wanted := up, baseline+taken-own
	if wanted < 0 {
		side, wanted = down, -wanted
	}
	if !dealt && taken == 0 || offer[side] == 0 {
		return o.own
	}
	share, setpoints := min(1, float64(wanted)/float64(offer[side])), slices.Clone(o.own)
	for i, far := range o.stretched[side] {
		setpoints[i] += share * (far - setpoints[i])
	}
	return setpoints
}

// help is how far a member means to stay from its plan, in the slots from one on,
// for the community's sake. It is a step of ADMM in each slot, thesis (6.23).
type help struct {
	slot    int
	shiftKW []float64
	urge    []float64 // the community's past errors, per kW of flexibility
}

// The shares of the urge and of the shift that last from one slot to the next.
const urgeKept, shiftKept = 0.8, 0.97

func (d *day) planHelp(slot int, o options, total consensus.Report) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	last, next := d.help, help{slot: slot + 1}
	for k := 1; k < min(len(o.expectedKW), len(total.Watts)-ahead); k++ {
		off := min(max(float64(total.Watts[ahead+k])/float64(max(1, total.Flexibility)), -1), 1)
		urge := off
		if last.slot == slot && k < len(last.urge) {
			urge += last.urge[k]
		}
		urge *= urgeKept
		next.urge, next.shiftKW = append(next.urge, urge), append(next.shiftKW, shiftKept*o.expectedKW[k]-o.flexibilityKW*(off+urge))
	}
	d.help = next
}

func (d *day) helping(slot int) []float64 {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.help.slot != slot {
		return nil
	}
	return d.help.shiftKW
}

func (d *day) setDealing(slot int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.dealing = slot
}

func (d *day) takenW(slot int) (watts int64) {
	for _, n := range d.read().Notes {
		if moved := chain.Unpack(n.Watts); slot < len(moved) && n.Taker == d.number {
			watts += moved[slot]
		} else if slot < len(moved) {
			watts -= moved[slot]
		}
	}
	return watts
}

func (d *day) leadCover(ctx context.Context, slot int) {
	deadline, _ := ctx.Deadline()
	if b, total, err := d.lead(ctx, mesh.Request{Topic: d.topic(mesh.Offer, slot)}, time.Until(deadline)/2); err == nil {
		d.handDown(ctx, b, total, d.number, slot)
	}
}

// extended is the note between two members, with one more slot.
func (d *day) extended(giver, taker uint32, slot int, watts int64) chain.Note {
	moved := make([]int64, slot+1)
	for _, n := range d.read().Notes {
		if n.Giver == giver && n.Taker == taker {
			copy(moved, chain.Unpack(n.Watts))
		}
	}
	moved[slot] = watts
	return chain.Note{Giver: giver, Taker: taker, Watts: chain.Pack(moved)}
}

var errSlotStarted = errors.New("the slot has started")

func (d *day) keepNote(n chain.Note, slot int, isTaker bool) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	same := func(old chain.Note) bool { return old.Giver == n.Giver && old.Taker == n.Taker }
	again := slices.ContainsFunc(d.journal.Notes, func(old chain.Note) bool { return same(old) && len(old.Watts) >= len(n.Watts) })
	if isTaker && d.dealing != slot || again || d.journal.Statement != nil {
		return errSlotStarted
	}
	return d.writeLocked(func(j *journal) { j.Notes = append(slices.DeleteFunc(slices.Clone(j.Notes), same), n) })
}

// handDown gives each child that made an offer its branch's share.
func (d *day) handDown(ctx context.Context, b *branch, total consensus.Report, root uint32, slot int) {
	var dealing sync.WaitGroup
	for i, child := range b.members {
		if child == d.number {
			continue
		}
		dealing.Go(func() {
			if err := d.dealWith(ctx, child, b.nodes[i].Sum, total, root, slot); err != nil && ctx.Err() == nil {
				d.log.Debug("no cover with a member", "peer", child, "slot", slot, "cause", err)
			}
		})
	}
	dealing.Wait()
	d.board.post(d.topic(mesh.Deal, slot), part{report: total})
}

func (d *day) dealWith(ctx context.Context, child uint32, offered []byte, total consensus.Report, root uint32, slot int) error {
	offer, err := consensus.DecodeReport(offered, offerWidth)
	if err != nil {
		return err
	}
	proposal, member := deal{Total: total.Encode()}, d.Chain.View().Member(child)
	var digest chain.Digest
	if watts := shareOf(offer.Watts, total.Watts); watts != 0 {
		n := d.extended(d.number, child, slot, watts)
		digest, proposal.Note = d.Chain.Deployment.NoteDigest(d.date, n), &n
		if n.GiverSignature, err = digest.Sign(d.Key); err != nil {
			return err
		}
	}
	deadline, _ := ctx.Deadline()
	r := mesh.Request{Topic: d.topic(mesh.Deal, slot), From: d.number, Root: root, Millis: uint32(max(0, time.Until(deadline).Milliseconds()*3/4))}
	if r.Payload, err = rlp.EncodeToBytes(proposal); err != nil {
		return err
	}
	answer, err := d.host.Ask(ctx, member.Endpoint, r, 1)
	if err != nil || proposal.Note == nil {
		return err
	}
	if len(answer.Items) != 1 || !digest.SignedBy(answer.Items[0], member.Account) {
		return errors.New("the note came back unsigned")
	}
	proposal.Note.TakerSignature = answer.Items[0]
	return d.keepNote(*proposal.Note, slot, false)
}

// takeDeal signs a note only if it is the share that follows from this branch's offer.
func (d *day) takeDeal(ctx context.Context, r mesh.Request) (answer mesh.Answer, err error) {
	var proposal deal
	slot, b := int(r.Step), d.branch(d.topic(mesh.Offer, int(r.Step)))
	if b == nil || slot >= int(d.public().Terms.Slots) {
		return answer, errSlotStarted
	}
	decodeErr := rlp.DecodeBytes(r.Payload, &proposal)
	total, totalErr := consensus.DecodeReport(proposal.Total, offerWidth)
	offer, offerErr := consensus.DecodeReport(b.Sum, offerWidth)
	if err := errors.Join(decodeErr, totalErr, offerErr); err != nil {
		return answer, errors.Join(mesh.ErrMalformed, err)
	}
	if watts := shareOf(offer.Watts, total.Watts); watts != 0 {
		n := d.extended(r.From, d.number, slot, watts)
		digest := d.Chain.Deployment.NoteDigest(d.date, n)
		if proposal.Note == nil || !bytes.Equal(proposal.Note.Watts, n.Watts) || !digest.SignedBy(proposal.Note.GiverSignature, d.Chain.View().Member(r.From).Account) {
			return answer, fmt.Errorf("the note from member %d is not this branch's share", r.From)
		}
		n.GiverSignature = proposal.Note.GiverSignature
		if n.TakerSignature, err = digest.Sign(d.Key); err != nil {
			return answer, err
		}
		if err := d.keepNote(n, slot, true); err != nil {
			return answer, err
		}
		answer.Items = [][]byte{n.TakerSignature}
	}
	d.handDown(ctx, b, total, r.Root, slot)
	return answer, nil
}
