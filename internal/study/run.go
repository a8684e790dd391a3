package study

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/release"
	"github.com/gridmoot/gridmoot/sim"
)

const (
	version   = 1
	sweepFile = "study.json"
	cellsDir  = "cells"
)

// Shard is the Index-th of Count parts. Index may count from 0 or from 1.
type Shard struct{ Index, Count int }

// Progress is told after each community.
type Progress func(done, total int, left time.Duration)

func (s Sweep) path(dir string, c cell) string {
	key := sha256.Sum256(fmt.Append(nil, s.Fingerprint, c.Setting))
	return filepath.Join(dir, cellsDir, fmt.Sprintf("size%d-seed%d-%x.json", c.size, c.seed, key[:6]))
}

func (s Sweep) read(dir string, c cell) (summary results.Summary, err error) {
	err = input.ReadJSON(s.path(dir, c), results.Version, &summary)
	return summary, err
}

func writeJSON(path string, value any) error {
	text, err := json.MarshalIndent(value, "", " ")
	if err := errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o755)); err != nil {
		return err
	}
	return results.WriteFile(path, append(text, '\n'))
}

// Describe fills in a sweep's version and fingerprint.
func Describe(s Sweep, base *scenario.Scenario) (Sweep, error) {
	var faults error
	text, err := base.WriteCompact(func(path string) string {
		data, err := input.ReadFile(path)
		faults = errors.Join(faults, err)
		return fmt.Sprintf("%x", sha256.Sum256(data))
	})
	s.Version, s.Gridmoot = version, release.Version()
	s.Fingerprint = fmt.Sprintf("%x", sha256.Sum256(append(text, s.Gridmoot...)))
	return s, errors.Join(faults, err)
}

// Run plans the shard's communities that dir does not hold yet, and tells how
// many of the whole study are still missing there.
func Run(ctx context.Context, file *scenario.File, s Sweep, dir string, shard Shard, progress Progress) (missing int, err error) {
	var todo []cell
	work := 0
	for i, c := range s.cells() {
		if _, err := s.read(dir, c); err != nil && i%shard.Count == shard.Index%shard.Count {
			todo, work = append(todo, c), work+c.size
		}
	}
	if err := writeJSON(filepath.Join(dir, sweepFile), s); err != nil {
		return 0, err
	}
	started, done := time.Now(), 0
	for i, c := range todo {
		built, err := file.Build(c.variant())
		if err != nil {
			return 0, err
		}
		protocol, err := consensus.ParseProtocol(c.Protocol)
		if err != nil {
			return 0, err
		}
		r, err := sim.Plan(ctx, built, sim.Options{Protocol: protocol})
		if err == nil {
			err = writeJSON(s.path(dir, c), r.Summary)
		}
		if err != nil {
			return 0, err
		}
		done += c.size
		progress(i+1, len(todo), time.Duration(float64(time.Since(started))*float64(work-done)/float64(done)))
	}
	for _, c := range s.cells() {
		if _, err := s.read(dir, c); err != nil {
			missing++
		}
	}
	return missing, nil
}

// Merge copies the shards of one study into dir.
func Merge(shards []string, dir string) (s Sweep, err error) {
	for i, shard := range shards {
		var own Sweep
		if err := input.ReadJSON(filepath.Join(shard, sweepFile), version, &own); err != nil {
			return s, err
		}
		if s.Name = own.Name; i > 0 && !reflect.DeepEqual(s, own) {
			return s, input.Errorf(filepath.Join(shard, sweepFile), 0, "this is another study than %s: the release, the scenario or the sweep differs", shards[0])
		}
		s = own
	}
	if len(s.cells()) == 0 {
		return s, input.Errorf(filepath.Join(shards[0], sweepFile), 0, "the study is empty")
	}
	for _, c := range s.cells() {
		summary, err := s.read(shards[0], c)
		for i := 1; i < len(shards) && err != nil; i++ {
			summary, err = s.read(shards[i], c)
		}
		if err != nil {
			return s, input.Errorf("", 0, "no shard holds size %d, seed %d (%s): is one missing or unfinished?", c.size, c.seed, c.Setting)
		}
		if err := writeJSON(s.path(dir, c), summary); err != nil {
			return s, err
		}
	}
	resolved, err := input.ReadFile(filepath.Join(shards[0], results.ResolvedScenario))
	if err != nil {
		return s, err
	}
	return s, errors.Join(results.WriteFile(filepath.Join(dir, results.ResolvedScenario), resolved), writeJSON(filepath.Join(dir, sweepFile), s))
}
