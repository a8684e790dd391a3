package study

import (
	"context"
	"path/filepath"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario"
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

// Progress is called after each cell, with an estimate of the time that the others will take.
type Progress func(done, total int, left time.Duration)

// Run does those of the shard's cells that dir does not hold yet. It returns how many cells of the whole study are
// still missing there.
func Run(
	ctx context.Context, file *scenario.File, s Sweep, dir string, shard Shard, progress Progress,
) (missing int, err error) {
	if err := writeJSON(filepath.Join(dir, sweepFile), s); err != nil {
		return 0, err
	}

	var todo []cell
	housesLeft := 0
	for i, c := range s.cells() {
		if shard.owns(i) && !s.hasCell(dir, c) {
			todo = append(todo, c)
			housesLeft += c.size
		}
	}

	started := time.Now()
	housesDone := 0
	for i, c := range todo {
		stored, err := s.studyCell(ctx, file, c)
		if err != nil {
			return 0, err
		}
		if err := s.writeCell(dir, c, stored); err != nil {
			return 0, err
		}

		// The estimate takes each house to need the same time.
		housesDone += c.size
		housesLeft -= c.size
		timePerHouse := time.Since(started) / time.Duration(housesDone)
		progress(i+1, len(todo), timePerHouse*time.Duration(housesLeft))
	}
	return s.countMissing(dir), nil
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
