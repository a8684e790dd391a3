package consensus

import (
	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

// This is a member's side of the Rounds protocol. price.go states the equations.

const (
	// searchPeriod lets one member in so many search in each round. If all did, they
	// would all jump to the same cheap slots.
	searchPeriod = 4
	// minFlexibilityKW keeps the pull finite for a member that cannot move.
	minFlexibilityKW = 1e-3
	// smallCommunityBias sets how much a job's likeliest start is favoured when it is
	// drawn. A large community keeps its relaxed profile by drawing fairly, but a few
	// members do better with their likeliest starts. With this many members, each
	// start is as likely as the square of its share.
	smallCommunityBias = 80
	// leaveOpen tells planner.Problem.FixChoices not to fix a choice yet.
	leaveOpen = -1
)

// beginRounds plans as if all members were alike, which is a good first guess. N alike
// members pay quadratic·(N·e)², of which each bears N·quadratic·e².
func (m *Member) beginRounds() error {
	terms := m.cost.terms
	objective := terms.Meter()
	objective.ExportFee = terms.Local
	objective.Quadratic = make([]float64, terms.Slots())
	for slot, quadratic := range terms.Quadratic {
		objective.Quadratic[slot] = quadratic * float64(terms.Members)
	}
	nobodyElse := make([]float64, terms.Slots())
	objective.Peaks = terms.sharedPeaks(1/float64(terms.Members), nobodyElse, 0)

	if err := m.problem.Relax(objective); err != nil {
		return err
	}
	m.adoptRelaxed()
	copy(m.centreKW, m.netKW)
	return nil
}

// followPrice is a member's step of ADMM. If the solve fails, the last answer stands.
func (m *Member) followPrice(signal Signal) {
	objective := m.nextObjective(signal)
	if signal.Stage == Fix && signal.Step%roundsPerFixStep == 0 {
		m.fixJobs(signal.Step / roundsPerFixStep)
	}

	if signal.Stage < Settle {
		if m.solved(m.relax(objective)) {
			m.adoptRelaxed()
		}
		return
	}

	effort := 0
	if signal.Stage == Search && (m.place+signal.Step)%searchPeriod == 0 {
		effort = searchEffort
	}
	if m.solved(m.problem.Settle(objective, effort)) {
		m.adoptFeasible()
	}
}

// relax is rough in a large community, whose members' errors even out. Among few, each answer moves the price.
func (m *Member) relax(objective planner.Objective) error {
	if m.cost.terms.isLarge() {
		return m.problem.Approach(objective)
	}
	return m.problem.Relax(objective)
}

// nextObjective takes in a new price, and moves the centre by the change of price.
func (m *Member) nextObjective(signal Signal) planner.Objective {
	firstPrice := m.lastSignal.Price == nil
	ownPrice := make([]float64, len(signal.Price))
	for slot, price := range signal.Price {
		ownPrice[slot] = float64(price)
	}

	for slot, price := range m.seat.addLimitPrices(ownPrice, signal) {
		if !firstPrice {
			relaxedKW := overRelaxation*m.netKW[slot] + (1-overRelaxation)*m.centreKW[slot]
			shiftKW := (price - m.price[slot]) * m.flexibilityKW / m.lastSignal.stiffness[slot]
			m.centreKW[slot] = relaxedKW - shiftKW
		}
		m.price[slot] = price
		m.pull[slot] = signal.stiffness[slot] / max(m.flexibilityKW, minFlexibilityKW)
	}
	m.lastSignal = signal

	return planner.Objective{
		Price:     m.price,
		Toward:    m.centreKW,
		Pull:      m.pull,
		ExportFee: m.cost.terms.Local,
	}
}

// fixJobs draws a start for each job that is due in this step of the Fix stage. The
// member's place staggers the steps, so that each fixes a like part of all jobs.
func (m *Member) fixJobs(step int) {
	rng := random.New(0, "jobs", m.place, step)
	sharpness := 1 + smallCommunityBias/float64(m.cost.terms.Members)
	m.problem.FixChoices(sharpness, func(choice int) float64 {
		dueStep := (m.place + choice) % fixSteps
		if dueStep > step {
			return leaveOpen
		}
		return rng.Float64()
	})
}
