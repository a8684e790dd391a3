package tracking

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// baselinePullShare sets a light pull toward the agreed plan, as a share of the mean import price across the
	// member's flexibility. Leaving the baseline can be fined, so the member keeps to it where little is gained.
	baselinePullShare = 0.1
	// minFlexibilityKW keeps a pull or a share finite for a building that has no flexibility.
	minFlexibilityKW = 1e-3
)

// NeedsReplan tells whether the building asks to plan again for cost, because the slot before was far from its plan.
func NeedsReplan(mode Mode, s Situation) bool {
	thresholdKW := s.Building.ReplanKW
	return mode != None && thresholdKW != nil && errorBeforeKW(s) >= *thresholdKW
}

// errorBeforeKW is how far the slot before was from the plan, or 0 if there is no reading for it.
func errorBeforeKW(s Situation) float64 {
	before := s.Slot - 1
	if before < 0 || before >= len(s.ReadingsW) {
		return 0
	}
	plannedKW := s.Building.Net(s.Plan)[before]
	return math.Abs(units.KW(s.ReadingsW[before]) - plannedKW)
}

// Replan gives the whole plan, with the slots from this one on replaced by the cheapest ones if all other members keep
// to what was agreed. The member's baseline stays as it was signed.
func Replan(s Situation) (planner.Schedule, error) {
	agreement, err := s.agreement()
	if err != nil {
		return nil, err
	}
	horizon, _ := s.ahead(s.planSlots())
	problem, err := planner.NewProblem(s.Building, s.States, horizon)
	if err != nil {
		return nil, err
	}

	terms := agreement.Terms
	objective := terms.Response(agreement.Total.Watts, s.AgreedW, s.Slot)
	objective.Fences = s.fences(agreement, s.planSlots(), terms.Fine)
	meanPrice := floats.Norm(terms.Import, 1) / float64(terms.Slots())
	pull := baselinePullShare * meanPrice / max(problem.FlexibilityKW(), minFlexibilityKW)
	for _, watts := range s.AgreedW[s.Slot:] {
		objective.Toward = append(objective.Toward, units.KW(watts))
		objective.Pull = append(objective.Pull, pull)
	}

	// The slot is waiting, so no effort goes into trying other starts of jobs or other on/off decisions.
	const searchEffort = 0
	if err := problem.Settle(objective, searchEffort); err != nil {
		return nil, err
	}

	plan := problem.Schedule()
	for row, rest := range plan {
		plan[row] = slices.Concat(s.Plan[row][:s.Slot], rest)
	}
	return plan, nil
}
