package testnet

import (
	"context"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/sim"
)

// trySchedule pauses after a failure, so that an outage can pass or the user can mend a price file.
func (s *scheduler) trySchedule(ctx context.Context, day int, clock operator.Clock) (isDone bool) {
	date := s.calendar.Date(day)
	err := s.schedule(ctx, day, clock)
	if err == nil {
		s.log.Info("scheduled", "day", date)
		s.awaitInView(ctx)
		return true
	}

	if ctx.Err() == nil {
		s.log.Warn("cannot schedule the day; trying again", "day", date, "cause", err)
	}
	sleep(ctx, clock.Patience)
	return false
}

// awaitInView blocks until the view shows what has been sent, or ctx ends. The day would otherwise be scheduled twice.
func (s *scheduler) awaitInView(ctx context.Context) {
	for s.follower.Sync(ctx) != nil && ctx.Err() == nil {
		sleep(ctx, settingsLook)
	}
}

// schedule puts a day on the chain, with the prices that the folder's files and URLs hold at this moment.
func (s *scheduler) schedule(ctx context.Context, day int, clock operator.Clock) error {
	variant := s.folder.dayVariant(day, s.calendar.Days())
	variant.FetchWait = fetchWait(clock.Patience)
	latest, err := s.folder.readScenario(variant)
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

	logStopgaps(s.log, s.calendar.Date(day), latest.Stopgaps)
	return operator.Schedule(ctx, s.follower.Community, s.key, terms, clock)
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
	if guidance.Version == 1 && guidance.Network != nil {
		return nil, input.Errorf(f.Path(SettingsFile), 0,
			"guidance_version 1 cannot plan with the scenario's network; set it to 2 once all agents are upgraded")
	}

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
