package planner

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// noOption is what an open choice has taken.
const noOption = -1

// choice picks one of several consecutive slots, such as the start of a job. Each
// option has a share, and the shares add up to 1. While the choice is open they
// may be fractions.
type choice struct {
	shares []Var // all are decisions but the last, which is what the others leave
	first  int   // the slot of option 0, counted from the horizon's start
	device int
	taken  int // the option whose share is fixed at 1, or noOption
}

func (c choice) isOpen() bool {
	return c.taken == noOption
}

func (c choice) isFixed() bool {
	return c.taken != noOption
}

// decisions are the shares of all options but the last.
func (c choice) decisions() []Var {
	return c.shares[:len(c.shares)-1]
}

// likeliest is the option with the largest share at the point x.
func (c choice) likeliest(x []float64) int {
	best := 0
	for option, share := range c.shares {
		if x[share] > x[c.shares[best]] {
			best = option
		}
	}
	return best
}

// plannedOption is the first of the choice's slots in which its device is planned to draw
// power, or its last slot if there is none.
func (c choice) plannedOption(planned Schedule) int {
	plannedKW := planned[c.device][c.first:][:len(c.shares)]
	option := slices.IndexFunc(plannedKW, func(kW float64) bool { return kW > 0 })
	if option < 0 {
		return len(c.shares) - 1
	}
	return option
}

// ChooseSlot adds one variable for each slot of [first, end), which must not be
// empty. Exactly one of them is 1 in a final plan, and the others are 0.
func (m *Model) ChooseSlot(first, end int) []Var {
	options := end - first
	shares := make([]Var, 0, options)

	// A running remainder links each slot only to the next, which is quicker to
	// solve than one sum over all slots.
	remainder := m.Define(first, 1)
	for slot := first; slot < end-1; slot++ {
		share := Var(m.qp.Share(slot-m.First, options))
		remainder = m.Define(slot, 0, remainder.Times(1), share.Times(-1))
		shares = append(shares, share)
	}
	m.Limit(remainder, 0, 1)
	shares = append(shares, remainder)

	if len(shares) > 1 {
		m.choices = append(m.choices, choice{shares: shares, first: first - m.First, device: m.device, taken: noOption})
	}
	return shares
}

// take fixes a choice at an option, or opens it with noOption.
func (p *Problem) take(c *choice, option int) {
	c.taken = option
	for i, share := range c.decisions() {
		switch option {
		case noOption:
			p.qp.SetBounds(qp.Var(share), 0, 1)
		case i:
			p.qp.SetBounds(qp.Var(share), 1, 1)
		default:
			p.qp.SetBounds(qp.Var(share), 0, 0)
		}
	}
}

// HasOpenChoices tells whether FixChoices has anything left to fix.
func (p *Problem) HasOpenChoices() bool {
	return slices.ContainsFunc(p.model.choices, choice.isOpen)
}

// FixChoices fixes open choices at random. For each one it calls draw, which
// returns a number in [0, 1) to pick the option, or a negative number to leave the
// choice open. An option is as likely as its share in the last plan raised to
// sharpness, so at 1 a large community keeps its expected profile.
func (p *Problem) FixChoices(sharpness float64, draw func(choice int) float64) {
	for i := range p.model.choices {
		c := &p.model.choices[i]
		if c.isFixed() {
			continue
		}

		drawn := draw(i)
		if drawn < 0 {
			continue
		}
		p.take(c, p.drawnOption(c, sharpness, drawn))
	}
}

// drawnOption lays the options' weights end to end, and finds the one that lies
// at the share drawn of their whole length.
func (p *Problem) drawnOption(c *choice, sharpness, drawn float64) int {
	ends := make([]float64, len(c.shares))
	total := 0.0
	for option, share := range c.shares {
		total += math.Pow(max(0, p.solution.X[share]), sharpness)
		ends[option] = total
	}

	for option, end := range ends {
		if end > drawn*total {
			return option
		}
	}
	return 0 // a high sharpness has rounded every weight to 0
}

// solveWithChoices solves with the choices that are fixed. An aim on the
// building's power can rule those out. They then move to where the aims are
// missed least.
func (p *Problem) solveWithChoices(solve method, tolerance float64) error {
	err := p.solveBy(solve, &p.solution, tolerance)
	if err == nil {
		return nil
	}

	solvedBefore := len(p.solution.X) > 0
	choicesMayBeCause := solvedBefore && slices.ContainsFunc(p.model.choices, choice.isFixed)
	if !choicesMayBeCause {
		return err
	}

	if err := p.repairChoices(); err != nil {
		if err := p.backOffSwitches(); err != nil {
			return err
		}
	}
	return p.solveBy(solve, &p.solution, tolerance)
}

// repairChoices moves each fixed choice in turn to lower the miss, and then holds
// the aims to the miss that is left.
func (p *Problem) repairChoices() error {
	_, miss, err := p.leastMiss()
	if err != nil {
		return err
	}

	for i := range p.model.choices {
		c := &p.model.choices[i]
		if c.isFixed() {
			miss = p.moveToLeastMiss(c, miss)
		}
	}
	return p.holdLeastMiss()
}

// moveToLeastMiss takes the option that misses the aims least, and returns its
// miss. It stops early once the miss is as low as with every decision open.
func (p *Problem) moveToLeastMiss(c *choice, presentMiss float64) float64 {
	best := c.taken
	bestMiss := presentMiss

	for _, option := range c.othersNearestFirst() {
		noise := minGain * (1 + bestMiss)
		if bestMiss <= p.openMiss()+noise {
			break
		}

		p.take(c, option)
		_, miss, err := p.leastMiss()
		if err == nil && miss < bestMiss-noise {
			best = option
			bestMiss = miss
		}
	}

	p.take(c, best)
	return bestMiss
}

// othersNearestFirst lists the other options by their distance from the one that
// is taken. Of two that are equally far, the earlier comes first.
func (c choice) othersNearestFirst() []int {
	var options []int
	for distance := 1; distance < len(c.shares); distance++ {
		if c.taken-distance >= 0 {
			options = append(options, c.taken-distance)
		}
		if c.taken+distance < len(c.shares) {
			options = append(options, c.taken+distance)
		}
	}
	return options
}
