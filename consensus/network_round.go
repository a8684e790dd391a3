package consensus

import (
	"encoding/binary"
	"math"
)

// This is what a network adds to the signal that opens a round.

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
