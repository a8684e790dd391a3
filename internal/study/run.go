package study

import (
	"context"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// Shard is one of Count parts of a study. Index may count from 0 or from 1, as job schedulers differ in this: 0 and
// Count are the same part.
type Shard struct {
	Index int
	Count int
}

// owns deals the cells out in turn, which gives each shard small and large communities alike.
func (s Shard) owns(cellIndex int) bool {
	return cellIndex%s.Count == s.Index%s.Count
}

// Tally counts a study's cells.
type Tally struct {
	// Added are those that one call of [Run] has finished.
	Added int
	// Missing are those of all the study's Cells that its folder does not hold.
	Missing int
	Cells   int
}

// Run does those of the shard's cells that dir does not hold yet. Each is stored as soon as it is finished, so the
// tally also holds after an error.
func Run(ctx context.Context, file *scenario.File, s Sweep, dir string, shard Shard) (Tally, error) {
	if err := writeJSON(filepath.Join(dir, sweepFile), s); err != nil {
		return Tally{}, err
	}

	var todo []cell
	totalWeight := 0.0
	for i, c := range s.cells() {
		if shard.owns(i) && !s.hasCell(dir, c) {
			todo = append(todo, c)
			totalWeight += weightOf(c.size)
		}
	}

	added, err := s.runCells(work.Split(ctx, totalWeight), file, todo, dir)
	return Tally{Added: added, Missing: s.countMissing(dir), Cells: len(s.cells())}, err
}

func (s Sweep) runCells(parts *work.Parts, file *scenario.File, cells []cell, dir string) (added int, err error) {
	for i, c := range cells {
		stored, err := s.studyCell(parts.Next(weightOf(c.size)), file, c)
		if err != nil {
			return i, err
		}
		if err := s.writeCell(dir, c, stored); err != nil {
			return i, err
		}
	}
	return len(cells), nil
}

// weightOf is the time that a community takes, in houses. A small one takes more for each, because it searches longer
// and leaves cores idle.
func weightOf(houses int) float64 {
	const overheadHouses = 4
	return float64(houses + overheadHouses)
}

func (s Sweep) countMissing(dir string) int {
	missing := 0
	for _, c := range s.cells() {
		if !s.hasCell(dir, c) {
			missing++
		}
	}
	return missing
}
