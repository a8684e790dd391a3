package consensus

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// BusReport is the part of a survey that comes from the members at one bus.
type BusReport struct {
	// Point numbers the bus among those that have members.
	Point int64
	// Flexibility and Watts are as in a [Report].
	Flexibility int64
	Watts       []int64
}

func (b BusReport) isIn(gauges *network.Gauges) bool {
	return b.Point < int64(len(gauges.Members()))
}

// levelKW is the sum for one of the signal's limits. It is 0 if no member has answered.
func (r Report) levelKW(limit int) float64 {
	if limit >= len(r.Limits) {
		return 0
	}
	return units.KW(r.Limits[limit])
}

// addNetworkPart never changes a slice of Buses, which other reports may share.
func (r *Report) addNetworkPart(other Report) {
	r.overload += other.overload
	for i, level := range other.Limits {
		if i == len(r.Limits) {
			r.Limits = append(r.Limits, 0)
		}
		r.Limits[i] += level
	}

	if len(other.Buses) > 0 {
		r.Buses = slices.Clone(r.Buses)
	}
	for _, bus := range other.Buses {
		at, isThere := slices.BinarySearchFunc(r.Buses, bus.Point, func(b BusReport, point int64) int {
			return cmp.Compare(b.Point, point)
		})
		if isThere {
			r.Buses[at] = r.Buses[at].plus(bus)
		} else {
			r.Buses = slices.Insert(r.Buses, at, bus)
		}
	}
}

func (b BusReport) plus(other BusReport) BusReport {
	b.Flexibility += other.Flexibility
	b.Watts = slices.Clone(b.Watts)
	for slot, watts := range other.Watts {
		b.Watts[slot] += watts
	}
	return b
}

func (r Report) hasNetworkPart() bool {
	return len(r.Limits) > 0 || len(r.Buses) > 0
}

// appendNetworkPart encodes Limits and Buses, each after its length. It adds nothing if both are empty.
func (r Report) appendNetworkPart(data []byte) []byte {
	if !r.hasNetworkPart() {
		return data
	}
	data = appendVarints(data, int64(len(r.Limits)))
	data = appendVarints(data, r.Limits...)
	data = appendVarints(data, int64(len(r.Buses)))
	for _, bus := range r.Buses {
		data = appendVarints(data, bus.Point, bus.Flexibility)
		data = appendVarints(data, bus.Watts...)
	}
	return data
}

func appendVarints(data []byte, numbers ...int64) []byte {
	for _, number := range numbers {
		data = binary.AppendVarint(data, number)
	}
	return data
}

func (r *Report) readNetworkPart(reader *varintReader) {
	r.Limits = reader.numbers(reader.count(MostLimits))
	for range reader.count(network.MostSeats) {
		bus := BusReport{Point: reader.number(), Flexibility: reader.number()}
		bus.Watts = reader.numbers(len(r.Watts))
		if reader.failed {
			return
		}
		r.Buses = append(r.Buses, bus)
	}
}

// hasValidBuses asks for rising points.
func (r Report) hasValidBuses() bool {
	var free int64
	for _, bus := range r.Buses {
		if bus.Point < free || bus.Point >= network.MostSeats || bus.Flexibility < 0 {
			return false
		}
		free = bus.Point + 1
	}
	return true
}
