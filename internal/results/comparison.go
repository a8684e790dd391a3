package results

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
)

// LivedFigures describe a strategy's days as they turned out.
type LivedFigures struct {
	Figures
	// EnergyKWh is the imports less the exports.
	EnergyKWh float64 `json:"energy_kwh"`
	// Fines are paid for leaving the plan, and Rewards are earned for leaning against the others' errors.
	Fines   float64 `json:"fines"`
	Rewards float64 `json:"rewards"`
	// Refill is what it would cost to bring the stores to their targets for the end of the run. Without it, a strategy
	// could look cheap by ending with cold tanks and empty batteries.
	Refill float64 `json:"refill"`
	// Total is Cost + Fines − Rewards + Refill. Strategies are ranked by it.
	Total float64 `json:"total"`
}

// Saving is what cooperation gains against the best rival. It is negative if it loses.
type Saving struct {
	// Case is "lived" if the days were lived, and otherwise "planned".
	Case   string   `json:"case"`
	Rival  Strategy `json:"rival"`
	Amount float64  `json:"amount"`
	// Share is Amount / max(|the rival's total|, 1).
	Share float64 `json:"share"`
}

// Row is one strategy in a table of strategies.
type Row struct {
	Strategy Strategy
	// A row of plans has only the Figures and the Total, which is their cost.
	LivedFigures
}

// PlannedRows compares the strategies on the days as they were forecast.
func (s Summary) PlannedRows() []Row {
	planned := map[Strategy]*Figures{Individual: s.Individual, PeakAware: s.PeakAware}
	if s.Cooperates() {
		planned[Cooperative] = &s.Figures
	}
	// When days are lived, the thermostats meet the forecast errors, so they do not compare with plans.
	if s.Lived == nil {
		planned[Thermostat] = s.Thermostat
	}

	var rows []Row
	for _, strategy := range Strategies {
		figures := planned[strategy]
		if figures != nil {
			asPlanned := LivedFigures{Figures: *figures, Total: figures.Cost}
			rows = append(rows, Row{Strategy: strategy, LivedFigures: asPlanned})
		}
	}
	return rows
}

// LivedRows compares the strategies on the days as they turned out. It is empty if they were only planned.
func (s Summary) LivedRows() []Row {
	var rows []Row
	for _, strategy := range shown {
		if figures, ok := s.Lived[strategy]; ok {
			rows = append(rows, Row{Strategy: strategy, LivedFigures: figures})
		}
	}
	return rows
}

// LeadingRows are the lived rows if there are any, and otherwise the planned ones. The word says which.
func (s Summary) LeadingRows() (rows []Row, livedOrPlanned string) {
	if s.Lived != nil {
		return s.LivedRows(), caseLived
	}
	return s.PlannedRows(), casePlanned
}

// Plans meet a limit only to the solver's tolerance.
const (
	negligibleShortfallKWh = 0.05
	negligibleExcessHours  = 0.005
)

// Contenders finds the cooperative row and the best rival's among some rows. Either may be nil. The best rival is the
// cheapest of those that keep to the grid's limits, and then to the network's, as well as cooperation does, or as well
// as any rival does.
func Contenders(rows []Row) (cooperative, rival *Row) {
	return contendersOf(Cooperative, rows, Strategy.IsRival)
}

// contendersOf is Contenders for any strategy and its rivals.
func contendersOf(strategy Strategy, rows []Row, isRival func(Strategy) bool) (own, rival *Row) {
	var rivals []Row
	for _, row := range rows {
		if row.Strategy == strategy {
			own = &row
		}
		if isRival(row.Strategy) {
			rivals = append(rivals, row)
		}
	}

	rivals = keepingUp(rivals, own, func(f Figures) float64 { return f.ShortfallKWh }, negligibleShortfallKWh)
	rivals = keepingUp(rivals, own, Figures.networkExcessHours, negligibleExcessHours)
	for _, row := range rivals {
		// Of two rivals that tie, the better informed is named.
		if rival == nil || row.Total <= rival.Total {
			rival = &row
		}
	}
	return own, rival
}

