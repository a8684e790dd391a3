package consensus

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// searchEffort is how many other options a search tries for each whole-number
// decision. Each try is a solve.
const searchEffort = 4

// Member is one building's side of a day's planning. It must be given every signal,
// in order, whether or not its answers are heard. It is not safe for concurrent use.
type Member struct {
	cost *costFunction
	// place is the member's position in the day's roster.
	place         int
	problem       *planner.Problem
	flexibilityKW float64
	seat          *seat

	// The last answer is netKW and ownCost. plan is its schedule, or nil if the devices
	// cannot carry it out.
	netKW   []float64
	ownCost int64
	plan    planner.Schedule
	// kept is the member's part of the community's best plan so far.
	kept        planner.Schedule
	keptOwnCost int64

	failedSolves int

	// These serve refining: see member_refine.go.
	turnsTaken         int64
	unfinishedSearches int

	// The rest serves the Rounds protocol: see member_rounds.go.
	lastSignal Signal
	centreKW   []float64
	price      []float64
	pull       []float64
}

// NewMember takes over a problem that has not been solved yet. place is the member's
// position in the day's roster, from 0.
func NewMember(terms *Terms, place int, problem *planner.Problem) *Member {
	slots := terms.Slots()
	m := &Member{
		cost:  newCostFunction(terms),
		place: place,
		// The coordinator sums whole watts, and both sides must use the same weight.
		flexibilityKW: math.Round(units.WattsPerKW*problem.FlexibilityKW()) / units.WattsPerKW,
		seat:          findSeat(terms.Network, problem.Building().Name),
		netKW:         make([]float64, slots),
		centreKW:      make([]float64, slots),
		price:         make([]float64, slots),
		pull:          make([]float64, slots),
	}
	m.takeOver(problem)
	return m
}

func (m *Member) takeOver(problem *planner.Problem) {
	if m.cost.terms.isLarge() {
		problem.Coarsen()
	}
	m.cost.terms.pace(problem)
	m.problem = problem
}

// FailedSolves counts the times that the solver has failed. The member's last answer then stood.
func (m *Member) FailedSolves() int {
	return m.failedSolves
}

// solved counts an error of the solver, and tells whether there was none.
func (m *Member) solved(err error) bool {
	if err != nil {
		m.failedSolves++
	}
	return err == nil
}

// Plan is the member's part of the best plan so far. It is nil before there is one,
// and never after Done has been answered without an error.
func (m *Member) Plan() planner.Schedule {
	return m.kept
}

// Answer solves a round. In another member's Turn, and at Done, the report is empty.
func (m *Member) Answer(signal Signal) (Report, error) {
	report, err := m.answer(signal)
	m.seat.addNetworkPart(&report, signal)
	return report, err
}

func (m *Member) answer(signal Signal) (Report, error) {
	if signal.Keep && m.plan != nil {
		m.keep()
	}
	if signal.refining != nil {
		return m.refine(signal), nil
	}

	var err error
	switch signal.Stage {
	case Done:
		return Report{}, m.finish()
	case Turn:
		if signal.Step != m.place {
			return Report{}, nil
		}
		return m.takeTurn(signal), nil
	case Begin:
		err = m.begin(signal.cost)
	case Reach:
		return m.reportReach(signal.Step), nil
	case Compare:
		return m.reportRival(signal.Step), nil
	case Survey:
		return m.reportKept(), nil
	case Certify:
		// The plan stays as it is.
	default:
		m.followPrice(signal)
	}

	report := m.report()
	if signal.Bound {
		m.addBoundShare(&report, signal)
	}
	return report, err
}

func (m *Member) keep() {
	m.kept = m.plan
	m.keptOwnCost = m.ownCost
}

func (m *Member) begin(cost *costFunction) error {
	m.cost = cost
	m.lastSignal = Signal{}
	m.problem.Reopen()
	if cost.terms.Protocol == Turns {
		return m.beginTurns()
	}
	return m.beginRounds()
}

// finish makes sure that the building has a plan, even if none was agreed.
func (m *Member) finish() error {
	if m.kept != nil {
		return nil
	}
	plan, err := Alone(m.cost.terms, m.problem)
	m.kept = plan
	return err
}

// adoptRelaxed makes the problem's last solution the answer, fractions and all.
func (m *Member) adoptRelaxed() {
	m.ownCost = m.solvedOwnCost()
	m.plan = nil
	m.problem.Net(m.netKW)
}

// adoptFeasible makes the problem's last solution, which is settled, the answer.
func (m *Member) adoptFeasible() {
	m.ownCost = m.solvedOwnCost()
	m.plan = m.problem.Schedule()
	copy(m.netKW, m.problem.Building().Net(m.plan))
}

// solvedOwnCost is the own cost of the problem's last solution, in moneyUnit.
func (m *Member) solvedOwnCost() int64 {
	money := min(max(m.problem.OwnCost(), -maxReportedMoney), maxReportedMoney)
	return int64(math.Round(money / moneyUnit))
}

func (m *Member) report() Report {
	watts := Watts(m.netKW)
	report := Report{
		Count:       1,
		Flexibility: units.Watts(m.flexibilityKW),
		Exports:     exportedWatts(watts),
		OwnCost:     m.ownCost,
		Watts:       watts,
	}
	// Before Settle, the count tells the coordinator whether anybody needs the Fix stage.
	nothingToFix := m.lastSignal.Stage < Settle && !m.problem.HasOpenChoices()
	if m.plan != nil || nothingToFix {
		report.Feasible = 1
	}
	return report
}

// addBoundShare adds the least that the building can pay at a price. If that cannot be
// found, the report goes without it, and the coordinator takes no bound in this round.
func (m *Member) addBoundShare(report *Report, signal Signal) {
	share, err := m.problem.LowerBound(m.boundPrice(signal), m.cost.terms.Local)
	if m.solved(err) {
		report.setBound(share)
	}
}

// boundPrice is the one at which the member takes its share of the bound.
func (m *Member) boundPrice(signal Signal) []float64 {
	return m.seat.addLimitPrices(m.cost.admissible(signal.Price), signal)
}
