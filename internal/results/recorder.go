package results

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/release"
)

// Day is one finished day. Its slices of traces are in the order of the members.
type Day struct {
	Index                        int
	Plan, Individual, Thermostat []*physics.Trace
	History                      []consensus.Progress
	Slack                        float64
	// Requests are the grid operator's, made absolute.
	Requests []consensus.Request
	// Lived is nil for a day that was only planned.
	Lived *Lived
}

// Lived is what came of a plan.
type Lived struct {
	Actual []*physics.Trace
	// Alone is the individual plans, lived through the same errors.
	Alone          []*physics.Trace
	BandKW         []float64
	SlotsOutOfBand int
	Bills          []DayBill
	Chain          Chain
}

// DayBill is in millionths of the currency, as on the chain.
type DayBill struct{ Energy, Penalty, Reward int64 }

// Recorder writes each day out as it finishes, and keeps only the community's
// totals and a first look at the members.
type Recorder struct {
	Summary   Summary
	Community *Community
	// Opening is the first day, cut to its first members.
	Opening                              Day
	Plan, Individual, Thermostat, Actual tally
	BandKW                               []float64
	// FloorKW and CeilingKW are the tightest requests in each slot, or NaN.
	FloorKW, CeilingKW []float64
	// HasDetails tells whether details.csv is written.
	HasDetails bool

	dir                   string
	slack, squaredErrorKW float64
}

const openingMembers = 24

// NewRecorder prepares a folder, or records in memory only if dir is empty.
// tracking is nil when days are only planned.
func NewRecorder(s *Community, dir string, protocol consensus.Protocol, tracking *Tracking) (*Recorder, error) {
	r := &Recorder{Community: s, dir: dir, Summary: Summary{
		Version: Version, Gridmoot: release.Version(), Seed: s.Seed, Protocol: protocol.String(), Members: len(s.Members), Tracking: tracking,
	}}
	if dir == "" {
		return r, nil
	}
	return r, os.MkdirAll(dir, 0o755)
}

