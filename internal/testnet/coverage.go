package testnet

import (
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario"
)

// Coverage looks this many days ahead at most. A server may be asked once for each day, so it is asked for fewer.
const (
	maxCoveredDays = 366
	maxFetchedDays = 7
)

// Coverage is how far a folder's data reach.
type Coverage struct {
	// From is the date of the next day to be scheduled, and Days counts those from it on that have all of their data.
	From string
	Days int
	// Gap says what the day after those lacks. It is empty if the count has stopped for another reason.
	Gap string
	// IsToTheEnd tells that the count has stopped at the community's last day. Only the operator knows that one.
	IsToTheEnd bool
	// Scenario is that of the first day. It is nil if no day is left.
	Scenario *scenario.Scenario
}

// Coverage reads the scenario for one coming day after the other. It fails if the first cannot be run at all.
func (f *Folder) Coverage(view *chain.View) (Coverage, error) {
	file, err := scenario.Open(f.Path(scenarioFile))
	if err != nil {
		return Coverage{}, err
	}
	written, err := file.Calendar(0)
	if err != nil {
		return Coverage{}, err
	}
	first := f.NextDay(written, view)
	days := first + maxCoveredDays + daysInSight
	if f.Operator != nil {
		calendar, err := f.CommunityCalendar(first + maxCoveredDays)
		if err != nil {
			return Coverage{}, err
		}
		days = calendar.Days()
	}

	coverage := Coverage{From: written.Date(first)}
	for day := first; day < days; day++ {
		s, err := file.Build(f.dayVariant(day, min(days, day+daysInSight)))
		switch {
		case err != nil && day == first:
			return coverage, err
		case err != nil:
			coverage.Gap = err.Error()
			return coverage, nil
		case day == first:
			coverage.Scenario = s
		}
		if len(s.Stopgaps.Days) > 0 {
			coverage.Gap = s.Stopgaps.Days[0]
			return coverage, nil
		}

		coverage.Days++
		if coverage.Days == maxCoveredDays || (s.IsFetched && coverage.Days == maxFetchedDays) {
			return coverage, nil
		}
	}
	coverage.IsToTheEnd = true
	return coverage, nil
}
