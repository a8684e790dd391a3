package planner_test

import (
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

func ceilingIn(slot int, kW, fine float64) planner.Fence {
	return planner.Fence{Slot: slot, Floor: math.Inf(-1), Ceiling: kW, Fine: fine}
}

func TestFencesAddUp(t *testing.T) {
	// Each kWh that the battery moves saves 0.5. That pays for passing the first fence, and not for passing both.
	objective := prices(0.1, 0.6)
	objective.Fences = []planner.Fence{ceilingIn(0, 1, 0.3), ceilingIn(0, 2, 0.3)}
	problem := newProblem(t, house(load(0, 4), battery(4, 4)), firstHours(2))

	allNear(t, "the net power", relax(t, problem, objective), 2, 2)
	near(t, "the first fence's cost", objective.Fences[0].CostPerHour(2), 0.3)
}

func TestNeighboursMakeNoRoomAtAFence(t *testing.T) {
	objective := prices(0.1, 0.6)
	objective.Fences = []planner.Fence{ceilingIn(0, 1, 10)}
	neighbour := planner.Neighbour{Price: 0.1, Stiffness: 1e-3, ReachKW: 10}
	building := house(load(0, 4), battery(4, 4))
	problem := newProblem(t, building, firstHours(2))

	testkit.Must(problem.Search(objective, planner.Search{Effort: 10, Neighbours: []planner.Neighbour{neighbour, {}}}))
	allNear(t, "the net power", building.Net(problem.Schedule()), 1, 3)
}
