package consensus

import "math"

// Progress is the state of the plan after a round.
type Progress struct {
	Stage Stage
	// Cost is that of the round's total. Before Settle, the devices may not be
	// able to carry that total out.
	Cost float64
	// Bound is the best lower bound so far. It is −Inf before the first. It is also
	// −Inf while the total misses a request, because it then bounds the fines too,
	// which Cost leaves out.
	Bound float64
}

// Coordinator follows one day's planning: it turns each round's sum into the next
// signal. It has no secrets and no power, so anyone can run one. It is not safe
// for concurrent use.
type Coordinator struct {
	pass    *pass
	steps   stepper
	history []Progress
}

// pass is what both protocols know during one run from Begin to Done. A day has one
// pass, or two if a request counts from the baseline.
type pass struct {
	cost *costFunction
	// signal opened the current round, and round is its number, from 0.
	signal Signal
	round  int
	// best is the sum of the best plans so far, and bestObjective is what they cost,
	// fines included.
	best          Report
	bestObjective float64
	// bound is the highest lower bound so far, and boundPrice the price at which it was taken.
	bound      float64
	boundPrice []float32
	// lastPrice is that of the latest round that had one.
	lastPrice []float32
	// watch is nil without a network.
	watch *watch
	// withheld is the round of ADMM that would have come next, if those rounds have ended early.
	withheld *Signal
}

// stepper is the part in which the protocols differ.
type stepper interface {
	// step closes a round with the sum of its reports. It gives the community's
	// total after that round, and the signal of the next.
	step(sum Report) (total Report, next Signal)
}

// NewCoordinator starts a day.
func NewCoordinator(terms *Terms) *Coordinator {
	c := &Coordinator{}
	c.beginPass(terms)
	return c
}

func (c *Coordinator) beginPass(terms *Terms) {
	cost := newCostFunction(terms)
	c.pass = &pass{
		cost:          cost,
		best:          Report{Watts: make([]int64, terms.Slots())},
		bestObjective: math.Inf(1),
		bound:         math.Inf(-1),
		watch:         newWatch(terms),
	}
	c.pass.signal = c.pass.watch.open(Signal{Stage: Begin, cost: cost})
	switch {
	case terms.Version >= 2:
		c.steps = newAgenda(c.pass)
	case terms.Protocol == Turns:
		c.steps = newTurns(c.pass)
	default:
		c.steps = &rounds{pass: c.pass, lastRound: maxRounds}
	}
}

// AdvanceEncoded closes the current round with its recorded sum, and tells whether
// that sum was well formed. One that is not counts as empty, so that planning ends
// whatever is recorded. After Done, nothing changes.
func (c *Coordinator) AdvanceEncoded(data []byte) bool {
	terms := c.Terms()
	sum, err := DecodeReport(data, terms.Slots())
	fitsTerms := sum.Count <= int64(terms.Members) && (terms.Network != nil || !sum.hasNetworkPart())
	wellFormed := err == nil && fitsTerms
	if !wellFormed {
		sum = Report{Watts: make([]int64, terms.Slots())}
	}
	if c.pass.signal.Stage != Done {
		c.advance(sum)
	}
	return wellFormed
}

// advance closes the current round with the sum of its reports.
func (c *Coordinator) advance(sum Report) {
	p := c.pass
	if p.givesBound(sum) {
		p.noteBound(p.cost.lowerBound(p.signal.Price, sum.Bound) - p.watch.conjugates(p.signal.limits()))
	}

	if p.signal.Price != nil {
		p.lastPrice = p.signal.Price
	}

	total, next := c.steps.step(p.weighOnNetwork(sum))
	c.history = append(c.history, p.progress(total))
	p.signal = p.watch.open(next)
	p.round++

	if next.Stage == Done && c.Terms().needsBaseline() {
		c.beginPass(c.Terms().withBaseline(p.best.Watts))
	}
}

// givesBound tells whether a sum holds a share from every member of the best plan.
// With one missing, it would bound a smaller community.
func (p *pass) givesBound(sum Report) bool {
	allGaveShares := sum.Count > 0 && sum.Bounded == sum.Count
	return p.signal.Bound && allGaveShares && sum.Count >= p.best.Count && p.watch.holds(sum)
}

func (p *pass) noteBound(bound float64) {
	if bound > p.bound {
		p.bound = bound
		p.boundPrice = p.signal.Price
		for i, priced := range p.signal.limits() {
			p.watch.limits[i].boundPrice = priced.price
		}
	}
}

// keep makes a total the best.
func (p *pass) keep(total Report) {
	p.best = total
	p.bestObjective = p.cost.objective(total)
}

func (p *pass) progress(total Report) Progress {
	progress := Progress{Stage: p.signal.Stage, Cost: p.cost.money(total), Bound: p.bound}
	if p.cost.allFines(total) > 0 {
		progress.Bound = math.Inf(-1)
	}
	return progress
}

// Signal opens the current round.
func (c *Coordinator) Signal() Signal {
	return c.pass.signal
}

// Terms are the day's. Once the baseline is agreed, all their requests are absolute.
func (c *Coordinator) Terms() *Terms {
	return c.pass.cost.terms
}

// History has one entry for each closed round.
func (c *Coordinator) History() []Progress {
	return c.history
}

// Best is the sum of the plans that members have been told to keep.
func (c *Coordinator) Best() Report {
	return c.pass.best
}

// Cost is what Best costs over the whole horizon, in money.
func (c *Coordinator) Cost() float64 {
	return c.pass.cost.money(c.pass.best)
}

// Slack is the most by which any plan can be cheaper than Best, or +Inf if that is
// not known.
func (c *Coordinator) Slack() float64 {
	return max(0, c.pass.bestObjective-c.pass.bound)
}

// Price is the marginal price per kWh that the rounds have come to, for each slot. It is the
// one that gave the lower bound, so no member can gain more than Slack by answering it with
// another plan than its own. With no bound it is the latest price, and with no price it is nil.
// It leaves out the prices of a network's limits, which differ from member to member.
func (c *Coordinator) Price() []float64 {
	p := c.pass
	switch {
	case p.boundPrice != nil:
		return p.cost.admissible(p.boundPrice)
	case p.lastPrice != nil:
		return p.cost.admissible(p.lastPrice)
	}
	return nil
}
