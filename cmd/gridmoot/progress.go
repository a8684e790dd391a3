package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
)

const (
	// labelWidth and barWidth are in characters. Together with the percentage they fit 80 columns.
	labelWidth = 50
	barWidth   = 20
	// barInterval keeps a fast task from spending its time on drawing.
	barInterval = 50 * time.Millisecond
	// lineInterval keeps a log file short, and still shows that the command is alive.
	lineInterval = 5 * time.Second
)

// progress shows how far a command has come: as a bar on a terminal, and as a line now and then anywhere else.
type progress struct {
	out io.Writer
	// bar is nil if out is not a terminal.
	bar *progressbar.ProgressBar

	// announced holds the tasks that have had their first line.
	announced map[string]bool
	lastLine  time.Time
}

func newProgress(out io.Writer) *progress {
	p := &progress{out: out, announced: map[string]bool{}}
	if isTerminal(out) {
		p.bar = progressbar.NewOptions(1,
			progressbar.OptionSetWriter(out),
			progressbar.OptionThrottle(barInterval),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
		)
	}
	return p
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// show reports a step of a task. The label is what the user reads, and may change while the task stays the same.
func (p *progress) show(task, label string, done, total int) {
	switch {
	case p.bar != nil:
		// The bar never fills up, because a full one would refuse to move again for the next task.
		p.bar.ChangeMax(total + 1)
		p.bar.Describe(fmt.Sprintf("%-*s", labelWidth, label))
		_ = p.bar.Set(min(done, total))
	case !p.announced[task]:
		p.announced[task] = true
		p.printLine(label)
	case time.Since(p.lastLine) > lineInterval:
		p.printLine(fmt.Sprintf("%s (%d/%d)", label, done, total))
	}
}

func (p *progress) printLine(line string) {
	p.lastLine = time.Now()
	printf(p.out, "%s\n", line)
}

// clear takes the bar off the terminal, before the results are printed.
func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// taskLabels puts the tasks of sim.Progress into a user's words.
var taskLabels = map[string]string{
	"starting":  "starting the chain and the agents",
	"planning":  "agreeing on the plan",
	"living":    "living the day",
	"settling":  "settling on the chain",
	"comparing": "comparing other strategies",
}

// showSimulation reports a step of run, simulate or plan.
func (p *progress) showSimulation(calendar *planner.Calendar, step sim.Progress) {
	day := calendar.Date(step.Day)
	if calendar.Days() > 1 {
		day += fmt.Sprintf(" (day %d of %d)", step.Day+1, calendar.Days())
	}
	p.show(step.Task, day+": "+taskLabels[step.Task], step.Done, step.Total)
}
