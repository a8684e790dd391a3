package results

import (
	"cmp"
	"math"
)

// Sample joins runs of one community on different days, which need not follow each other. The zero value is empty.
type Sample struct {
	joined *Recorder
}

// Add counts a finished run. All must have followed the same strategies, the cooperative one among them.
func (s *Sample) Add(run *Recorder) {
	if s.joined == nil {
		heading := run.Summary.Heading
		heading.Days = 0
		heading.Slots = 0
		s.joined = newRecorder(run.Community, "", Summary{Heading: heading})
	}
	s.joined.join(run)
}

// Summary has the community's figures over all the runs, and none of single members. There must have been a run.
func (s *Sample) Summary() Summary {
	return s.joined.Summary
}

func (r *Recorder) join(run *Recorder) {
	hours := r.Community.slotHours()
	r.planned.join(run.planned, hours)
	r.lived.join(run.lived, hours)

	s := &r.Summary
	s.Days += run.Summary.Days
	s.Slots += run.Summary.Slots
	s.FailedSolves += run.Summary.FailedSolves
	s.Rounds = max(s.Rounds, run.Summary.Rounds)
	s.Figures = r.Plan.Figures
	s.Violations = r.Plan.violations
	r.lostBound = cmp.Or(r.lostBound, run.lostBound)
	r.addSlack(run.slack)
	if run.Summary.Tracking != nil {
		r.joinTracking(run)
	}
	r.compare()
}

func (r *Recorder) joinTracking(run *Recorder) {
	s := &r.Summary
	theirs := run.Summary.Tracking
	if s.Tracking == nil {
		s.Tracking = &Tracking{Mode: theirs.Mode, ForecastError: theirs.ForecastError}
	}

	r.squaredErrorKW2 += run.squaredErrorKW2
	s.Actual = &r.Actual.Figures
	s.Tracking.RMSErrorKW = math.Sqrt(r.squaredErrorKW2 / float64(s.Slots))
	s.Tracking.WorstErrorKW = max(s.Tracking.WorstErrorKW, theirs.WorstErrorKW)
	s.Tracking.SlotsOutOfBand += theirs.SlotsOutOfBand
	s.Tracking.Violations = r.Actual.violations
}

func (t tallies) join(others tallies, slotHours float64) {
	for strategy, other := range others {
		if other.days > 0 {
			t.of(strategy).join(other, slotHours)
		}
	}
}

// join adds another run's sums.
func (t *Tally) join(other *Tally, slotHours float64) {
	t.Cost += other.Cost
	t.OwnCost += other.OwnCost
	t.PeakCharge += other.PeakCharge
	t.PeakKW = max(t.PeakKW, other.PeakKW)
	t.RampingKW += other.RampingKW
	t.DiscomfortKH += other.DiscomfortKH
	t.ImportKWh += other.ImportKWh
	t.ExportKWh += other.ExportKWh
	t.ShortfallKWh += other.ShortfallKWh
	t.PowerKW = append(t.PowerKW, other.PowerKW...)

	t.memberImportKWh += other.memberImportKWh
	t.memberExportKWh += other.memberExportKWh
	t.unsharedKWh += other.unsharedKWh
	t.separateCost += other.separateCost
	t.dailyPeaksKW += other.dailyPeaksKW
	t.ownDailyPeaksKW += other.ownDailyPeaksKW
	t.days += other.days
	t.fines.Penalty += other.fines.Penalty
	t.fines.Reward += other.fines.Reward
	t.refill += other.refill
	if other.CarbonKg != nil {
		t.carbonKg += other.carbonKg
		t.CarbonKg = &t.carbonKg
	}

	t.startViolations()
	for _, violation := range other.violations {
		t.addViolation(violation)
	}
	t.joinNetwork(other.Network)
	t.updateRatios(slotHours)
}
