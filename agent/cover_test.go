package agent

import (
	"errors"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func newNote(giver, taker uint32, movedW ...int64) chain.Note {
	return chain.Note{Giver: giver, Taker: taker, Watts: chain.Pack(movedW)}
}

func TestExtendedNoteRepeatsThePairsLastOne(t *testing.T) {
	notes := []chain.Note{newNote(1, 2, 10, 20), newNote(2, 1, 7, 7, 7), newNote(1, 3, 8)}

	checkEqual(t, "a known pair", extendedNote(notes, 1, 2, 3, -40), newNote(1, 2, 10, 20, 0, -40))
	checkEqual(t, "a new pair", extendedNote(notes, 1, 4, 1, 50), newNote(1, 4, 0, 50))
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
