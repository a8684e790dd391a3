package testnet

import (
	"errors"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// cachedDays covers the days that an agent works on at once: it settles one, lives the next and plans the third.
const cachedDays = 3

// writeScenario stores a scenario with only some of its members, so that no folder learns of another's building. It
// also copies the data files that those members and the tariff use.
func (f *Folder) writeScenario(s *scenario.Scenario, members []scenario.Member) error {
	var copyErrs error
	copyOf := map[string]string{}
	relocate := func(path string) string {
		if copyOf[path] == "" {
			// The number keeps files of the same name apart.
			copyOf[path] = fmt.Sprintf("data/%d-%s", len(copyOf)+1, filepath.Base(path))
			copyErrs = errors.Join(copyErrs, f.copyIn(path, copyOf[path]))
		}
		return copyOf[path]
	}

	text, err := s.Write(members, relocate)
	return errors.Join(copyErrs, err, f.write(scenarioFile, text, fileMode))
}

func (f *Folder) copyIn(path, name string) error {
	data, err := input.ReadFile(path)
	if err != nil {
		return err
	}
	return f.write(name, data, fileMode)
}

// Calendar is the days of the folder's scenario.
func (f *Folder) Calendar() (*planner.Calendar, error) {
	file, err := scenario.Open(f.Path(scenarioFile))
	if err != nil {
		return nil, err
	}
	return file.Calendar()
}

// readScenario reads the folder's scenario and its data files afresh. They need to cover only one day of the calendar
// and its look-ahead, so a user can replace forecasts and prices as the days go by.
func (f *Folder) readScenario(day int) (*scenario.Scenario, error) {
	file, err := scenario.Open(f.Path(scenarioFile))
	if err != nil {
		return nil, err
	}

	variant := scenario.Variant{AllowNoMembers: f.Operator != nil}
	variant.Window.First = day
	variant.Window.End = day + 1
	return file.Build(variant)
}

// scenarioCache reads a folder's scenario once for each day, so that a day's forecasts stay as they were planned with.
// It is safe for concurrent use.
type scenarioCache struct {
	folder *Folder

	lock  sync.Mutex
	byDay map[int]*scenario.Scenario
}

func newScenarioCache(folder *Folder) *scenarioCache {
	return &scenarioCache{folder: folder, byDay: map[int]*scenario.Scenario{}}
}

// forDay does not remember a failure, so the user can mend the files while the agent runs.
func (c *scenarioCache) forDay(day int) (*scenario.Scenario, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if known, ok := c.byDay[day]; ok {
		return known, nil
	}

	delete(c.byDay, day-cachedDays)
	s, err := c.folder.readScenario(day)
	if err != nil {
		return nil, err
	}
	c.byDay[day] = s
	return s, nil
}
