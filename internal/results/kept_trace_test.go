package results

import (
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestAKeptTraceHasItsValuesAndItsGaps(t *testing.T) {
	none := math.NaN()
	trace := &physics.Trace{PowerKW: [][]float64{{1.234, -1500.678}}, Level: [][]float64{{none, 55.123}}}
	kept := keepAll(trace, homeAndFarm().Members[0])

	testkit.AllNear(t, "the power", kept.PowerKW(0), trace.PowerKW[0], 1e-4)
	level := kept.Level(0)
	if !math.IsNaN(level[0]) || math.Abs(level[1]-55.123) > 1e-4 {
		t.Errorf("the level is %v", level)
	}

	trace.Level[0][1] = none
	empty := keepLevels(trace)
	if empty.level[0] != nil || len(empty.Level(0)) != 2 || !math.IsNaN(empty.Level(0)[1]) {
		t.Errorf("a device with no level keeps %v, and gives %v", empty.level[0], empty.Level(0))
	}
}
