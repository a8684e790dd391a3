package chain

import (
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
)

// canApply tells whether the view has seen the logs that an event builds on.
func (v *View) canApply(e event) bool {
	if e.name == eventAdmitted {
		return int(e.member()) == len(v.Members)+1
	}
	if e.has("member") && int(e.member()) > len(v.Members) {
		return false
	}
	if !e.has("day") {
		return true
	}

	switch e.name {
	case eventScheduled:
		return true
	case eventMeasured, eventTrackingError:
		// A slot can be reported for a day that was settled long ago, and that the view has dropped.
		return true
	}
	day := v.Days[e.date()]
	return day != nil && day.canApply(e)
}

// canApply tells whether the day has come as far as an event needs.
func (d *Day) canApply(e event) bool {
	switch e.name {
	case eventRecorded:
		return d.Phase == Rounds && int(e.number("round")) == len(d.Rounds)
	case eventReplaced:
		return d.Phase > Scheduled && int(e.number("round")) <= len(d.Rounds)
	case eventSigned:
		return d.Phase == Baselines && d.Place(e.member()) >= 0
	case eventSealed:
		return d.Phase > Scheduled
	case eventCovered:
		return d.Place(e.number("giver")) >= 0 && d.Place(e.number("taker")) >= 0
	case eventFiled:
		return d.Phase >= Live && d.Place(e.member()) >= 0
	case eventBilled, eventForfeited:
		return d.Phase >= Billing && d.Place(e.member()) >= 0
	}
	return true
}

// apply changes the view by an event. If that settles a day, or changes what a settled one has charged for the last
// time, it gives the day.
func (v *View) apply(e event) (settled *Day) {
	if !e.has("day") {
		v.applyToMembers(e)
		return nil
	}
	isDropped := v.Days[e.date()] == nil && e.name != eventScheduled
	if isDropped {
		return nil
	}

	day := v.editDay(e.date())
	day.Steps++
	day.Moved = time.Now()
	day.applyPlanning(e, v.Members)
	day.applyMonitoring(e)
	v.applyAccounting(day, e)

	if e.name == eventSettled && day.Settlements == 1 {
		v.SettledDays++
	}
	if day.Final && (e.name == eventSettled || e.name == eventClosed) {
		v.dropOldDays(day.Date)
	}
	closedByForfeits := e.name == eventClosed && slices.ContainsFunc(day.Entries, Entry.IsEstimated)
	if e.name == eventSettled || closedByForfeits {
		return day
	}
	return nil
}

// applyToMembers handles the events that name no day.
func (v *View) applyToMembers(e event) {
	switch e.name {
	case eventAdmitted:
		v.Members = append(v.Members, Member{
			Applicant: structField[Applicant](e, "applicant"),
			Number:    e.member(),
			Joined:    e.number("edition"),
		})
	case eventRemoved:
		v.Members[e.member()-1].Left = e.number("edition")
	case eventAnnounced:
		v.Members[e.member()-1].Endpoint = field[string](e, "endpoint")
	case eventProposed:
		v.Proposal = Proposal{Limits: structField[Limits](e, "limits"), From: e.time("from")}
	case eventDeposited:
		v.addWorth(e.member(), e.money("money"))
	case eventWithdrawn:
		v.addWorth(e.member(), -e.money("money"))
	}
}

func (v *View) addWorth(member uint32, money int64) {
	if member != OperatorNumber {
		v.Members[member-1].Worth += money
	}
}

// applyPlanning handles the events of Planning.sol.
func (d *Day) applyPlanning(e event, members []Member) {
	switch e.name {
	case eventScheduled:
		d.Version = e.version
		d.Terms = e.terms()
		d.Tariff = e.bytes("tariff")
		d.Guidance = e.bytes("guidance")

	case eventOpened:
		d.Phase = Rounds
		d.Lead = e.number("collector")
		d.enrol(members)
		if e.has("frame") {
			d.Frame = structField[Frame](e, "frame")
			d.Limits = structField[Limits](e, "limits")
		}

	case eventRecorded:
		d.Rounds = append(d.Rounds, Round{
			Sum:       e.bytes("sum"),
			Signal:    e.bytes("signal"),
			Root:      e.hash("root"),
			Collector: d.Lead,
		})
		if e.hash("agreed") != (common.Hash{}) {
			d.Phase = Baselines
		}

	case eventReplaced:
		d.Phase = Rounds
		d.Lead = e.number("collector")
		d.Rounds = d.Rounds[:e.number("round")]
		if e.flag("challenged") {
			d.Challenges++
		}

	case eventSigned:
		entry := d.entryOf(e.member())
		entry.Baseline = e.bytes("watts")
		entry.Signed = true
		d.Signed++

	case eventPriced:
		d.Prices = e.bytes("prices")

	case eventSealed:
		d.Phase = Live
		d.Plan = Unpack(e.bytes("plan"))
		d.Band = Unpack(e.bytes("band"))
		d.Mismatch = e.flag("mismatch")
	}
}

// enrol makes the present members the day's roster. Each starts with its fallback as its baseline.
func (d *Day) enrol(members []Member) {
	for _, member := range members {
		if member.Left != 0 {
			continue
		}
		fallbackW := slices.Repeat([]int64{int64(member.FallbackW)}, int(d.Terms.Slots))
		record := Record{Member: member.Number, Baseline: Pack(fallbackW)}
		d.Roster = append(d.Roster, member.Number)
		d.Entries = append(d.Entries, Entry{Record: record})
	}
}

// applyMonitoring handles the events of Monitoring.sol.
func (d *Day) applyMonitoring(e event) {
	switch e.name {
	case eventMeasured:
		d.Readings[e.slot()] = Reading{TotalW: field[int64](e, "totalW"), Heard: e.number("heard")}
		d.Reported = max(d.Reported, e.slot()+1)
		d.Lead = e.number("reporter")

	case eventTrackingError:
		reading := d.Readings[e.slot()]
		reading.OutOfBand = true
		d.Readings[e.slot()] = reading
	}
}
