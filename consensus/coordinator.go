package consensus

import "math"

// Progress is the state of the plan after a round.
type Progress struct {
	Stage Stage
	// Cost is that of the round's total, which may not be feasible before Settle.
	Cost float64
	// Bound is the best so far. It is −Inf before the first, and while the total
	// misses a request, as it then bounds more than money.
	Bound float64
}

// Coordinator follows one day's planning.
type Coordinator struct {
	terms   *Terms
	signal  Signal
	history []Progress
	earlier int // rounds before this pass
	bound   float64
	best    Report
	cost    float64 // of best
	next    func(sum Report) (total Report, signal Signal)
}

// NewCoordinator starts a day.
func NewCoordinator(t *Terms) *Coordinator {
	c := &Coordinator{}
	c.begin(t)
	return c
}

// begin starts a pass of the protocol. A day with relative requests has two.
func (c *Coordinator) begin(t *Terms) {
	*c = Coordinator{
		terms: t, signal: Signal{terms: t}, history: c.history, earlier: len(c.history),
		bound: math.Inf(-1), cost: math.Inf(1), best: Report{Watts: make([]int64, t.Slots())},
	}
	if t.Protocol == Turns {
		c.next = (&turns{Coordinator: c, order: t.order()}).next
	} else {
		c.next = (&rounds{Coordinator: c}).next
	}
}

// round is the number of the open round within its pass.
func (c *Coordinator) round() int { return len(c.history) - c.earlier }

// Terms are the day's, with requests made absolute once the baseline is agreed.
func (c *Coordinator) Terms() *Terms { return c.terms }

// Signal opens the current round.
func (c *Coordinator) Signal() Signal { return c.signal }

// Advance closes the current round with the sum of its reports.
func (c *Coordinator) Advance(sum Report) {
	if c.signal.Bound && sum.Count > 0 && sum.Bounded == sum.Count && sum.Count >= c.best.Count {
		c.bound = max(c.bound, c.terms.bound(c.signal.Price, sum.Bound))
	}
	total, signal := c.next(sum)
	p := Progress{Stage: c.signal.Stage, Cost: c.terms.money(total), Bound: c.bound}
	if c.terms.fines(total.Watts) > 0 {
		p.Bound = math.Inf(-1)
	}
	c.history = append(c.history, p)
	if c.signal = signal; signal.Stage == Done && c.terms.needsBaseline() {
		c.begin(c.terms.against(c.best.Watts))
	}
}

// History has one entry for each closed round.
func (c *Coordinator) History() []Progress { return c.history }

// Best is the sum of the plans that members have been told to keep.
func (c *Coordinator) Best() Report { return c.best }

// Slack is how much cheaper than Best any plan can be, or +Inf if unknown.
func (c *Coordinator) Slack() float64 { return max(0, c.cost-c.bound) }

// AdvanceEncoded is Advance for a recorded sum, and tells whether it was well formed.
// One that is not counts as empty.
func (c *Coordinator) AdvanceEncoded(data []byte) bool {
	sum, err := DecodeReport(data, c.terms.Slots())
	sound := err == nil && sum.Count <= int64(c.terms.Members)
	if !sound {
		sum = Report{Watts: make([]int64, c.terms.Slots())}
	}
	if c.signal.Stage != Done {
		c.Advance(sum)
	}
	return sound
}

// Cost is that of Best, over the whole horizon.
func (c *Coordinator) Cost() float64 { return c.terms.money(c.best) }
