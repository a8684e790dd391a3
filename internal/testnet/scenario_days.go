package testnet

import (
	"log/slog"
	"maps"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/fetch"
	"github.com/gridmoot/gridmoot/planner"
)

// cachedDays covers the days that an agent works on at once: it settles one, lives the next and plans the third.
const cachedDays = 3

// leastFetchWait is enough for a server that is well, however short the patience is.
const leastFetchWait = 2 * time.Second

// dayVariant reads data files for one day and its look-ahead only, so a user can replace forecasts and prices as the
// days go by. leastDays is the length that the calendar must have.
func (f *Folder) dayVariant(day, leastDays int) scenario.Variant {
	variant := scenario.Variant{
		LeastDays:      leastDays,
		FillMissing:    true,
		AllowNoMembers: f.Operator != nil,
		OnlyBuildings:  f.Member != nil,
	}
	variant.Window.First = day
	variant.Window.End = day + 1
	return variant
}

// readScenario reads the folder's scenario and its data afresh.
func (f *Folder) readScenario(variant scenario.Variant) (*scenario.Scenario, error) {
	file, err := scenario.Open(f.Path(scenarioFile))
	if err != nil {
		return nil, err
	}
	return file.Build(variant)
}

// fetchWait keeps a server that hangs from using up more than a step of the day.
func fetchWait(patience time.Duration) time.Duration {
	return min(max(patience, leastFetchWait), fetch.UsualWait)
}

// logStopgaps says what a day is run on, for want of its own data.
func logStopgaps(log *slog.Logger, date string, stopgaps scenario.Stopgaps) {
	for _, text := range stopgaps.Downloads {
		log.Warn("a download has failed", "day", date, "cause", text)
	}
	for _, text := range stopgaps.Days {
		log.Warn("data are missing; the day runs on a fallback", "day", date, "cause", text)
	}
	// Tomorrow's prices usually end at midnight, so this is no fault.
	for _, text := range stopgaps.LookAhead {
		log.Info("the look-ahead runs on a fallback", "day", date, "cause", text)
	}
}

// scenarioCache reads a member's scenario once for each day, so that a day's forecasts stay as they were planned with.
// It is safe for concurrent use.
type scenarioCache struct {
	folder *Folder
	// written is the scenario's own calendar, and view tells how far the community's reaches.
	written *planner.Calendar
	view    func() *chain.View
	log     *slog.Logger

	lock  sync.Mutex
	byDay map[int]*cachedScenario
}

// cachedScenario has a lock of its own, so that a slow download for tomorrow does not hold up today.
type cachedScenario struct {
	lock     sync.Mutex
	scenario *scenario.Scenario
	// isEarly tells that the chain did not have the day yet, as at an agent's start. Newer data may come until it does.
	isEarly bool
}

func newScenarioCache(folder *Folder, view func() *chain.View, log *slog.Logger) (*scenarioCache, error) {
	written, err := folder.Calendar()
	return &scenarioCache{folder: folder, written: written, view: view, log: log, byDay: map[int]*cachedScenario{}}, err
}

// forDay does not remember a failure, so the user can mend the files while the agent runs.
func (c *scenarioCache) forDay(day int) (*scenario.Scenario, error) {
	entry := c.entry(day)
	entry.lock.Lock()
	defer entry.lock.Unlock()

	public := c.publicDay(day)
	variant := c.variantOn(day, public)
	isOutdated := entry.isEarly && public != nil
	if entry.scenario != nil && !isOutdated && entry.scenario.Calendar.Days() >= variant.LeastDays {
		return entry.scenario, nil
	}
	s, err := c.folder.readScenario(variant)
	if err != nil {
		return nil, err
	}
	logStopgaps(c.log, s.Calendar.Date(day), s.Stopgaps)
	entry.scenario = s
	entry.isEarly = public == nil
	return s, nil
}

func (c *scenarioCache) entry(day int) *cachedScenario {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.byDay[day] == nil {
		maps.DeleteFunc(c.byDay, func(other int, _ *cachedScenario) bool { return other <= day-cachedDays })
		c.byDay[day] = &cachedScenario{}
	}
	return c.byDay[day]
}

// publicDay is nil if the chain does not have the day.
func (c *scenarioCache) publicDay(day int) *chain.Day {
	date, err := chain.ParseDate(c.written.Date(day))
	if err != nil {
		return nil
	}
	return c.view().Days[date]
}

// variantOn makes the calendar longer if a day, or the look-ahead that the chain has for it, lies beyond the written
// one.
func (c *scenarioCache) variantOn(day int, public *chain.Day) scenario.Variant {
	variant := c.folder.dayVariant(day, 0)
	isBeyond := day >= c.written.Days()
	if public != nil {
		variant.FetchWait = fetchWait(public.Terms.StepTimeout())
		isBeyond = isBeyond || c.written.DayStart(day)+consensus.HorizonSlots(public.Guidance) > c.written.Slots()
	}
	if isBeyond {
		variant.LeastDays = day + daysInSight
	}
	return variant
}
