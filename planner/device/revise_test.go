package device

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// revised plans a tank again for the first hours of oneDay, at a price for each.
func revised(tank *WaterHeater, revision planner.Revision, price ...float64) []float64 {
	b := planner.Building{Name: "house", Devices: []planner.Device{tank}}
	idle := planner.Schedule{make([]float64, len(price))}
	reviser := testkit.Must(planner.NewReviser(b, b.Start(oneDay), hours(oneDay, 0, len(price)), idle, revision))
	return testkit.Must(reviser.Revise(planner.Objective{Price: price}))[0]
}

func TestARevisedPlanEndsShortOnlyIfThatIsCheaper(t *testing.T) {
	tank := newTank(40)
	tank.FinalC = 50

	allNear(t, "with a dear refill", revised(tank, planner.Revision{RefillPerKWh: 3}, 4, 2), 0, 1)
	allNear(t, "with a cheap one", revised(tank, planner.Revision{RefillPerKWh: 1}, 4, 2), 0, 0)
}

func TestAWaryPlanRentsHalfOfTheReserveUntilItIsDue(t *testing.T) {
	tank := newTank(40)
	tank.ReserveK = 10
	wary := planner.Revision{Wary: true, ReserveUntil: 2, ReservePerKWhH: 1}

	allNear(t, "with a saving above the rent", revised(tank, wary, 9, 7, 1), 0.5, 0, 0.5)
	allNear(t, "with a saving under it", revised(tank, wary, 2, 1.5, 1), 1, 0, 0)
	allNear(t, "with no errors to fear", revised(tank, planner.Revision{ReserveUntil: 2}, 9, 7, 1), 1, 0, 0)
}

func TestAWaryPlanStaysUnderTheUpperLimit(t *testing.T) {
	tank := newTank(60)
	tank.ReserveK = 10

	allNear(t, "at a negative price", revised(tank, planner.Revision{Wary: true}, -1), 0.5)
}
