package main

import (
	"fmt"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/study/pace"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
)

const startingTask = "starting"

// taskLabels puts the tasks of sim.Progress into a user's words.
var taskLabels = map[string]string{
	startingTask: "starting the chain and the agents",
	"planning":   "agreeing on the plan",
	"living":     "living the day",
	"settling":   "settling on the chain",
	"comparing":  "comparing other strategies",
}

// simulated is what a progress knows of the simulation that it shows.
type simulated struct {
	pace     pace.Pace
	protocol consensus.Protocol
	// The simulation is this part of the whole work, and comes after the share before.
	part   float64
	before float64
	// announced holds the tasks that have had their first line in a log.
	announced map[string]bool
}

func onlyPlanned() simulated {
	return simulated{pace: pace.Planned, protocol: consensus.Rounds, part: 1, announced: map[string]bool{}}
}

// showSimulation reports a step of run, simulate or plan.
func (p *progress) showSimulation(calendar *planner.Calendar, step sim.Progress) {
	day := calendar.Date(step.Day)
	if calendar.Days() > 1 {
		day += fmt.Sprintf(" (day %d of %d)", step.Day+1, calendar.Days())
	}
	doing := day + ": " + taskLabels[step.Task]

	// The days are not judged by the time that the chain took to start.
	if step.Task == "planning" && !p.announced[step.Task] && p.announced[startingTask] {
		p.hasFirst = false
	}
	if !p.announced[step.Task] {
		p.announced[step.Task] = true
		p.announce(doing)
	}
	p.show(doing, p.before+p.part*p.pace.Share(step, calendar.Days(), p.protocol))
}

// announce shows a new task at once, since its next report may be long in coming.
func (p *progress) announce(doing string) {
	if p.bar != nil {
		p.lastShown = time.Time{}
		return
	}
	p.lastShown = p.now()
	printf(p.out, "%s\n", doing)
}
