package kernel

import "math"

// The equations of this file are stated in qp's newton.go, and the comments give each field's symbol there.

// Bounds is one inequality σ·x ≥ σ·t in each lane.
type Bounds struct {
	Slack     Vector // s
	Dual      Vector // z
	slackStep Vector // Δs
	dualStep  Vector // Δz

	Side           Vector // σ
	Limit          Vector // σ·t
	Regularisation Vector // δ

	weight   Vector // w
	target   Vector // g
	residual Vector // r

	// Node is the place of x. It is wider than it need be, which keeps the vectors of a slice aligned.
	Node [Lanes]int64
}

// Stop forgets the last step, which Advance would otherwise go on with.
func (b *Bounds) Stop() {
	b.slackStep = Vector{}
	b.dualStep = Vector{}
}

// Room is how far the nodes' values x are inside a lane's inequality. It is negative outside.
func (b *Bounds) Room(lane int, x []float64) float64 {
	return b.Side[lane]*x[b.Node[lane]] - b.Limit[lane]
}

// Penalties is one inequality in each lane, which x may pass at a price.
type Penalties struct {
	Bounds

	Excess         Vector // v
	ExcessDual     Vector // y
	excessStep     Vector // Δv
	excessDualStep Vector // Δy

	Linear    Vector // α
	Quadratic Vector // β

	compliance Vector // κ
	force      Vector // f
}

// Slope is what one more unit of a lane's excess would cost.
func (p *Penalties) Slope(lane int) float64 {
	return math.FMA(p.Quadratic[lane], p.Excess[lane], p.Linear[lane])
}

// Constraints are all the inequalities of a problem.
type Constraints struct {
	Bounds    []Bounds
	Penalties []Penalties
}

// Weigh prepares the predictor at the nodes' values x. It adds each inequality's part to its node's W and R.
func (c *Constraints) Weigh(x, weight, rhs []float64) {
	if useAVX {
		weighBoundsAVX(c.Bounds, x, weight, rhs)
		weighPenaltiesAVX(c.Penalties, x, weight, rhs)
		return
	}

	for i := range c.Bounds {
		b := &c.Bounds[i]
		for lane := range Lanes {
			room := b.Room(lane, x)
			b.target[lane] = -room
			b.weigh(lane, room, b.Regularisation[lane], weight, rhs)
		}
	}
	for i := range c.Penalties {
		p := &c.Penalties[i]
		for lane := range Lanes {
			room := p.Room(lane, x) + p.Excess[lane]
			p.compliance[lane] = p.Excess[lane] / math.FMA(p.Quadratic[lane], p.Excess[lane], p.ExcessDual[lane])
			p.force[lane] = p.Dual[lane] - p.Slope(lane)
			p.target[lane] = -math.FMA(p.compliance[lane], p.force[lane], room)
			p.weigh(lane, room, p.Regularisation[lane]+p.compliance[lane], weight, rhs)
		}
	}
}

func (b *Bounds) weigh(lane int, room, compliance float64, weight, rhs []float64) {
	b.residual[lane] = room - b.Slack[lane]
	b.weight[lane] = b.Dual[lane] / math.FMA(compliance, b.Dual[lane], b.Slack[lane])

	node := b.Node[lane]
	weight[node] += b.weight[lane]
	rhs[node] += b.Side[lane] * math.FMA(b.weight[lane], b.target[lane], b.Dual[lane])
}

// Correct turns the predictor's R into that of the corrector, which aims at the complementarity mu.
func (c *Constraints) Correct(mu float64, rhs []float64) {
	if useAVX {
		correctBoundsAVX(c.Bounds, mu, rhs)
		correctPenaltiesAVX(c.Penalties, mu, rhs)
		return
	}

	for i := range c.Bounds {
		for lane := range Lanes {
			c.Bounds[i].correct(lane, mu, 0, rhs)
		}
	}
	for i := range c.Penalties {
		p := &c.Penalties[i]
		for lane := range Lanes {
			moreForce := math.FMA(-p.excessStep[lane], p.excessDualStep[lane], mu) / p.Excess[lane]
			p.force[lane] += moreForce
			p.correct(lane, mu, float64(p.compliance[lane]*moreForce), rhs)
		}
	}
}

