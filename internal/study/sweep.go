package study

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/release"
)

// sweepVersion is the version of study.json.
const sweepVersion = 1

// Sweep is study.json: all that a study covers.
type Sweep struct {
	Version int `json:"version"`
	// Gridmoot is the release that made the study.
	Gridmoot string `json:"gridmoot"`
	Name     string `json:"name"`
	// Fingerprint is a hash of the release, the scenario and its data files. Cells count only under the same one.
	Fingerprint string `json:"fingerprint"`
	// Sizes are numbers of houses.
	Sizes    []int     `json:"sizes"`
	Seeds    []int64   `json:"seeds"`
	Settings []Setting `json:"settings"`
}

// Stamp ties the sweep to this release and to the scenario that it varies, by filling in its versions and fingerprint.
func (s *Sweep) Stamp(base *scenario.Scenario) error {
	// A data file counts by its content and not by its path, so that shards on different machines agree.
	var readErrs error
	hashOfFile := func(path string) string {
		data, err := input.ReadFile(path)
		readErrs = errors.Join(readErrs, err)
		return hexHash(data)
	}
	text, err := base.WriteCompact(hashOfFile)

	s.Version = sweepVersion
	s.Gridmoot = release.Version()
	s.Fingerprint = hexHash(append(text, s.Gridmoot...))
	return errors.Join(readErrs, err)
}

func hexHash(data []byte) string {
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// cell is one community to plan.
type cell struct {
	setting Setting
	size    int
	seed    int64
}

// cells lists the study's cells by setting, then by size, then by seed.
func (s Sweep) cells() []cell {
	var cells []cell
	for _, setting := range s.Settings {
		for _, size := range s.Sizes {
			for _, seed := range s.Seeds {
				cells = append(cells, cell{setting: setting, size: size, seed: seed})
			}
		}
	}
	return cells
}

// variant is how the cell's community differs from the scenario's.
func (c cell) variant() scenario.Variant {
	return scenario.Variant{
		Seed:         &c.seed,
		Houses:       c.size,
		PVShare:      c.setting.PVShare,
		EVShare:      c.setting.EVShare,
		BatteryShare: c.setting.BatteryShare,
		BaseLoad:     c.setting.BaseLoad,
		Programme:    c.setting.Programme,
	}
}
