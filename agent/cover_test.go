package agent

import (
	"errors"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// sumOffers adds offers as the tree does.
func sumOffers(offers []offer) offer {
	var total consensus.Report
	for _, o := range offers {
		total.Add(o.report())
	}
	return offerFrom(total)
}

func sharesW(offers []offer) []int64 {
	total := sumOffers(offers)
	var shares []int64
	for _, o := range offers {
		shares = append(shares, coverShareW(o, total))
	}
	return shares
}

func TestCoverShares(t *testing.T) {
	cases := []struct {
		name   string
		offers []offer
		wantW  []int64
	}{
		{
			name:   "with no error, nothing moves",
			offers: []offer{{roomUpW: 500}, {roomDownW: 500}},
			wantW:  []int64{0, 0},
		},
		{
			name:   "an error is shared out in proportion to room",
			offers: []offer{{overW: 1000}, {roomDownW: 3000}, {roomDownW: 1000, roomUpW: 9000}},
			wantW:  []int64{1000, -750, -250},
		},
		{
			name:   "what is beyond all room stays with the member that erred",
			offers: []offer{{overW: 1000}, {roomDownW: 600}, {roomDownW: 200}},
			wantW:  []int64{800, -600, -200},
		},
		{
			name:   "opposite errors cancel with no room",
			offers: []offer{{overW: 1000}, {underW: 400}},
			wantW:  []int64{400, -400},
		},
		{
			name:   "drawing too little takes room upward",
			offers: []offer{{underW: 900}, {roomUpW: 1800}, {roomDownW: 1800}},
			wantW:  []int64{-900, 900, 0},
		},
		{
			// The next slot's 1200 W, spread over both slots, leave 600 W in each.
			name:   "an error that lasts is covered only in part",
			offers: []offer{{overW: 1000, expectedErrorW: []int64{1000, 1200}}, {roomDownW: 2000}},
			wantW:  []int64{400, -400},
		},
		{
			name:   "an error that turns round is covered in full",
			offers: []offer{{overW: 1000, expectedErrorW: []int64{1000, -1200}}, {roomDownW: 2000}},
			wantW:  []int64{1000, -1000},
		},
	}
	for _, c := range cases {
		checkEqual(t, c.name, sharesW(c.offers), c.wantW)
	}
}

func drawOffer(t *rapid.T) offer {
	errorW := rapid.Int64Range(-20_000, 20_000).Draw(t, "error")
	return offer{
		roomUpW:        rapid.Int64Range(0, 10_000).Draw(t, "room up"),
		roomDownW:      rapid.Int64Range(0, 10_000).Draw(t, "room down"),
		overW:          max(0, errorW),
		underW:         max(0, -errorW),
		expectedErrorW: rapid.SliceOfN(rapid.Int64Range(-20_000, 20_000), 0, 4).Draw(t, "expected errors"),
	}
}

func TestCoverKeepsTheCommunitysBaseline(t *testing.T) {
	communities := rapid.SliceOfN(rapid.Custom(drawOffer), 1, 12)
	for seed := range 500 {
		offers := communities.Example(seed)
		total := sumOffers(offers)
		if coverShareW(total, total) != 0 {
			t.Fatalf("the whole community takes %d W for the offers %+v", coverShareW(total, total), offers)
		}

		var sumW int64
		for _, shareW := range sharesW(offers) {
			sumW += shareW
		}
		// Each share is rounded by at most half a watt.
		if 2*abs(sumW) > int64(len(offers)) {
			t.Fatalf("the shares add up to %d W for the offers %+v", sumW, offers)
		}
	}
}

func TestMoveToward(t *testing.T) {
	best := []float64{1, 2}
	furthest := []float64{2, 5}

	checkNear(t, "a quarter of the room", moveToward(best, furthest, 1000, 4000), []float64{1.25, 2.75})
	checkNear(t, "more than the room", moveToward(best, furthest, 9000, 4000), furthest)
	checkNear(t, "no room", moveToward(best, furthest, 1000, 0), []float64{1, 2})
}

func TestShiftLeansAgainstTheCommunitysErrors(t *testing.T) {
	const slot = 5
	own := options{expectedErrorKW: []float64{9, 1, 0}, flexibilityKW: 2}
	// The errors ahead are 0.5 and −5 times the flexibility, and the second counts as −1.
	total := offer{expectedErrorW: []int64{9000, 500, -5000}, flexibilityW: 1000}

	fresh := shift{}.next(slot, own, total)
	checkEqual(t, "the first slot", fresh.firstSlot, slot+1)
	checkNear(t, "the pressure", fresh.pressure, []float64{0.4, -0.8})
	checkNear(t, "the shift", fresh.kW, []float64{0.97 - 2*(0.5+0.4), 2 * (1 + 0.8)})

	carried := shift{firstSlot: slot, pressure: []float64{9, 0.25}}.next(slot, own, total)
	checkNear(t, "the pressure after an earlier deal", carried.pressure, []float64{0.6, -0.8})

	outdated := shift{firstSlot: slot - 1, pressure: []float64{9, 9, 9}}.next(slot, own, total)
	checkNear(t, "the pressure after a slot was skipped", outdated.pressure, fresh.pressure)

	checkNear(t, "the shift with no deal", fresh.next(slot+1, own, offer{}).kW, nil)
}

func newNote(giver, taker uint32, movedW ...int64) chain.Note {
	return chain.Note{Giver: giver, Taker: taker, Watts: chain.Pack(movedW)}
}

func TestExtendedNoteRepeatsThePairsLastOne(t *testing.T) {
	notes := []chain.Note{newNote(1, 2, 10, 20), newNote(2, 1, 7, 7, 7), newNote(1, 3, 8)}

	checkEqual(t, "a known pair", extendedNote(notes, 1, 2, 3, -40), newNote(1, 2, 10, 20, 0, -40))
	checkEqual(t, "a new pair", extendedNote(notes, 1, 4, 1, 50), newNote(1, 4, 0, 50))
}

func TestNetTakenIsTakenLessGiven(t *testing.T) {
	notes := []chain.Note{newNote(1, 2, 100, 500), newNote(2, 3, 30, -200), newNote(2, 4, 5)}

	for slot, wantW := range []int64{100 - 30 - 5, 500 + 200, 0} {
		checkEqual(t, "what member 2 has taken", netTakenW(notes, 2, slot), wantW)
	}
}

func TestKeepNoteReplacesThePairsLastOne(t *testing.T) {
	d := newLoneDay(2)
	d.journal.Notes = []chain.Note{newNote(1, 2, 10), newNote(2, 3, 20)}
	d.setDealingSlot(1)

	testkit.OK(d.keepNote(newNote(1, 2, 10, 30), 1))

	checkEqual(t, "the notes", d.readJournal().Notes, []chain.Note{newNote(2, 3, 20), newNote(1, 2, 10, 30)})
}

func TestKeepNoteRefusesWhatComesTooLate(t *testing.T) {
	const slot = 1
	taken := newNote(1, 2, 0, 30)
	given := newNote(2, 3, 0, 30)
	cases := []struct {
		name        string
		stored      journal
		dealingSlot int
		note        chain.Note
		want        error
	}{
		{name: "a taker whose slot has started", dealingSlot: noSlot, note: taken, want: errSlotClosed},
		{name: "a giver whose slot has started", dealingSlot: noSlot, note: given, want: nil},
		{
			name:        "a second note for the slot",
			stored:      journal{Notes: []chain.Note{newNote(1, 2, 0, 99)}},
			dealingSlot: slot,
			note:        taken,
			want:        errSlotClosed,
		},
		{
			name:        "a note after the statement",
			stored:      journal{Statement: &chain.Statement{}},
			dealingSlot: slot,
			note:        given,
			want:        errSlotClosed,
		},
	}
	for _, c := range cases {
		d := newLoneDay(2)
		d.journal = c.stored
		d.setDealingSlot(c.dealingSlot)

		err := d.keepNote(c.note, slot)
		if !errors.Is(err, c.want) {
			t.Errorf("%s: got the error %v, want %v", c.name, err, c.want)
		}
	}
}
