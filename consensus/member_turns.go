package consensus

import "math"

// This is a member's side of the Turns protocol, which turns.go states.

// minTurnGain is the share of the mean member's cost that a move must save. Without
// it, members would trade ever smaller gains until the turns run out.
const minTurnGain = 1e-3

func (m *Member) beginTurns() error {
	if _, err := Alone(m.cost.terms, m.problem); err != nil {
		return err
	}
	m.adoptFeasible()
	m.keep()
	return nil
}

// takeTurn finds the best plan, given the others' total, and reports the change to it.
// The member passes if the solve fails or the gain is too small.
func (m *Member) takeTurn(signal Signal) Report {
	terms := m.cost.terms
	pass := Report{Count: 1, Watts: make([]int64, terms.Slots())}

	beforeW := Watts(m.netKW)
	objective := terms.Response(signal.totalW, beforeW, 0)
	objective.Fences = m.seat.turnFences(signal, beforeW, terms.Fine)
	if !m.solved(m.problem.Settle(objective, searchEffort)) {
		return pass
	}
	change := m.solvedChange()
	if m.gainsTooLittle(signal.totalW, change, m.fenceGain(objective.Fences, change)) {
		return pass
	}

	m.adoptFeasible()
	m.keep()
	return change
}

// solvedChange is what the problem's last solution would change of the member's answer.
func (m *Member) solvedChange() Report {
	beforeW := Watts(m.netKW)
	afterW := Watts(m.problem.Building().Net(m.problem.Schedule()))

	change := Report{
		Count:   1,
		Moved:   1,
		Exports: exportedWatts(afterW) - exportedWatts(beforeW),
		OwnCost: m.solvedOwnCost() - m.ownCost,
		Watts:   make([]int64, len(afterW)),
	}
	for slot := range afterW {
		change.Watts[slot] = afterW[slot] - beforeW[slot]
	}
	return change
}

func (m *Member) gainsTooLittle(totalW []int64, change Report, fenceGain float64) bool {
	// The others' exports and own costs are the same on both sides, so they are left out.
	before := Report{Watts: totalW}
	var after Report
	after.Add(before)
	after.Add(change)

	minGain := minTurnGain * math.Abs(m.cost.money(before)) / float64(m.cost.terms.Members)
	return m.cost.objective(after)-fenceGain >= m.cost.objective(before)-minGain
}
