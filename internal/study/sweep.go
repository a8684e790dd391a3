package study

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/release"
)

// sweepVersion is the version of study.json.
const sweepVersion = 1

// MaxSeeds catches a typing error before it fills a folder with files.
const MaxSeeds = 10_000

// Sweep is study.json: all that a study covers.
type Sweep struct {
	Version int `json:"version"`
	// Gridmoot is the release that made the study.
	Gridmoot string `json:"gridmoot"`
	Name     string `json:"name"`
	// Fingerprint is a hash of the release, the scenario, its data files and the days. Cells count only under the
	// same one.
	Fingerprint string `json:"fingerprint"`
	// Sizes are numbers of houses.
	Sizes    []int     `json:"sizes"`
	Seeds    []int64   `json:"seeds"`
	Settings []Setting `json:"settings"`
	// MinHomes gives small sizes further seeds, until their communities hold so many homes together.
	MinHomes int `json:"min_homes,omitempty"`

	// Start and Days are empty in a study that was stored without them. If Every is above 1, only every such day is
	// taken, each as a run of its own.
	Start string `json:"start,omitempty"`
	Days  int    `json:"days,omitempty"`
	Every int    `json:"every,omitempty"`
	// Lived is nil if the days are only planned.
	Lived *Living `json:"lived,omitempty"`
	// Hosting lists the [HostedEquipment] whose hosting capacity is found in each cell. The scenario needs a network.
	Hosting []string `json:"hosting,omitempty"`
}

// Living is how a study's days are lived.
type Living struct {
	Tracking      string  `json:"tracking"`
	ForecastError float64 `json:"forecast_error"`
}

// Stamp ties the sweep to this release and to the scenario that it varies, by filling in its versions, its days and
// its fingerprint.
func (s *Sweep) Stamp(base *scenario.Scenario) error {
	// A data file counts by its content and not by its path, so that shards on different machines agree.
	var readErrs error
	hashOfFile := func(path string) string {
		data, err := input.ReadFile(path)
		readErrs = errors.Join(readErrs, err)
		return hexHash(data)
	}
	text, err := base.WriteCompact(hashOfFile)
	if s.Every > 1 {
		text = fmt.Append(text, "every ", s.Every)
	}
	if s.Lived != nil {
		text = fmt.Append(text, "lived ", *s.Lived)
	}
	if s.Hosting != nil {
		text = fmt.Append(text, "hosting ", s.Hosting)
	}

	s.Start = base.Calendar.Date(0)
	s.Days = base.Calendar.Days()
	s.Version = sweepVersion
	s.Gridmoot = release.Version()
	s.Fingerprint = hexHash(append(text, s.Gridmoot...))
	return errors.Join(readErrs, err)
}

func hexHash(data []byte) string {
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// cells lists the study's cells by setting, then by size, then by seed.
func (s Sweep) cells() []cell {
	var cells []cell
	for _, setting := range s.Settings {
		for _, size := range s.Sizes {
			for _, seed := range s.seedsOf(size) {
				cells = append(cells, cell{setting: setting, size: size, seed: seed})
			}
		}
	}
	return cells
}

// seedsOf is the Seeds, and as many of those after them as a size needs to reach MinHomes.
func (s Sweep) seedsOf(size int) []int64 {
	seeds := slices.Clone(s.Seeds)
	for len(seeds) > 0 && size > 0 && len(seeds)*size < s.MinHomes && len(seeds) < MaxSeeds {
		seeds = append(seeds, seeds[len(seeds)-1]+1)
	}
	return seeds
}
