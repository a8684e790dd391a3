package study

import (
	"path/filepath"
	"reflect"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Merge copies the cells of one study from the folders of its shards into dir. There must be at least one shard.
func Merge(shards []string, dir string) (Sweep, error) {
	s, err := commonSweep(shards)
	if err != nil {
		return Sweep{}, err
	}
	cells := s.cells()
	if len(cells) == 0 {
		return Sweep{}, input.Errorf(filepath.Join(shards[0], sweepFile), 0, "the study is empty")
	}

	for _, c := range cells {
		stored, err := s.findCell(shards, c)
		if err != nil {
			return Sweep{}, err
		}
		if err := s.writeCell(dir, c, stored); err != nil {
			return Sweep{}, err
		}
	}

	resolved, err := input.ReadFile(filepath.Join(shards[0], results.ResolvedScenario))
	if err != nil {
		return Sweep{}, err
	}
	if err := results.WriteFile(filepath.Join(dir, results.ResolvedScenario), resolved); err != nil {
		return Sweep{}, err
	}
	return s, writeJSON(filepath.Join(dir, sweepFile), s)
}

// commonSweep reads the shards' sweeps, which must be the same.
func commonSweep(shards []string) (Sweep, error) {
	var previous Sweep
	for i, shard := range shards {
		path := filepath.Join(shard, sweepFile)
		var current Sweep
		if err := input.ReadJSON(path, sweepVersion, &current); err != nil {
			return Sweep{}, err
		}

		if i > 0 && !sameStudy(previous, current) {
			return Sweep{}, input.Errorf(path, 0,
				"this is another study than %s: the release, the scenario or the sweep differs", shards[0])
		}
		previous = current
	}
	return previous, nil
}

// sameStudy ignores the names, because the scenario's file may have another name on each machine.
func sameStudy(a, b Sweep) bool {
	a.Name = b.Name
	return reflect.DeepEqual(a, b)
}

// findCell reads a cell from the first shard that holds it.
func (s Sweep) findCell(shards []string, c cell) (storedCell, error) {
	for _, shard := range shards {
		stored, err := s.readCell(shard, c)
		if err == nil {
			return stored, nil
		}
	}
	return storedCell{}, input.Errorf("", 0,
		"no shard holds size %d, seed %d (%s): is one missing or unfinished?", c.size, c.seed, c.setting)
}