// correct moves a lane's target. yield is how much of that move the excess takes.
func (b *Bounds) correct(lane int, mu, yield float64, rhs []float64) {
	move := math.FMA(-b.slackStep[lane], b.dualStep[lane], mu)/b.Dual[lane] - yield
	b.target[lane] += move
	rhs[b.Node[lane]] += b.Side[lane] * float64(b.weight[lane]*move)
}

// Follow derives the steps of slacks, excesses and multipliers from the steps of the nodes.
func (c *Constraints) Follow(step []float64) Course {
	var course Course
	if useAVX {
		followBoundsAVX(c.Bounds, step, &course)
		followPenaltiesAVX(c.Penalties, step, &course)
		return course
	}

	for i := range c.Bounds {
		b := &c.Bounds[i]
		for lane := range Lanes {
			b.follow(lane, step)
			course.add(lane, b.Slack[lane], b.slackStep[lane], b.Dual[lane], b.dualStep[lane])
		}
	}
	for i := range c.Penalties {
		p := &c.Penalties[i]
		for lane := range Lanes {
			p.follow(lane, step)
			p.excessStep[lane] = p.compliance[lane] * (p.dualStep[lane] + p.force[lane])
			nextSlope := math.FMA(p.Quadratic[lane], p.Excess[lane]+p.excessStep[lane], p.Linear[lane])
			p.excessDualStep[lane] = nextSlope - p.Dual[lane] - p.dualStep[lane] - p.ExcessDual[lane]
			p.slackStep[lane] += p.excessStep[lane]

			course.add(lane, p.Excess[lane], p.excessStep[lane], p.ExcessDual[lane], p.excessDualStep[lane])
			course.add(lane, p.Slack[lane], p.slackStep[lane], p.Dual[lane], p.dualStep[lane])
		}
	}
	return course
}

func (b *Bounds) follow(lane int, step []float64) {
	inward := b.Side[lane] * step[b.Node[lane]]
	b.dualStep[lane] = b.weight[lane] * (b.target[lane] - inward)
	b.slackStep[lane] = math.FMA(b.Regularisation[lane], b.dualStep[lane], inward+b.residual[lane])
}

// Advance moves along the step, by a primal and a dual length. It returns the new gap.
func (c *Constraints) Advance(primal, dual float64) float64 {
	var gap Vector
	if useAVX {
		advanceBoundsAVX(c.Bounds, primal, dual, &gap)
		advancePenaltiesAVX(c.Penalties, primal, dual, &gap)
		return gap.Sum()
	}

	for i := range c.Bounds {
		c.Bounds[i].advance(primal, dual, &gap)
	}
	for i := range c.Penalties {
		p := &c.Penalties[i]
		p.advance(primal, dual, &gap)
		for lane := range Lanes {
			p.Excess[lane] = math.FMA(primal, p.excessStep[lane], p.Excess[lane])
			p.ExcessDual[lane] = math.FMA(dual, p.excessDualStep[lane], p.ExcessDual[lane])
			gap[lane] = math.FMA(p.Excess[lane], p.ExcessDual[lane], gap[lane])
		}
	}
	return gap.Sum()
}

func (b *Bounds) advance(primal, dual float64, gap *Vector) {
	for lane := range Lanes {
		b.Slack[lane] = math.FMA(primal, b.slackStep[lane], b.Slack[lane])
		b.Dual[lane] = math.FMA(dual, b.dualStep[lane], b.Dual[lane])
		gap[lane] = math.FMA(b.Slack[lane], b.Dual[lane], gap[lane])
	}
}
