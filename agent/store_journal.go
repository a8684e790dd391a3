package agent

import (
	"context"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

// journal is all that a member has promised and measured on a day. A baseline, a statement or a reading leaves the
// member only after it is stored here, so a member that restarts never signs a second one.
//
// Copies of a journal share their slices. A change therefore replaces a slice, and never writes into one.
type journal struct {
	// Plan is the schedule that the member tracks. It is nil until the baseline is signed.
	Plan planner.Schedule `json:"plan"`
	// AgreedW is the power of the plan that the rounds agreed on, before any replanning.
	AgreedW  []int64         `json:"agreed_w"`
	Baseline *chain.Baseline `json:"baseline"`
	// ReadingsW has the measured power of each slot that has ended.
	ReadingsW []int64 `json:"readings"`
	// Estimated lists the slots of ReadingsW that had no reading.
	Estimated []int `json:"estimated,omitempty"`
	// Notes has the latest note of cover for each giver and taker, one of whom is this member.
	Notes     []chain.Note     `json:"notes"`
	Statement *chain.Statement `json:"statement"`
}

// loadJournal takes up what an earlier process has stored for the day. It reports an error before returning it.
func (d *day) loadJournal(ctx context.Context) error {
	stored, err := d.agent.store.load(d.date)
	d.reportFailure(ctx, err)

	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.journal = stored
	return err
}

// readJournal returns a copy of the journal.
func (d *day) readJournal() journal {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.journal
}

// writeJournal changes the journal. Other goroutines see the change only once it is on disk.
func (d *day) writeJournal(change func(*journal)) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.writeJournalLocked(change)
}

// writeJournalLocked is writeJournal for a caller that holds the mutex.
func (d *day) writeJournalLocked(change func(*journal)) error {
	changed := d.journal
	change(&changed)
	if err := d.agent.store.save(d.date, changed, d.agent.site); err != nil {
		return err
	}
	d.journal = changed
	return nil
}

// spreadW is the uncertainty that the member has declared, or nil if it has signed no baseline.
func (j journal) spreadW() []int64 {
	if j.Baseline == nil {
		return nil
	}
	return chain.Unpack(j.Baseline.Spread)
}

// latestFinalDate is 0 if the view has no day that is final.
func latestFinalDate(view *chain.View) chain.Date {
	var latest chain.Date
	for date, public := range view.Days {
		if public.Final {
			latest = max(latest, date)
		}
	}
	return latest
}

// pruneJournals keeps the store from growing with the days. A view drops a day only when that and some later ones are
// final, so no reorganisation is likely to need its journal again.
func (a *Agent) pruneJournals(view *chain.View, latestFinal chain.Date) {
	err := a.store.prune(func(date chain.Date) bool { return date < latestFinal && view.Days[date] == nil })
	if err != nil {
		a.log.Warn("cannot remove the journals of old days", "cause", err)
	}
}
