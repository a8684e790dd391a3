package pace

import (
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim"
)

func TestEachPaceFillsADay(t *testing.T) {
	for _, p := range []Pace{Planned, Lived, OnChain, Lived.Alone()} {
		testkit.Near(t, "the sum of the shares", p.planning+p.living+p.settling+p.comparing, 1, 1e-9)
	}
}

func TestTheShareRisesThroughTasksAndDays(t *testing.T) {
	steps := []sim.Progress{
		{Task: "planning", Done: 1, Total: 60},
		{Task: "planning", Done: 59, Total: 60},
		{Task: "planning", Done: 60, Total: 400},
		{Task: "living", Done: 0, Total: 96},
		{Task: "settling", Done: 1, Total: 2},
		{Task: "comparing", Done: 2, Total: 3},
		{Day: 1, Task: "planning", Total: 60},
	}
	share := 0.0
	for _, step := range steps {
		next := OnChain.Share(step, 4, consensus.Rounds)
		if next <= share {
			t.Errorf("%+v gives %v, after %v", step, next, share)
		}
		share = next
	}
	testkit.Near(t, "the share after one day of four", share, 0.25, 1e-9)
}
