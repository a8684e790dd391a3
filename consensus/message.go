package consensus

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// moneyUnit is the money in which own costs and shares of the bound are summed.
const moneyUnit = 1e-7

// Stage tells members what a round asks of them.
type Stage uint8

// The stages. Their numbers are recorded on the chain.
const (
	// Begin asks for a first plan, made alone.
	Begin Stage = iota
	// Relax lets whole-number decisions take fractions.
	Relax
	// Fix is Relax, after fixing some of them.
	Fix
	// Settle asks for a plan that the devices can carry out.
	Settle
	// Search is Settle, in which some members try other decisions.
	Search
	// Turn asks one member for its best response.
	Turn
	// Certify asks only for the bound.
	Certify
	// Done ends the day's planning.
	Done
)

func (s Stage) String() string {
	return [...]string{"begin", "relax", "fix", "settle", "search", "turn", "certify", "done"}[min(s, Done)]
}

// Signal opens a round.
type Signal struct {
	Stage Stage
	// Step counts within Fix and Search. In a Turn it is whose turn it is.
	Step int
	// Keep says that the last round's plans are the best so far.
	Keep bool
	// Bound asks for each member's cheapest plan at Price.
	Bound bool
	Price []float32

	// These follow from the recorded sums, and are not recorded themselves.
	stiffness []float64 // the change of price that moves a member across its flexibility
	total     []int64   // in a Turn
	terms     *Terms    // in a Begin that follows the baseline
}

// Report is a member's answer, or the sum of many.
type Report struct {
	Count       int64 // members
	Whole       int64 // of them, those whose plan can be carried out
	Bounded     int64 // and those that gave a share of the bound
	Bound       int64
	Flexibility int64 // W
	Moved       int64 // 1 in a Turn that changed the plan
	Exports     int64 // Σ over slots of exported W
	Own         int64 // costs outside the community's bill
	Watts       []int64
}

func (r *Report) scalars() []*int64 {
	return []*int64{&r.Count, &r.Whole, &r.Bounded, &r.Bound, &r.Flexibility, &r.Moved, &r.Exports, &r.Own}
}

// Add sums another report of the same length into r.
func (r *Report) Add(other Report) {
	if r.Watts == nil {
		r.Watts = make([]int64, len(other.Watts))
	}
	theirs := other.scalars()
	for i, mine := range r.scalars() {
		*mine += *theirs[i]
	}
	for slot, w := range other.Watts {
		r.Watts[slot] += w
	}
}

// Encode packs a report as signed varints.
func (r Report) Encode() []byte {
	data := make([]byte, 0, 3*len(r.Watts)+32)
	for _, x := range r.scalars() {
		data = binary.AppendVarint(data, *x)
	}
	for _, w := range r.Watts {
		data = binary.AppendVarint(data, w)
	}
	return data
}

// ErrMalformed means that bytes are not a report for the horizon.
var ErrMalformed = errors.New("malformed report")

// DecodeReport unpacks exactly what Encode gives.
func DecodeReport(data []byte, slots int) (Report, error) {
	r := Report{Watts: make([]int64, slots)}
	targets, rest := r.scalars(), data
	for slot := range r.Watts {
		targets = append(targets, &r.Watts[slot])
	}
	for _, target := range targets {
		x, size := binary.Varint(rest)
		if size <= 0 || x > 1<<61 || x < -1<<61 {
			return Report{}, ErrMalformed
		}
		*target, rest = x, rest[size:]
	}
	sane := r.Count >= 0 && r.Whole >= 0 && r.Whole <= r.Count && r.Bounded >= 0 && r.Bounded <= r.Count && r.Flexibility >= 0 && r.Moved >= 0
	if !sane || !slices.Equal(r.Encode(), data) {
		return Report{}, ErrMalformed
	}
	return r, nil
}

// Encode packs a signal for the chain, where members compare it with their own.
func (s Signal) Encode() []byte {
	data := []byte{byte(s.Stage), 0, 0}
	for i, flag := range []bool{s.Keep, s.Bound} {
		if flag {
			data[1+i] = 1
		}
	}
	data = binary.BigEndian.AppendUint32(data, uint32(s.Step))
	for _, x := range s.Price {
		data = binary.BigEndian.AppendUint32(data, math.Float32bits(x))
	}
	return data
}

// WhoseTurn is the place that an encoded signal gives the turn to, or −1.
func WhoseTurn(signal []byte) int {
	const stepAt = 3
	if len(signal) < stepAt+4 || Stage(signal[0]) != Turn {
		return -1
	}
	return int(binary.BigEndian.Uint32(signal[stepAt:]))
}
