package results

import (
	"github.com/gridmoot/gridmoot/consensus"
)

// A controlled run is one whose days an outside controller has lived. They stand where the cooperative strategy's
// otherwise do: in Day.Lived, in Recorder.Actual and in the files. Cooperation is then one of the other strategies.

// negligibleMiss is what the tolerances of plans can add up to, in kWh or kW.
const negligibleMiss = 0.05

// Controlled is the part of summary.json that only a controlled run has.
type Controlled struct {
	// Agents are the members that were left to Gridmoot.
	Agents []string `json:"agents"`
	// ErrorSeed drew the forecast errors of all strategies.
	ErrorSeed int64 `json:"error_seed"`
	// Withheld names the series whose future Gridmoot's strategies knew, and the controller did not.
	Withheld []string `json:"withheld,omitempty"`
	// Saving is what the controller gains against the best of Gridmoot's strategies, foresight apart. It is nil if
	// all were left out.
	Saving *Saving `json:"saving,omitempty"`
	// ExtraDiscomfortKH is how much more discomfort it has than that strategy. The saving counts only money.
	ExtraDiscomfortKH *float64 `json:"extra_discomfort_kh,omitempty"`
	// MissesMore tells that it misses other targets by more than that strategy does, such as a car's charge.
	MissesMore bool        `json:"misses_more"`
	Violations []Violation `json:"violations"`
}

// NewControlledRecorder is NewRecorder for a controlled run. It fills in the rest of controlled.
func NewControlledRecorder(
	c *Community, dir string, protocol consensus.Protocol, tracking *Tracking, controlled *Controlled,
) (*Recorder, error) {
	r, err := NewRecorder(c, dir, protocol, tracking)
	if err != nil {
		return nil, err
	}
	r.Summary.Controlled = controlled
	r.planned = tallies{}
	r.lived = tallies{Controller: &r.Actual}
	return r, nil
}

// Subject is the strategy that the files are about.
func (s Summary) Subject() Strategy {
	if s.Controlled != nil {
		return Controller
	}
	return Cooperative
}

// SubjectsSaving is what the Subject gains. It is nil if there is nothing to compare it with.
func (s Summary) SubjectsSaving() *Saving {
	if s.Controlled != nil {
		return s.Controlled.Saving
	}
	return s.Saving
}

// addControlled counts the controller's day, which has a plan and bills only if some members are agents.
func (r *Recorder) addControlled(day Day) {
	r.addOutcome(Controller, day.Cooperative())
	r.settle(day)
	r.Summary.Bills = r.bills
	r.Summary.Controlled.Violations = r.Actual.violations
}

// ControllerAndBest finds the controller's row, and that of the best strategy that could take its place. best is nil
// if there is none.
func (s Summary) ControllerAndBest() (controller, best *Row) {
	return contendersOf(Controller, s.LivedRows(), func(other Strategy) bool {
		return other.IsRival() || other == Cooperative
	})
}

// compareController brings the controller's part of the summary up to date.
func (r *Recorder) compareController() {
	s := r.Summary
	controller, best := s.ControllerAndBest()
	if best == nil {
		return
	}
	s.Controlled.Saving = savingOf(controller, best)
	s.Controlled.Saving.Case = caseLived
	s.Controlled.ExtraDiscomfortKH = new(controller.DiscomfortKH - best.DiscomfortKH)
	s.Controlled.MissesMore = r.Actual.unpriced > r.lived[best.Strategy].unpriced+negligibleMiss
}

// LatestBills are what each member pays for the day that has just been counted. They are nil if nobody was billed.
func (r *Recorder) LatestBills() map[string]float64 {
	if r.latestBills == nil {
		return nil
	}
	totals := map[string]float64{}
	for member, bill := range r.latestBills {
		totals[r.Community.Members[member].Name] = float64(bill.Total()) / microsPerUnit
	}
	return totals
}

// controlledFiles names those of a controlled run, beside the report and the summary.
func (r *Recorder) controlledFiles() []string {
	names := []string{actualFile, MembersFile}
	if r.planned.figures(Controller) != nil {
		names = append(names, devicesFile)
	}
	if r.hasDetails {
		names = append(names, detailsFile)
	}
	if r.Community.Sharing != nil {
		names = append(names, SharingFile)
	}
	if r.Savings() != nil {
		names = append(names, SavingsFile)
	}
	if r.bills != nil {
		names = append(names, BillsFile, StatementsFolder+"/")
	}
	return names
}
