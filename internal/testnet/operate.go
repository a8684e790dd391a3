package testnet

import (
	"context"
	"crypto/ecdsa"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
)

// scheduler is the operator's process. Its days are indexes into the calendar.
type scheduler struct {
	folder   *Folder
	calendar *planner.Calendar
	follower *chain.Follower
	key      *ecdsa.PrivateKey
	log      *slog.Logger
}

// Operate schedules so many more of the scenario's days, or all of them if days is negative, and returns when they are
// settled. It keeps no state: after a restart it goes on from the chain. It runs the follower until ctx ends.
func (f *Folder) Operate(
	ctx context.Context, follower *chain.Follower, key *ecdsa.PrivateKey, days int, log *slog.Logger,
) error {
	if err := f.Operator.check(f.Path(SettingsFile)); err != nil {
		return err
	}
	calendar, err := f.Calendar()
	if err != nil {
		return err
	}

	// The first Sync comes before OnSettled is set, so that days settled before this run are not logged.
	if err := follower.Sync(ctx); err != nil {
		return err
	}
	follower.OnSettled = func(_ *chain.View, day *chain.Day) {
		log.Info("settled", "day", day.Date.String(), "owed", results.Money(day.Owed),
			"provisional", slices.ContainsFunc(day.Entries, func(entry chain.Entry) bool { return entry.Held > 0 }))
	}
	go follower.Run(ctx, log)

	s := &scheduler{folder: f, calendar: calendar, follower: follower, key: key, log: log}
	return s.run(ctx, days)
}

// run schedules days until none is left and all are settled. A chain can lose its last blocks. A day that goes with
// them is scheduled again, and is not counted a second time.
func (s *scheduler) run(ctx context.Context, daysLeft int) error {
	newest := -1 // the latest day that this run has scheduled
	for {
		if daysLeft == 0 {
			if err := s.awaitAllSettled(ctx); err != nil {
				return err
			}
			if s.lastDayOnChain() >= newest {
				return nil
			}
		}

		day, clock, err := s.awaitNextDay(ctx)
		if err != nil {
			return err
		}
		isNew := day > newest
		if day >= s.calendar.Days() || (isNew && daysLeft == 0) {
			// There is nothing more to schedule, so only the days that the chain holds are waited for.
			daysLeft = 0
			newest = min(newest, s.lastDayOnChain())
			continue
		}

		if err := s.scheduleUntilDone(ctx, day, clock); err != nil {
			return err
		}
		if isNew {
			daysLeft--
			newest = day
		}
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

// lastDayOnChain is −1 if the chain holds no day, or if its last one is not in the calendar.
func (s *scheduler) lastDayOnChain() int {
	last := latestDay(s.follower.View())
	if last == nil {
		return -1
	}
	return site.DayOf(s.calendar, last.Date.String())
}

func (s *scheduler) awaitAllSettled(ctx context.Context) error {
	_, err := s.follower.Await(ctx, func(view *chain.View) bool {
		for _, day := range view.Days {
			if day.Phase != chain.Settled {
				return false
			}
		}
		return true
	})
	return err
}

// awaitNextDay finds the next day and its clock, and waits until it is time to schedule it. After the calendar's last
// day, it gives the number of days.
func (s *scheduler) awaitNextDay(ctx context.Context) (int, operator.Clock, error) {
	settings := *s.folder.Operator
	next, err := s.firstFreeDay()
	if err != nil {
		return 0, operator.Clock{}, err
	}
	if settings.Speed == noClock {
		return next.day, operator.Clock{Patience: settings.patience()}, s.awaitAllSettled(ctx)
	}

	day, clock := timetable(settings, s.calendar, next, time.Now())
	if day < s.calendar.Days() {
		// One step of patience gives the transaction time to reach the chain before the day opens.
		sleep(ctx, time.Until(clock.Opens.Add(-clock.Patience)))
	} else if next.from.IsZero() {
		return 0, clock, input.Errorf(s.folder.Path(scenarioFile), 0,
			"all of the scenario's days are past; on the wall clock it must hold days to come")
	}
	return day, clock, ctx.Err()
}

// firstFreeDay is the one after the last that the chain holds.
func (s *scheduler) firstFreeDay() (freeDay, error) {
	last := latestDay(s.follower.View())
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

// scheduleUntilDone keeps trying, so that an outage can pass or the user can mend a price file. It fails only when ctx
// ends.
func (s *scheduler) scheduleUntilDone(ctx context.Context, day int, clock operator.Clock) error {
	date := s.calendar.Date(day)
	for {
		err := s.schedule(ctx, day, clock)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err == nil {
			s.log.Info("scheduled", "day", date)
			return nil
		}

		s.log.Warn("cannot schedule the day; trying again", "day", date, "cause", err)
		sleep(ctx, clock.Patience)
	}
}

// schedule puts a day on the chain, with the prices that the folder's files hold at this moment.
func (s *scheduler) schedule(ctx context.Context, day int, clock operator.Clock) error {
	latest, err := s.folder.readScenario(day)
	if err != nil {
		return err
	}
	guidance, err := s.folder.guidance(latest, day)
	if err != nil {
		return err
	}

	// The operator's scenario holds no members, so the chain tells how many there are.
	guidance.Members = len(s.follower.View().Members)
	terms, err := sim.DayTerms(latest, day, sim.AfterPeak(guidance, latest, day, s.monthsPeakW(day)))
	if err != nil {
		return err
	}
	terms.Terms.BandW = max(terms.Terms.BandW, uint32(units.Watts(s.folder.Operator.BandKW)))

	if err := operator.Schedule(ctx, s.follower.Community, s.key, terms, clock); err != nil {
		return err
	}
	return s.follower.Sync(ctx)
}

// monthsPeakW is the highest import that the chain has billed so far in a day's month. It only steers the plan: the
// contracts keep their own count.
func (s *scheduler) monthsPeakW(day int) int64 {
	month := s.calendar.Date(day)[:len("YYYY-MM")]
	var peakW int64
	for date, earlier := range s.follower.View().Days {
		if earlier.Settlements > 0 && strings.HasPrefix(date.String(), month) {
			peakW = max(peakW, earlier.PeakW())
		}
	}
	return peakW
}

// guidance is what the operator's settings make of a day's prices and requests.
func (f *Folder) guidance(latest *scenario.Scenario, day int) (*consensus.Terms, error) {
	protocol, err := consensus.ParseProtocol(f.Operator.Protocol)
	if err != nil {
		return nil, err
	}
	const turnsInRosterOrder = 0
	guidance := sim.Guidance(latest, day, protocol, turnsInRosterOrder)
	guidance.Version = max(1, f.Operator.GuidanceVersion)

	for slot, importPrice := range guidance.Import {
		if guidance.Version == 1 && guidance.Export[slot] > importPrice {
			at := latest.Calendar.Time(latest.Calendar.DayStart(day) + slot)
			return nil, input.Errorf(f.Path(SettingsFile), 0,
				"guidance_version 1 cannot plan with an export price above the import price, as at %s; "+
					"set cap_export: true in the scenario's tariff", at.Format(time.RFC3339))
		}
	}
	return guidance, nil
}
