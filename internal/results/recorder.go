package results

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/release"
)

// maxGapWithShortfall is the largest gap that is still reported when the plan misses the grid's limits. The gap then
// includes the weight on that miss, which is not money.
const maxGapWithShortfall = 0.05

// Recorder writes each day out as it finishes. In memory it keeps only totals, the community's power, and a bounded
// amount of single members' power, so that long runs of large communities fit.
type Recorder struct {
	Summary   Summary
	Community *Community

	// Plan and Actual are the cooperative strategy's tallies. Actual stays empty when days are only planned.
	Plan   Tally
	Actual Tally
	// planned and lived hold the tally of each strategy that has one, the cooperative one too.
	planned tallies
	lived   tallies

	// FirstRounds are those of the first day's planning.
	FirstRounds []consensus.Progress
	// Profiles and FirstDays are for the report. They stay empty without KeepMembersPower.
	Profiles  Profiles
	FirstDays FirstDays
	// BandKW is how far the lived power may stray from the plan, in each slot so far.
	BandKW []float64
	// FloorKW and CeilingKW are the tightest requests in each slot so far, or NaN where there is none.
	FloorKW   []float64
	CeilingKW []float64

	// Learning has values once a day has been lived.
	Learning Learning

	// Tree is empty unless the community has a network. solver and flows are then nil.
	Tree   Tree
	solver *network.Solver
	flows  dayFlows

	// Statements has one for each member, as lived if the days are, and otherwise as planned.
	Statements []*Statement
	// Estimates has one for each member that has an annual estimator.
	Estimates []*Estimates

	// bills sum each member's, as lived if the days are, and otherwise as planned.
	bills []Bill
	// latestBills are those of the day that has just been counted.
	latestBills []DayBill
	// roundedOff is what each member's bills by keys lack of their exact sum.
	roundedOff []float64

	dir string
	// keepsMembersPower tells whether Profiles and FirstDays are filled.
	keepsMembersPower bool
	// hasDetails tells whether details.csv is written.
	hasDetails bool
	// slack sums the days' slacks.
	slack float64
	// lostBound names the first day that had no bound, if there was one.
	lostBound string
	// squaredErrorKW2 sums, over the slots, the squared distance between the lived power and the plan.
	squaredErrorKW2 float64
}

// NewRecorder prepares the folder dir, or records in memory only if dir is empty. tracking is nil when days are only
// planned. Otherwise it has its mode and forecast error set, and the recorder fills in the rest.
func NewRecorder(c *Community, dir string, protocol consensus.Protocol, tracking *Tracking) (*Recorder, error) {
	heading := Heading{
		Version:  Version,
		Gridmoot: release.Version(),
		Seed:     c.Seed,
		Protocol: protocol.String(),
		Members:  len(c.Members),
	}
	r := newRecorder(c, dir, Summary{Heading: heading, Tracking: tracking})
	if err := r.prepareNetwork(); err != nil {
		return nil, err
	}
	if dir == "" {
		return r, nil
	}
	r.KeepMembersPower()
	return r, os.MkdirAll(dir, folderMode)
}

func newRecorder(c *Community, dir string, summary Summary) *Recorder {
	r := &Recorder{Community: c, dir: dir, Summary: summary}
	r.planned = tallies{Cooperative: &r.Plan}
	r.lived = tallies{Cooperative: &r.Actual}
	return r
}

// Add records the next day, and writes its files.
func (r *Recorder) Add(day Day) error {
	if err := r.solveDay(day); err != nil {
		return err
	}

	r.Summary.Days++
	r.Summary.Slots = r.Community.Calendar.DayStart(day.Index + 1)
	for strategy, outcome := range day.Others {
		r.addOutcome(strategy, outcome)
	}
	if r.Summary.Controlled != nil {
		r.addControlled(day)
	} else if day.Plan != nil {
		r.addCooperative(day)
	}
	r.addMembersPower(day)
	r.compare()

	if r.dir == "" {
		return nil
	}
	return r.writeFiles(day)
}

