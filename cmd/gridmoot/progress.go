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

// progress is a bar on a terminal, and a line now and then anywhere else.
type progress struct {
	out      io.Writer
	calendar *planner.Calendar
	bar      *progressbar.ProgressBar
	tasks    map[string]bool
	printed  time.Time
}

func newProgress(out io.Writer, c *planner.Calendar) *progress {
	p := &progress{out: out, calendar: c, tasks: map[string]bool{}}
	if isTerminal(out) {
		p.bar = progressbar.NewOptions(1, progressbar.OptionSetWriter(out), progressbar.OptionThrottle(50*time.Millisecond),
			progressbar.OptionSetWidth(20), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	return p
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

var taskNames = map[string]string{
	"starting": "starting the chain and the agents", "planning": "agreeing on the plan", "living": "living the day",
	"settling": "settling on the chain", "comparing": "planning alone, to compare",
}

func (p *progress) show(s sim.Progress) {
	label := p.calendar.Date(s.Day)
	if days := p.calendar.Days(); days > 1 {
		label += fmt.Sprintf(" (day %d of %d)", s.Day+1, days)
	}
	p.set(s.Task, label+": "+taskNames[s.Task], s.Done, s.Total)
}

func (p *progress) set(task, label string, done, total int) {
	const quietFor = 5 * time.Second
	switch {
	case p.bar != nil:
		// A full bar would refuse to move again.
		p.bar.ChangeMax(total + 1)
		p.bar.Describe(fmt.Sprintf("%-50s", label))
		_ = p.bar.Set(min(done, total))
	case !p.tasks[task]:
		p.tasks[task], p.printed = true, time.Now()
		say(p.out, "%s\n", label)
	case time.Since(p.printed) > quietFor:
		p.printed = time.Now()
		say(p.out, "%s (%d/%d)\n", label, done, total)
	}
}

func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