// keepingUp leaves out the rivals that miss some limits by more than both their contender and another rival do.
func keepingUp(rivals []Row, contender *Row, miss func(Figures) float64, negligible float64) []Row {
	allowed := math.Inf(1)
	for _, row := range rivals {
		allowed = min(allowed, miss(row.Figures))
	}
	if contender != nil {
		allowed = max(allowed, miss(contender.Figures))
	}
	return slices.DeleteFunc(rivals, func(row Row) bool { return miss(row.Figures) > allowed+negligible })
}

// saving is nil if there is nothing to compare.
func (s Summary) saving() *Saving {
	rows, livedOrPlanned := s.LeadingRows()
	saving := SavingAmong(rows)
	if saving != nil {
		saving.Case = livedOrPlanned
	}
	return saving
}

// SavingAmong compares some rows, and leaves the Case empty. It is nil if there is nothing to compare.
func SavingAmong(rows []Row) *Saving {
	return savingOf(Contenders(rows))
}

func savingOf(own, rival *Row) *Saving {
	if own == nil || rival == nil {
		return nil
	}
	amount := rival.Total - own.Total
	share := amount / max(math.Abs(rival.Total), 1)
	return &Saving{Rival: rival.Strategy, Amount: amount, Share: share}
}

// tallies holds a tally for each strategy.
type tallies map[Strategy]*Tally

// of gives a strategy's tally, and starts one if it has none.
func (t tallies) of(strategy Strategy) *Tally {
	if t[strategy] == nil {
		t[strategy] = &Tally{}
	}
	return t[strategy]
}

// figures is nil for a strategy of which no day was counted.
func (t tallies) figures(strategy Strategy) *Figures {
	tally := t[strategy]
	if tally == nil || tally.days == 0 {
		return nil
	}
	return new(tally.Figures)
}

// addOutcome counts one strategy's day.
func (r *Recorder) addOutcome(strategy Strategy, outcome Outcome) {
	r.Summary.FailedSolves += outcome.FailedSolves
	if outcome.Plan != nil {
		r.addTraces(r.planned.of(strategy), outcome.Requests, outcome.Plan)
	}
	if outcome.Lived != nil {
		r.addTraces(r.lived.of(strategy), outcome.Requests, outcome.Lived)
	}
	for _, bill := range outcome.Bills {
		r.lived.of(strategy).fines.add(bill)
	}
}

func (r *Recorder) addTraces(tally *Tally, requests []consensus.Request, traces []*physics.Trace) {
	day := meterDay(traces)
	tally.add(r.Community, requests, day)
	flows := r.flows.of(traces)
	if flows != nil {
		tally.addFlows(r.Community, day, flows)
	}
}

// copyCooperative gives strategies the cooperative tallies as they stand, without the fines.
func (r *Recorder) copyCooperative(strategies []Strategy) {
	for _, strategy := range strategies {
		r.planned[strategy] = new(r.Plan)
		r.lived[strategy] = new(r.Actual)
		r.lived[strategy].fines = Bill{}
	}
}

// compare brings the summary's comparison up to date.
func (r *Recorder) compare() {
	s := &r.Summary
	s.Individual = r.planned.figures(Individual)
	s.PeakAware = r.planned.figures(PeakAware)
	s.Thermostat = r.planned.figures(Thermostat)

	if s.Tracking != nil {
		s.Thermostat = r.lived.figures(Thermostat)
		s.Lived = map[Strategy]LivedFigures{}
		for strategy, tally := range r.lived {
			if tally.days > 0 && strategy != WithSuppliers {
				s.Lived[strategy] = tally.livedFigures()
			}
		}
	}
	s.Saving = s.saving()
	if s.Controlled != nil {
		r.compareController()
	}
}

func (t *Tally) livedFigures() LivedFigures {
	return LivedFigures{
		Figures:   t.Figures,
		EnergyKWh: t.ImportKWh - t.ExportKWh,
		Fines:     t.fines.Penalty,
		Rewards:   t.fines.Reward,
		Refill:    t.refill,
		Total:     t.Cost + t.fines.Penalty - t.fines.Reward + t.refill,
	}
}

// LeadingPowerKW is a strategy's power in every slot so far, for a row of Summary.LeadingRows.
func (r *Recorder) LeadingPowerKW(strategy Strategy) []float64 {
	return r.leadingTally(strategy).PowerKW
}

func (r *Recorder) leadingTally(strategy Strategy) *Tally {
	if r.Summary.Lived != nil {
		return r.lived[strategy]
	}
	return r.planned[strategy]
}
