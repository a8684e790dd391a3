package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/gridmoot/gridmoot/internal/support/work"
)

const (
	// labelWidth and barWidth are in characters. Together with the percentage they fit 80 columns.
	labelWidth = 62
	barWidth   = 10
	// barSteps is the bar's resolution.
	barSteps = 1000
	// barInterval keeps a fast task from spending its time on drawing.
	barInterval = 50 * time.Millisecond
	// lineInterval keeps a log file short, and still shows that the command is alive.
	lineInterval = 5 * time.Second
	// leastToJudge is the time that work must have taken before its speed says anything.
	leastToJudge = 2 * time.Second
)

// progress shows how far one piece of work has come, and the time left for all of it: as a bar on a terminal, and as
// a line now and then anywhere else.
type progress struct {
	out io.Writer
	// bar is nil if out is not a terminal.
	bar *progressbar.ProgressBar
	now func() time.Time
	simulated

	mutex sync.Mutex
	// The speed is judged from the first report on, since what comes before it is not repeated.
	firstAt    time.Time
	firstShare float64
	hasFirst   bool
	// share is the part that is done. It never goes back.
	share     float64
	lastShown time.Time
	isOver    bool
}

func newProgress(out io.Writer) *progress {
	p := newProgressAt(out, time.Now)
	if isTerminal(out) {
		p.bar = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(out),
			progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
		)
	}
	return p
}

func newProgressAt(out io.Writer, now func() time.Time) *progress {
	return &progress{out: out, now: now, lastShown: now(), simulated: onlyPlanned()}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// withProgress shows the progress of work that reports through its context, and stops waiting for it at Ctrl-C. So the
// work must write no file.
func withProgress[T any](c *cli.Context, do func(context.Context) (T, error)) (T, error) {
	p := newProgress(c.App.ErrWriter)
	defer p.end()
	return work.Abandonable(c.Context, func() (T, error) { return do(p.listenTo(c.Context)) })
}

// listenTo gives a context whose work is shown.
func (p *progress) listenTo(ctx context.Context) context.Context {
	return work.WithListener(ctx, p.show)
}

// show reports what is being done, and the share of the whole work that is finished.
func (p *progress) show(doing string, share float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.share = max(p.share, share)
	if !p.hasFirst {
		p.hasFirst = true
		p.firstAt = p.now()
		p.firstShare = p.share
	}

	interval := lineInterval
	if p.bar != nil {
		interval = barInterval
	}
	if p.isOver || p.now().Sub(p.lastShown) < interval {
		return
	}
	p.lastShown = p.now()

	if p.bar == nil {
		printf(p.out, "%s (%d%%%s)\n", doing, int(100*p.share), p.timeLeft(", about "))
		return
	}
	p.bar.Describe(fitLabel(doing, p.timeLeft(", ")))
	// The bar never fills up, because a full one would end its line.
	_ = p.bar.Set(min(int(barSteps*p.share), barSteps-1))
}

// fitLabel cuts what is being done short, if the time left would not fit beside it.
func fitLabel(doing, timeLeft string) string {
	label := fmt.Sprintf("%.*s%s", labelWidth-len(timeLeft), doing, timeLeft)
	return fmt.Sprintf("%-*s", labelWidth, label)
}

// timeLeft takes the rest to go as fast as what is done. It is empty while that cannot be told.
func (p *progress) timeLeft(lead string) string {
	elapsed := p.now().Sub(p.firstAt)
	if elapsed < leastToJudge || p.share == p.firstShare {
		return ""
	}
	secondsLeft := elapsed.Seconds() * (1 - p.share) / (p.share - p.firstShare)
	return lead + spellSeconds(secondsLeft) + " left"
}

// spellSeconds is no more exact than an estimate deserves.
func spellSeconds(seconds float64) string {
	const (
		minute = 60
		hour   = 60 * minute
		day    = 24 * hour
	)
	switch {
	case seconds < 2*minute:
		return fmt.Sprintf("%.0f s", max(seconds, 1))
	case seconds < 2*hour:
		return fmt.Sprintf("%.0f min", seconds/minute)
	case seconds < 2*day:
		return fmt.Sprintf("%.1f h", seconds/hour)
	default:
		return fmt.Sprintf("%.0f days", seconds/day)
	}
}

// clear takes the bar off the terminal, before something else is printed.
func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// end is clear for good. Work that was abandoned may still report.
func (p *progress) end() {
	p.mutex.Lock()
	p.isOver = true
	p.mutex.Unlock()
	p.clear()
}
