package chain

import (
	"math/big"
	"slices"
)

// applyAccounting handles the events of Accounting.sol that name a day.
func (v *View) applyAccounting(d *Day, e event) {
	switch e.name {
	case eventCovered:
		from := field[uint16](e, "from")
		watts := e.bytes("watts")
		d.entryOf(e.number("giver")).addTransfer(Transfer{Taken: false, From: from, Watts: watts})
		d.entryOf(e.number("taker")).addTransfer(Transfer{Taken: true, From: from, Watts: watts})

	case eventFiled:
		d.file(e)

	case eventBilled:
		entry := d.entryOf(e.member())
		entry.Billed = true
		v.rebill(entry, e.bill())

	case eventForfeited:
		entry := d.entryOf(e.member())
		bill := entry.Bill
		bill.Held = 0
		bill.Forfeited = e.money("money")
		v.rebill(entry, bill)

	case eventSettled:
		d.Phase = Settled
		d.Settlements++
		d.Owed = e.money("owed")
		d.Final = e.version == 1
		if e.has("closesAt") {
			d.PaidPeakW = int64(field[int32](e, "paidPeakW"))
			d.ClosesAt = e.time("closesAt")
		}

	case eventClosed:
		d.Final = true
	}
}

// file takes a member's first statement, or a correction, which makes every bill of the day out of date.
func (d *Day) file(e event) {
	entry := d.entryOf(e.member())
	if entry.IsFiled() {
		for i := range d.Entries {
			d.Entries[i].Billed = false
		}
	} else {
		d.Filed++
	}

	entry.Watts = e.bytes("watts")
	entry.Missing = e.flag("missing")
	if e.has("estimated") {
		entry.Estimated = e.bytes("estimated")
	}
	d.Phase = Statements
	if d.Filed == len(d.Roster) {
		d.Phase = Billing
	}
}

// rebill replaces a bill, and keeps the member's own account in step.
func (v *View) rebill(entry *Entry, bill Bill) {
	member := &v.Members[entry.Member-1]
	member.Worth -= bill.Charged() - entry.Charged()
	member.Held += bill.Held - entry.Held
	entry.Bill = bill
}

// bill reads the event Billed.
func (e event) bill() Bill {
	if e.version == 1 {
		return Bill{Energy: e.money("energy"), Penalty: e.money("penalty"), Reward: e.money("reward")}
	}
	logged := structField[struct{ Energy, Penalty, Reward, Waived, Held *big.Int }](e, "bill")
	return Bill{
		Energy:  logged.Energy.Int64(),
		Penalty: logged.Penalty.Int64(),
		Reward:  logged.Reward.Int64(),
		Waived:  logged.Waived.Int64(),
		Held:    logged.Held.Int64(),
	}
}

// addTransfer always appends to a new array, because an older view may share the present one.
func (e *Entry) addTransfer(transfer Transfer) {
	e.Transfers = append(slices.Clip(e.Transfers), transfer)
}
