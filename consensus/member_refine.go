package consensus

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// This is a member's side of the rounds that version 2 adds: see agenda.go and refine.go.

// The efforts of a member's searches. Most end long before theirs is used up.
const (
	// deepEffort is for a search that has the last word: that of a lone member, or of a deep turn.
	deepEffort = 400
	// thoroughEffort is for a search that is made only a few times a day.
	thoroughEffort = 150
	// firmTurnEffort is also that of a plan made alone in a small community.
	firmTurnEffort = 60
	// softTurnEffort is low, as there are many such turns, and each starts from the last one's plan.
	softTurnEffort = 15
	// smallGap is near enough for the plan that a member of a small community makes alone.
	smallGap = 0.002
	// Beyond a small community, a search only mends a plan that rounding has made dearer by quickGap.
	quickEffort = 40
	quickGap    = 0.01
	// sharedEffort is shared out among the members of a large community, so that searches add little to its time.
	sharedEffort = 240
)

// A member whose searches have not finished hardAfterSearches times in a row looks only near its
// plan, where each turn can build on the last. One turn in fullSearchEvery still looks everywhere.
const (
	hardAfterSearches = 2
	fullSearchEvery   = 4
)

// minGainShare is the part of the tolerance that a firm turn must gain, or the member passes.
const minGainShare = 0.1

// reportReach rounds outward, so that the range holds. A power with no limit is given the
// highest that a sum of reports can carry.
func (m *Member) reportReach(step int) Report {
	const farthestKW = 1e9
	lowestKW, highestKW := m.problem.Reach()
	report := Report{Count: 1, Watts: make([]int64, len(lowestKW))}
	for slot := range report.Watts {
		if step == 0 {
			report.Watts[slot] = int64(math.Floor(units.WattsPerKW * max(lowestKW[slot], -farthestKW)))
		} else {
			report.Watts[slot] = int64(math.Ceil(units.WattsPerKW * min(highestKW[slot], farthestKW)))
		}
	}
	return report
}

// reportRival plans on a fresh problem, and so finds the very plan that the member would make
// alone. If that fails, the member has no plan to compare.
func (m *Member) reportRival(step int) Report {
	terms := m.cost.terms
	objective := terms.Meter()
	if step > 0 {
		objective = terms.peakAwareObjective(terms.perMember(), m.problem.Building().Name)
	}

	m.plan = nil
	m.lastSignal = Signal{Stage: Compare}
	problem, err := m.problem.Fresh()
	if !m.solved(err) {
		return m.report()
	}
	found, err := terms.searchAlone(problem, objective)
	if !m.solved(err) {
		return m.report()
	}

	m.takeOver(problem)
	m.adoptFeasible()
	report := m.report()
	if terms.isLone() && step == terms.rivals()-1 {
		report.setBound(found.Bound)
	}
	return report
}

// refine answers a Turn or a Certify of refining.
func (m *Member) refine(signal Signal) Report {
	if signal.refining.resume && m.kept != nil {
		m.plan = m.kept
		m.ownCost = m.keptOwnCost
		copy(m.netKW, m.problem.Building().Net(m.plan))
	}

	switch {
	case signal.Stage == Certify:
		return m.reportWholeBound(signal)
	case signal.Step == m.place:
		return m.takeRefiningTurn(signal)
	}
	return Report{}
}

// reportWholeBound adds the least that the building can pay at a price, in whole numbers. The
// search runs on a problem of its own, because the rounds may go on from the member's.
func (m *Member) reportWholeBound(signal Signal) Report {
	report := m.report()
	problem, err := m.problem.Fresh()
	if !m.solved(err) {
		return report
	}

	terms := m.cost.terms
	objective := planner.Objective{Price: m.boundPrice(signal), ExportFee: terms.Local}
	tolerance := signal.refining.tolerance / float64(min(terms.Members, smallCommunity))
	search := planner.Search{Effort: terms.limitEffort(thoroughEffort), Tolerance: tolerance}
	terms.pace(problem)
	found, err := problem.Search(objective, search)
	if m.solved(err) {
		report.setBound(found.Bound)
	}
	return report
}

// takeRefiningTurn reports the change to the member's best plan, given the others' total.
func (m *Member) takeRefiningTurn(signal Signal) Report {
	strict := signal.refining.cost
	isSoft := signal.refining.neighbours != nil
	m.turnsTaken++
	search := planner.Search{
		Effort:     firmTurnEffort,
		Tolerance:  signal.refining.tolerance,
		From:       m.plan,
		Seed:       m.turnsTaken,
		Neighbours: signal.refining.neighbours,
	}
	switch {
	case isSoft:
		search.Effort = softTurnEffort
	case signal.refining.isDeep:
		search.Effort = deepEffort
	}

	report := Report{Count: 1, Watts: make([]int64, len(m.netKW))}
	isHard := m.unfinishedSearches >= hardAfterSearches
	search.Near = isHard && m.turnsTaken%fullSearchEvery != 0 && !signal.refining.isDeep
	ownW := Watts(m.netKW)
	objective := strict.response(signal.totalW, ownW)
	objective.Fences = m.seat.turnFences(signal, ownW, strict.terms.Fine)
	found, err := m.problem.Search(objective, search)
	if m.solved(err) {
		m.unfinishedSearches++
		if found.Complete {
			m.unfinishedSearches = 0
		}
		change := m.solvedChange()
		gain := strict.gain(signal.totalW, change) + m.fenceGain(objective.Fences, change)
		if isSoft || gain > minGainShare*search.Tolerance {
			m.adoptFeasible()
			report = change
		}
	}
	report.Flexibility = units.Watts(m.flexibilityKW)
	return report
}
