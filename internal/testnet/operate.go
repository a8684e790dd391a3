package testnet

import (
	"context"
	"crypto/ecdsa"
	"log/slog"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// settingsLook is how soon a running operator notices that days have been added.
const settingsLook = time.Second

// scheduler is the operator's process. Its days are indexes into the calendar.
type scheduler struct {
	folder   *Folder
	follower *chain.Follower
	key      *ecdsa.PrivateKey
	log      *slog.Logger

	// calendar holds the community's days, as the folder had them at readAt.
	calendar *planner.Calendar
	readAt   time.Time
	// readWarning paces the warnings of a folder that cannot be read.
	readWarning rate.Sometimes
}

// Operate schedules so many more of the community's days, or all of them if days is negative, and returns when they are
// settled. It keeps no state: after a restart it goes on from the chain. It runs the follower until ctx ends.
func (f *Folder) Operate(
	ctx context.Context, follower *chain.Follower, key *ecdsa.PrivateKey, days int, log *slog.Logger,
) error {
	if err := f.CheckSettings(); err != nil {
		return err
	}
	// The first Sync comes before OnSettled is set, so that days settled before this run are not logged.
	if err := follower.Sync(ctx); err != nil {
		return err
	}
	s := &scheduler{folder: f, follower: follower, key: key, log: log}
	s.readWarning.Interval = time.Minute
	if err := s.readCalendar(); err != nil {
		return err
	}

	follower.OnSettled = func(_ *chain.View, day *chain.Day) {
		log.Info("settled", "day", day.Date.String(), "owed", results.Money(day.Owed),
			"provisional", slices.ContainsFunc(day.Entries, func(entry chain.Entry) bool { return entry.Held > 0 }))
	}
	go follower.Run(ctx)

	if !hasMembers(follower.View()) {
		log.Info("waiting for the first member to be admitted")
	}
	return s.run(ctx, days)
}

// readCalendar takes up a last day that has been changed since the folder was opened.
func (s *scheduler) readCalendar() error {
	s.readAt = time.Now()
	stored, err := Open(s.folder.Dir)
	if err != nil {
		return err
	}
	if stored.Operator != nil {
		s.folder.Operator.LastDay = stored.Operator.LastDay
		s.folder.Operator.Endless = stored.Operator.Endless
	}

	written, err := s.folder.Calendar()
	if err != nil {
		return err
	}
	// On the wall clock, one more day is passed over if it starts too soon to be planned.
	calendar, err := s.folder.CommunityCalendar(s.folder.NextDay(written, s.follower.View()) + 1)
	if err != nil {
		return err
	}
	s.calendar = calendar
	return nil
}

// refreshCalendar keeps the calendar that it has if the folder cannot be read, as while somebody edits it.
func (s *scheduler) refreshCalendar() {
	if err := s.readCalendar(); err != nil {
		s.readWarning.Do(func() { s.log.Warn("cannot read the community's days again", "cause", err) })
	}
}

// run schedules days until none is left and all are settled. It works out the next step afresh after each wait, because
// days can be added, and a chain can lose its last blocks. A day that goes with those is scheduled again, and is not
// counted a second time.
func (s *scheduler) run(ctx context.Context, daysLeft int) error {
	newest := -1 // the latest day that this run has scheduled
	for ctx.Err() == nil {
		view := s.follower.View()
		if time.Since(s.readAt) > settingsLook || areAllSettled(view) {
			s.refreshCalendar()
		}
		day, clock, err := s.nextDay(view)
		if err != nil {
			return err
		}

		isNew := day > newest
		isWanted := day < s.calendar.Days() && (daysLeft != 0 || !isNew)
		if !isWanted && areAllSettled(view) {
			return nil
		}
		wait := settingsLook
		if isWanted {
			wait = min(wait, s.timeUntilDue(view, clock))
		}
		if wait > 0 {
			awaitNews(ctx, view, wait)
			continue
		}

		if s.trySchedule(ctx, day, clock) && isNew {
			daysLeft--
			newest = day
		}
	}
	return ctx.Err()
}

func awaitNews(ctx context.Context, view *chain.View, longest time.Duration) {
	select {
	case <-ctx.Done():
	case <-view.Stale:
	case <-time.After(longest):
	}
}

// latestDay is the day with the latest date in a view, or nil if there is none.
func latestDay(view *chain.View) *chain.Day {
	dates := view.Dates()
	if len(dates) == 0 {
		return nil
	}
	return view.Days[dates[len(dates)-1]]
}

func areAllSettled(view *chain.View) bool {
	for _, day := range view.Days {
		if day.Phase != chain.Settled {
			return false
		}
	}
	return true
}

func hasMembers(view *chain.View) bool {
	return slices.ContainsFunc(view.Members, func(member chain.Member) bool { return member.Left == 0 })
}

// nextDay finds the next day and its clock. After the calendar's last day, it gives the number of days.
func (s *scheduler) nextDay(view *chain.View) (int, operator.Clock, error) {
	settings := *s.folder.Operator
	next, err := s.firstFreeDay(view)
	if err != nil {
		return 0, operator.Clock{}, err
	}
	if settings.Speed == noClock {
		return next.day, operator.Clock{Patience: settings.patience()}, nil
	}

	day, clock := timetable(settings, s.calendar, next, time.Now())
	if day >= s.calendar.Days() && next.from.IsZero() {
		return 0, clock, input.Errorf(s.folder.Path(scenarioFile), 0,
			"all of the scenario's days are past; on the wall clock it must hold days to come")
	}
	return day, clock, nil
}

// timeUntilDue is how long the next day must wait to be scheduled. Where that depends on the chain, it is a look.
func (s *scheduler) timeUntilDue(view *chain.View, clock operator.Clock) time.Duration {
	isHeldUp := s.folder.Operator.Speed == noClock && !areAllSettled(view)
	if isHeldUp || !hasMembers(view) {
		return settingsLook
	}
	// One step of patience gives the transaction time to reach the chain before the day opens.
	return max(0, time.Until(clock.Opens.Add(-clock.Patience)))
}

// firstFreeDay is the one after the last that the chain holds.
func (s *scheduler) firstFreeDay(view *chain.View) (freeDay, error) {
	last := latestDay(view)
	if last == nil {
		return freeDay{}, nil
	}

	lastIndex := site.DayOf(s.calendar, last.Date.String())
	if lastIndex < 0 {
		return freeDay{}, input.Errorf(s.folder.Path(scenarioFile), 0,
			"the chain has the day %s, which the scenario does not hold", last.Date)
	}
	return freeDay{day: lastIndex + 1, from: last.Terms.SlotStart(int(last.Terms.Slots))}, nil
}
