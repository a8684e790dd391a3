package consensus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
)

// Report is a member's answer to a signal, or the sum of many answers. In a Turn,
// Watts, Exports and OwnCost hold the change of the member's plan. Money is counted
// in units of 10⁻⁷.
type Report struct {
	// Count is the number of members that answered.
	Count int64
	// Feasible is how many of them have a plan that their devices can carry out.
	Feasible int64
	// Bounded is how many of them gave a share of the lower bound.
	Bounded int64
	// Bound is the sum of those shares.
	Bound int64
	// Flexibility is the range of the power in W, averaged over the slots.
	Flexibility int64
	// Moved is 1 in a Turn that changed the plan.
	Moved int64
	// Exports is each member's exported W, summed over the slots.
	Exports int64
	// OwnCost is what members pay outside the community's bill, such as wear.
	OwnCost int64
	// Watts is the net power in each slot.
	Watts []int64

	// Limits has a weighted sum of the watts for each limit of the network that the signal lists.
	Limits []int64
	// Buses has the power at each bus, in the order of their points, if the signal asks for a survey.
	Buses []BusReport
	// overload is that of the network, summed over the slots. The coordinator works it out.
	overload float64
}

// maxReportNumber is a quarter of the range of an int64, so that two decoded
// reports can be added without overflow.
const maxReportNumber = 1 << 61

var errMalformedReport = errors.New("malformed report")

// scalars lists the fields before Watts, in the order of the encoding.
func (r *Report) scalars() []*int64 {
	return []*int64{&r.Count, &r.Feasible, &r.Bounded, &r.Bound, &r.Flexibility, &r.Moved, &r.Exports, &r.OwnCost}
}

// Add sums another report into r, which is empty or has as many slots.
func (r *Report) Add(other Report) {
	theirs := other.scalars()
	for i, mine := range r.scalars() {
		*mine += *theirs[i]
	}

	if r.Watts == nil {
		r.Watts = make([]int64, len(other.Watts))
	}
	for slot, watts := range other.Watts {
		r.Watts[slot] += watts
	}
	r.addNetworkPart(other)
}

// setBound gives the report one member's share of a bound, unless that is out of range.
func (r *Report) setBound(share float64) {
	if math.Abs(share) < maxReportedMoney {
		r.Bounded = 1
		// Rounding down keeps it a lower bound.
		r.Bound = int64(math.Floor(share / moneyUnit))
	}
}

// Encode packs a report as signed varints, in the order of its fields.
func (r Report) Encode() []byte {
	// Three bytes hold a megawatt, so the slice seldom has to grow.
	const usualBytesPerNumber = 3

	scalars := r.scalars()
	data := make([]byte, 0, usualBytesPerNumber*(len(scalars)+len(r.Watts)))
	for _, scalar := range scalars {
		data = binary.AppendVarint(data, *scalar)
	}
	data = appendVarints(data, r.Watts...)
	return r.appendNetworkPart(data)
}

// DecodeReport undoes [Report.Encode] for a horizon of so many slots.
func DecodeReport(data []byte, slots int) (Report, error) {
	reader := &varintReader{rest: data}
	report := Report{Watts: make([]int64, slots)}
	for _, scalar := range report.scalars() {
		*scalar = reader.number()
	}
	for slot := range report.Watts {
		report.Watts[slot] = reader.number()
	}
	if len(reader.rest) > 0 {
		report.readNetworkPart(reader)
	}

	// Reports are hashed, so each may have only one encoding: no padded varints,
	// and nothing after the last.
	if reader.failed || !report.valid() || !bytes.Equal(report.Encode(), data) {
		return Report{}, errMalformedReport
	}
	return report, nil
}

func (r Report) valid() bool {
	partOfCount := func(members int64) bool { return members >= 0 && members <= r.Count }
	validCounts := partOfCount(r.Feasible) && partOfCount(r.Bounded)
	return validCounts && r.Flexibility >= 0 && r.Moved >= 0 && r.hasValidBuses()
}

// varintReader gives zeros once the data have failed it.
type varintReader struct {
	rest   []byte
	failed bool
}

func (r *varintReader) number() int64 {
	number, size := binary.Varint(r.rest)
	if size <= 0 || number > maxReportNumber || number < -maxReportNumber {
		r.failed = true
		return 0
	}
	r.rest = r.rest[size:]
	return number
}

// count reads the length of a list.
func (r *varintReader) count(most int) int {
	count := r.number()
	if count < 0 || count > int64(most) {
		r.failed = true
		return 0
	}
	return int(count)
}

func (r *varintReader) numbers(count int) []int64 {
	var numbers []int64
	for len(numbers) < count && !r.failed {
		numbers = append(numbers, r.number())
	}
	return numbers
}