// replaceEarlier clears an earlier result, once there is a day to take its place.
func (r *Recorder) replaceEarlier() error {
	for _, name := range []string{"summary.json", "devices.csv", "actual.csv", "bills.csv", "members.csv", "details.csv", "report.html"} {
		if err := os.Remove(filepath.Join(r.dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return WriteResolved(r.dir, r.Community.Source)
}

// ResolvedScenario is the copy of the scenario among the results.
const ResolvedScenario = "scenario.resolved.yaml"

// WriteResolved stores the scenario with its seed, its dates and absolute paths.
func WriteResolved(dir string, s Source) error {
	resolved, err := s.WriteCompact(func(path string) string {
		if absolute, err := filepath.Abs(path); err == nil {
			return absolute
		}
		return path
	})
	if err := errors.Join(err, os.MkdirAll(dir, 0o755)); err != nil {
		return err
	}
	return WriteFile(filepath.Join(dir, ResolvedScenario), resolved)
}

// Add records a day.
func (r *Recorder) Add(d Day) error {
	s, sum := r.Community, &r.Summary
	r.Plan.add(s, d.Requests, d.Plan)
	r.Individual.add(s, d.Requests, d.Individual)
	r.Thermostat.add(s, d.Requests, d.Thermostat)
	if math.IsInf(d.Slack, 0) {
		return errors.New("the plan of " + s.Calendar.Date(d.Index) + " has no lower bound: a member's solver failed")
	}
	r.slack += d.Slack
	sum.Figures, sum.Individual, sum.Thermostat, sum.Violations = r.Plan.Figures, r.Individual.Figures, r.Thermostat.Figures, r.Plan.violations
	sum.Days, sum.Slots, sum.Rounds = sum.Days+1, len(r.Plan.PowerKW), max(sum.Rounds, len(d.History))
	sum.LowerBound, sum.Gap = sum.Cost-r.slack, r.slack/max(math.Abs(sum.Cost), 1)
	const telling = 0.05
	if sum.NoBound = s.NoBound; s.NoBound == "" && sum.ShortfallKWh > 0 && sum.Gap > telling {
		sum.NoBound = "the plan misses the grid's limits, and the gap would measure the weight on that, not the cost"
	}
	if d.Lived != nil {
		r.addLived(d.Requests, d.Lived)
	}
	sum.OwnCosts = r.ownCosts()
	r.addLimits(d.Requests)
	if sum.Days == 1 {
		first := func(all []*physics.Trace) []*physics.Trace {
			return append([]*physics.Trace(nil), all[:min(len(all), openingMembers)]...)
		}
		r.Opening = Day{Plan: first(d.Plan), History: d.History}
		if d.Lived != nil {
			r.Opening.Lived = &Lived{Actual: first(d.Lived.Actual)}
		}
	}
	if r.dir == "" {
		return nil
	}
	return r.write(d)
}

func (r *Recorder) addLimits(requests []consensus.Request) {
	first, slots := len(r.FloorKW), len(r.Plan.PowerKW)
	open := slices.Repeat([]float64{math.NaN()}, slots-first)
	r.FloorKW, r.CeilingKW = append(r.FloorKW, open...), append(r.CeilingKW, open...)
	for _, request := range requests {
		for k, floor := range request.Floor {
			slot, ceiling := first+request.First+k, request.Ceiling[k]
			if slot < slots && !math.IsInf(floor, 0) && !(r.FloorKW[slot] > floor) {
				r.FloorKW[slot] = floor
			}
			if slot < slots && !math.IsInf(ceiling, 0) && !(r.CeilingKW[slot] < ceiling) {
				r.CeilingKW[slot] = ceiling
			}
		}
	}
}

func (r *Recorder) addLived(requests []consensus.Request, l *Lived) {
	sum, first := &r.Summary, len(r.Actual.PowerKW)
	r.Actual.add(r.Community, requests, l.Actual)
	r.BandKW = append(r.BandKW, l.BandKW...)
	for slot := first; slot < len(r.Actual.PowerKW); slot++ {
		off := r.Actual.PowerKW[slot] - r.Plan.PowerKW[slot]
		r.squaredErrorKW += off * off
		sum.Tracking.WorstErrorKW = max(sum.Tracking.WorstErrorKW, math.Abs(off))
	}
	sum.Tracking.RMSErrorKW, sum.Tracking.Violations = math.Sqrt(r.squaredErrorKW/float64(sum.Slots)), r.Actual.violations
	sum.Tracking.SlotsOutOfBand += l.SlotsOutOfBand
	if sum.Chain == nil {
		sum.Actual, sum.Chain, sum.Bills = &r.Actual.Figures, &Chain{}, make([]Bill, len(l.Bills))
	}
	sum.Chain.Transactions, sum.Chain.Gas = sum.Chain.Transactions+l.Chain.Transactions, sum.Chain.Gas+l.Chain.Gas
	plus := func(total float64, micro int64) float64 { return (math.Round(total*1e6) + float64(micro)) / 1e6 }
	for i, alone := range aloneBills(r.Community, l.Alone) {
		b, day := &sum.Bills[i], l.Bills[i]
		b.Member, b.Alone, b.Total = r.Community.Members[i].Name, b.Alone+alone, plus(b.Total, day.Energy+day.Penalty-day.Reward)
		b.Energy, b.Penalty, b.Reward = plus(b.Energy, day.Energy), plus(b.Penalty, day.Penalty), plus(b.Reward, day.Reward)
		b.WorseOff = b.Total > b.Alone+0.005
	}
}

func (r *Recorder) write(d Day) error {
	if r.Summary.Days == 1 {
		if err := r.replaceEarlier(); err != nil {
			return err
		}
	}
	err := errors.Join(r.appendTraces("devices.csv", d.Plan), r.appendDetails(d), r.writeMembers())
	if d.Lived != nil {
		err = errors.Join(err, r.appendTraces("actual.csv", d.Lived.Actual), r.appendBills(d))
	}
	if err != nil {
		return err
	}
	text, err := json.MarshalIndent(r.Summary, "", "  ")
	if err != nil {
		return err
	}
	return WriteFile(filepath.Join(r.dir, "summary.json"), append(text, '\n'))
}

// WriteFile replaces a file in one step, so that a reader never sees half of it.
func WriteFile(path string, data []byte) error {
	partial := path + "." + rand.Text()[:6] + ".partial" // shards may share a folder
	if err := os.WriteFile(partial, data, 0o644); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
