package consensus

import (
	"encoding/binary"
	"math"
)

// This is what a network adds to the opening and the closing of a round.

// networkSignal is the part of a signal that only a network has.
type networkSignal struct {
	// asksSurvey tells members to report their power at their bus.
	asksSurvey bool
	// limits are those that members sum, with their prices.
	limits []pricedLimit
}

type pricedLimit struct {
	gauge, slot int
	price       float32
}

// appendTo encodes asksSurvey as a byte, and each limit as its gauge in a uint32, its slot in a
// uint16 and its price in a float32.
func (n *networkSignal) appendTo(data []byte) []byte {
	data = append(data, flagByte(n.asksSurvey))
	for _, l := range n.limits {
		data = binary.BigEndian.AppendUint32(data, uint32(l.gauge))
		data = binary.BigEndian.AppendUint16(data, uint16(l.slot))
		data = binary.BigEndian.AppendUint32(data, math.Float32bits(l.price))
	}
	return data
}

// followsPrice tells whether a stage is a round of ADMM.
func (s Stage) followsPrice() bool {
	return s >= Relax && s <= Search
}

// limits are those that a signal lists.
func (s Signal) limits() []pricedLimit {
	if s.network == nil {
		return nil
	}
	return s.network.limits
}

// open adds the network's part to a signal.
func (w *watch) open(signal Signal) Signal {
	if w == nil {
		return signal
	}

	part := &networkSignal{}
	switch {
	case signal.Stage.followsPrice():
		w.untilSurvey--
		part.asksSurvey = w.untilSurvey <= 0
		part.limits = w.priced(func(l *limit) float32 { return l.price })
	case signal.Stage == Certify:
		part.limits = w.priced(func(l *limit) float32 { return l.boundPrice })
	default:
		part.asksSurvey = signal.Stage != Reach && signal.Stage != Done
	}
	signal.network = part
	return signal
}

func (w *watch) priced(priceOf func(*limit) float32) []pricedLimit {
	limits := make([]pricedLimit, len(w.limits))
	for i, l := range w.limits {
		limits[i] = pricedLimit{gauge: l.gauge, slot: l.slot, price: priceOf(l)}
	}
	return limits
}

// weighOnNetwork gives a round's sum its overload. A survey among the rounds of ADMM also corrects the limits.
func (p *pass) weighOnNetwork(sum Report) Report {
	stage := p.signal.Stage
	switch {
	case p.watch == nil || stage == Turn || stage == Reach || stage == Survey:
		return sum
	case stage == Compare || (stage == Begin && p.cost.terms.Protocol == Turns):
		return p.watch.measured(sum)
	case p.signal.network.asksSurvey && sum.Count > 0:
		sum = p.correctLimits(sum)
	}
	return p.watch.estimated(sum)
}

// correctLimits also carries the bound and the best plans over to the corrected limits.
func (p *pass) correctLimits(sum Report) Report {
	w := p.watch
	hasBest := p.best.Count > 0
	p.bound += w.boundTerm()
	// The best plans' sums go by the order of the limits, so none is dropped once there are any.
	sum = w.correct(sum, !hasBest)
	p.bound -= w.boundTerm()

	if hasBest && p.best.Buses == nil {
		// Their levels at a new limit are not known, and are taken to be as bad as those that called for it.
		var best Report
		best.Add(p.best)
		best.Limits = append(best.Limits, sum.Limits[min(len(best.Limits), len(sum.Limits)):]...)
		p.keep(w.estimated(best))
	}
	return sum
}

// The limits' part of the lower bound is like the total's: see bound.go. Members take their shares at
// their own prices, and each limit takes off the convex conjugate of its fine.

// conjugates sums those of the limits, for prices in their order.
func (w *watch) conjugates(prices []pricedLimit) float64 {
	if w == nil {
		return 0
	}
	perHour := 0.0
	for i, priced := range prices {
		perHour += w.limits[i].conjugate(float64(priced.price), w.terms.Fine)
	}
	return mul(perHour, w.terms.Hours)
}

// boundTerm is what the limits take off the best bound.
func (w *watch) boundTerm() float64 {
	return w.conjugates(w.priced(func(l *limit) float32 { return l.boundPrice }))
}

// conjugate is the highest value of price·level less the limit's fine.
func (l *limit) conjugate(price, fine float64) float64 {
	overFine := max(0, math.Abs(price)-fine)
	return mul(price, l.edgeKW(price)) + mul(overFine, overFine)/mul(4, fine/l.sizeKW)
}

// edgeKW is the side of its band against which a price holds a limit's sum.
func (l *limit) edgeKW(price float64) float64 {
	if price < 0 {
		return l.band.floor
	}
	return l.band.ceiling
}

// mostSurveys bounds the rounds of the stage Survey. After all but the last, the rounds of ADMM may go on.
const mostSurveys = 4

// surveyOrGoOn follows the protocol's own rounds. Those of ADMM know their best plan only by its sums.
func (a *agenda) surveyOrGoOn() Signal {
	if a.watch == nil || a.cost.terms.Protocol == Turns {
		return a.afterProtocol()
	}
	a.surveys++
	return Signal{Stage: Survey}
}

// closeSurvey puts the best plan through the AC flow. If that shows a miss that the sums did not, the
// rounds of ADMM go on, because turns would mend it at a higher cost.
func (a *agenda) closeSurvey(sum Report) (total Report, next Signal) {
	if a.best.Count == 0 {
		return a.best, a.afterProtocol()
	}

	best := a.best
	best.Buses = sum.Buses
	best = a.watch.measured(a.correctLimits(best))
	a.keep(best)

	protocol, isRounds := a.protocol.(*rounds)
	if isRounds && protocol.withheld != nil && best.overload > 0 && a.surveys < mostSurveys {
		return best, *protocol.withheld
	}
	return best, a.afterProtocol()
}
