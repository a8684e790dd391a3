package agent

import (
	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// A member's own part in settling a day is to sign its statement. Filing the statements and having the members billed
// are duties of the lead (duty_settle.go).

// signStatement has the meter's key sign the day's readings with their marks and notes, unless it has. The
// statement is stored before it is posted.
func (d *day) signStatement() error {
	stored := d.readJournal()
	if stored.Statement != nil {
		return d.postDocument(mesh.KindStatement, stored.Statement)
	}

	statement := &chain.Statement{
		Member: d.agent.number,
		Watts:  chain.Pack(stored.ReadingsW),
		Notes:  stored.Notes,
	}
	if !d.agent.isOnVersion1() {
		statement.Estimated = chain.MarkSlots(len(stored.ReadingsW), stored.Estimated)
	}
	signature, err := d.agent.chain.Deployment.StatementDigest(d.date, *statement).Sign(d.agent.meterKey)
	if err != nil {
		return err
	}
	statement.Signature = signature

	if err := d.writeJournal(func(j *journal) { j.Statement = statement }); err != nil {
		return err
	}
	d.log.Info("signed the statement")
	return d.postDocument(mesh.KindStatement, statement)
}

// logBill logs what the member was billed, if it took part in the day.
func (d *day) logBill(public *chain.Day) {
	place := d.placeIn(public)
	if place < 0 {
		return
	}
	entry := public.Entries[place]
	d.log.Info("settled",
		"energy", chain.ToCoins(entry.Energy),
		"penalty", chain.ToCoins(entry.Penalty),
		"reward", chain.ToCoins(entry.Reward))
	if entry.Held > 0 {
		d.log.Warn("the bill is provisional, and a part of the deposit is held until it is corrected",
			"held", chain.ToCoins(entry.Held),
			"estimated_slots", len(chain.MarkedSlots(entry.Estimated)),
			"until", public.ClosesAt)
	}
}
