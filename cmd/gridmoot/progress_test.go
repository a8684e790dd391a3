package main

import (
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/study/pace"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
)

// loggedProgress is a progress in a log, with a clock that only wait moves.
func loggedProgress() (p *progress, log *strings.Builder, wait func(time.Duration)) {
	log = &strings.Builder{}
	var now time.Time
	p = newProgressAt(log, func() time.Time { return now })
	return p, log, func(d time.Duration) { now = now.Add(d) }
}

func TestALogGetsTheTimeLeftNowAndThen(t *testing.T) {
	p, log, wait := loggedProgress()
	wait(time.Second)
	p.show("too soon", 0)
	wait(9 * time.Second)
	p.show("reading", 0.05)
	p.show("too soon again", 0.8)
	wait(10 * time.Second)
	p.show("a part that is behind", 0.7)
	p.end()
	wait(time.Hour)
	p.show("abandoned", 0.9)

	want := "reading (5%, about 3 min left)\na part that is behind (80%, about 5 s left)\n"
	if log.String() != want {
		t.Errorf("the log is %q, want %q", log, want)
	}
}

func TestTheTimeLeftIsForAllDaysAndNotTheChainsStart(t *testing.T) {
	calendar := testkit.Must(planner.NewCalendar(time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC), time.UTC, 10, time.Hour))
	p, log, wait := loggedProgress()
	p.pace = pace.OnChain

	p.showSimulation(calendar, sim.Progress{Task: "starting", Total: 1})
	wait(time.Hour)
	p.showSimulation(calendar, sim.Progress{Task: "planning", Total: 60})
	wait(20 * time.Second)
	p.showSimulation(calendar, sim.Progress{Day: 2, Task: "planning", Total: 60})

	wantPhrases(t, log.String(), "2025-01-01 (day 1 of 10): starting the chain and the agents\n",
		"2025-01-03 (day 3 of 10): agreeing on the plan (20%, about 80 s left)\n")
}

func TestTheTimeLeftAlwaysFitsTheBar(t *testing.T) {
	label := fitLabel("2025-01-01 (day 1000 of 3700): starting the chain and the agents", ", 47.9 h left")
	if len(label) != labelWidth || !strings.HasSuffix(label, ", 47.9 h left") {
		t.Errorf("the label is %q", label)
	}
}