// addCooperative counts the cooperative strategy, of which more is kept than of the others.
func (r *Recorder) addCooperative(day Day) {
	r.addOutcome(Cooperative, day.Cooperative())

	s := &r.Summary
	s.Rounds = max(s.Rounds, len(day.History))
	s.Figures = r.Plan.Figures
	s.Violations = r.Plan.violations
	r.addDaySlack(day)
	r.copyCooperative(day.Alike)
	r.settle(day)
	if day.Lived != nil {
		r.addLived(day.Lived)
		s.Bills = r.bills
	}
	s.OwnCosts = r.ownCosts()
	r.addEstimates(day)
	r.addLimits(day.Requests)
	if r.onFirstDay() {
		r.FirstRounds = day.History
	}
}

// onFirstDay tells whether the day that has just been counted is the first.
func (r *Recorder) onFirstDay() bool {
	return r.Summary.Days == 1
}

// addDaySlack takes a day with no bound too, as its plan stands all the same.
func (r *Recorder) addDaySlack(day Day) {
	r.lostBound = cmp.Or(r.lostBound, day.NoBound, r.missedByRelaxedHub(day))
	if !math.IsInf(day.Slack, 0) {
		r.addSlack(day.Slack)
		return
	}

	date := r.Community.Calendar.Date(day.Index)
	reason := fmt.Sprintf("the plan of %s has no lower bound, because a member's solver failed", date)
	r.lostBound = cmp.Or(r.lostBound, reason)
	r.addSlack(0)
}

// addSlack brings the lower bound and the gap up to date.
func (r *Recorder) addSlack(slack float64) {
	r.slack += slack

	s := &r.Summary
	s.LowerBound = s.Cost - r.slack
	s.Gap = r.slack / max(math.Abs(s.Cost), 1)

	s.NoBound = cmp.Or(r.Community.NoBound, r.lostBound)
	gapMisleads := s.missesLimits() && s.Gap > maxGapWithShortfall
	if s.NoBound == "" && gapMisleads {
		s.NoBound = "the plan misses the grid's limits, and the gap would measure the weight on that, not the cost"
	}
}

// addLived counts what came of the day's plan.
func (r *Recorder) addLived(lived *Lived) {
	s := &r.Summary
	s.Actual = &r.Actual.Figures
	r.addTracking(len(r.BandKW), lived.SlotsOutOfBand)
	r.BandKW = append(r.BandKW, lived.BandKW...)
	r.addLessons(lived)

	if lived.Chain == nil {
		return
	}
	if s.Chain == nil {
		s.Chain = &Chain{}
	}
	s.Chain.Transactions += lived.Chain.Transactions
	s.Chain.Gas += lived.Chain.Gas
}

// addTracking compares the lived power with the plan, from firstSlot on.
func (r *Recorder) addTracking(firstSlot, slotsOutOfBand int) {
	tracking := r.Summary.Tracking
	for slot := firstSlot; slot < len(r.Actual.PowerKW); slot++ {
		errorKW := r.Actual.PowerKW[slot] - r.Plan.PowerKW[slot]
		r.squaredErrorKW2 += errorKW * errorKW
		tracking.WorstErrorKW = max(tracking.WorstErrorKW, math.Abs(errorKW))
	}
	tracking.RMSErrorKW = math.Sqrt(r.squaredErrorKW2 / float64(r.Summary.Slots))
	tracking.SlotsOutOfBand += slotsOutOfBand
	tracking.Violations = r.Actual.violations
}

// addLimits extends FloorKW and CeilingKW over the day that has just been counted.
func (r *Recorder) addLimits(requests []consensus.Request) {
	dayStart := len(r.FloorKW)
	dayEnd := len(r.Plan.PowerKW)
	none := slices.Repeat([]float64{math.NaN()}, dayEnd-dayStart)
	r.FloorKW = append(r.FloorKW, none...)
	r.CeilingKW = append(r.CeilingKW, none...)

	for _, request := range requests {
		for i, floorKW := range request.Floor {
			slot := dayStart + request.First + i
			if slot >= dayEnd {
				break // The rest lies in the look-ahead, which is not recorded.
			}

			// A comparison with NaN is false, so a slot's first limit is always taken.
			keepFloor := math.IsInf(floorKW, 0) || r.FloorKW[slot] > floorKW
			if !keepFloor {
				r.FloorKW[slot] = floorKW
			}
			ceilingKW := request.Ceiling[i]
			keepCeiling := math.IsInf(ceilingKW, 0) || r.CeilingKW[slot] < ceilingKW
			if !keepCeiling {
				r.CeilingKW[slot] = ceilingKW
			}
		}
	}
}
