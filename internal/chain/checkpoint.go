package chain

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/safefile"
)

// checkpointVersion must rise with any change to the fields of a View, or to what the logs make of them. A checkpoint
// holds nothing that the chain does not, so one of another version is passed over.
const checkpointVersion = 1

// A checkpoint is written when a day passes a milestone, and otherwise seldom, to spare the flash memory of a small
// computer.
const (
	// checkpointLook is the pause between two looks at whether one is due.
	checkpointLook  = 500 * time.Millisecond
	checkpointEvery = 10 * time.Minute
	// catchUpCheckpointEvery holds during a long read of old blocks.
	catchUpCheckpointEvery = 5 * time.Second
)

// checkpoint is a follower's state on disk.
type checkpoint struct {
	Version    int        `json:"version"`
	Deployment Deployment `json:"deployment"`
	// View is the published one.
	View *View `json:"view"`
	// Older is the oldest view to roll back to, and Furthest is how far a catch-up has come. Either may be absent.
	Older    *View `json:"older,omitempty"`
	Furthest *View `json:"furthest,omitempty"`
}

// Resume takes up what an earlier process has read. It must come before Sync and Run. With no file, or after an error,
// the follower is as it was.
func (f *Follower) Resume(path string) error {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	var stored checkpoint
	if err := input.ReadJSON(path, checkpointVersion, &stored); err != nil {
		return err
	}
	if stored.Deployment != f.Deployment {
		return input.Errorf(path, 0, "it is of another community")
	}

	views := slices.DeleteFunc([]*View{stored.Older, stored.View, stored.Furthest}, func(v *View) bool {
		return v == nil
	})
	if stored.View == nil || slices.ContainsFunc(views, (*View).isMalformed) {
		return input.Errorf(path, 0, "it is damaged")
	}
	for _, view := range views {
		view.revive()
	}

	last := len(views) - 1
	f.history.Store(&history{furthest: views[last], older: views[:last]})
	f.heads.saw(views[last].Anchor.number())
	close(f.view.Swap(stored.View).Stale)
	return nil
}

// revive fills in what is not stored. Each day counts as having just moved, so that nobody's patience has run out.
func (v *View) revive() {
	v.Stale = make(chan struct{})
	for _, day := range v.Days {
		day.Moved = time.Now()
	}
}

// isMalformed tells whether a stored view lacks something that its users rely on.
func (v *View) isMalformed() bool {
	for i, member := range v.Members {
		if int(member.Number) != i+1 {
			return true
		}
	}
	for date, day := range v.Days {
		if day == nil || day.Date != date || day.isMalformed(len(v.Members)) {
			return true
		}
	}
	return v.Days == nil
}

func (d *Day) isMalformed(members int) bool {
	isStranger := func(number uint32) bool { return number == 0 || int(number) > members }
	isShort := func(e Entry) bool { return len(e.Baseline) != wattsBytes*int(d.Terms.Slots) }
	lacksTimes := d.Terms.OpensAt == nil || d.Terms.StartsAt == nil
	lacksPlan := d.Phase >= Live && len(d.Plan) != int(d.Terms.Slots)
	badRoster := len(d.Entries) != len(d.Roster) || slices.ContainsFunc(d.Roster, isStranger)
	badPhase := d.Phase < Scheduled || d.Phase > Settled
	return lacksTimes || lacksPlan || badRoster || badPhase ||
		d.Readings == nil || slices.ContainsFunc(d.Entries, isShort)
}

// SaveCheckpoint writes what has been read, for Resume.
func (f *Follower) SaveCheckpoint(path string) error {
	read := f.history.Load()
	stored := checkpoint{Version: checkpointVersion, Deployment: f.Deployment, View: f.View()}
	if len(read.older) > 0 && read.older[0].Block < stored.View.Block {
		stored.Older = read.older[0]
	}
	if read.furthest.Block > stored.View.Block {
		stored.Furthest = read.furthest
	}

	text, err := json.Marshal(stored)
	if err != nil {
		return err
	}
	// It holds only what the chain shows to all.
	return safefile.Write(path, text, 0o644)
}

// KeepCheckpoint saves checkpoints in the background until ctx ends, and a last one then. It takes what the follower
// holds now to be on disk.
func (f *Follower) KeepCheckpoint(ctx context.Context, path string) (done <-chan struct{}) {
	view := f.View()
	furthest := f.history.Load().furthest
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		f.saveWhenDue(ctx, path, view, furthest)
	}()
	return finished
}

func (f *Follower) saveWhenDue(ctx context.Context, path string, savedView, savedFurthest *View) {
	savedAt := time.Now()
	wasFailing := false

	for isLast := false; !isLast; {
		isLast = sleep(ctx, checkpointLook) != nil
		view := f.View()
		furthest := f.history.Load().furthest

		interval := checkpointEvery
		if furthest != view {
			interval = catchUpCheckpointEvery
		}
		isStale := furthest != savedFurthest && (isLast || time.Since(savedAt) > interval)
		if !isStale && haveSameMilestones(view, savedView) {
			continue
		}

		err := f.SaveCheckpoint(path)
		if err != nil && !wasFailing {
			f.Log.Warn("cannot save what has been read of the chain; a restart will read it again", "cause", err)
		}
		wasFailing = err != nil
		savedView, savedFurthest, savedAt = view, furthest, time.Now()
	}
}

// haveSameMilestones tells whether two views agree on all that a member needs to live its days with no node.
func haveSameMilestones(a, b *View) bool {
	sameMember := func(a, b Member) bool { return a.Endpoint == b.Endpoint && a.Left == b.Left }
	sameDay := func(a, b *Day) bool {
		sameStart := a.Terms.StartsAt.Cmp(b.Terms.StartsAt) == 0
		return sameStart && min(a.Phase, Live) == min(b.Phase, Live) && a.Final == b.Final
	}
	return slices.EqualFunc(a.Members, b.Members, sameMember) && maps.EqualFunc(a.Days, b.Days, sameDay)
}
