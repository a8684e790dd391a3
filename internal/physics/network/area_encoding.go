package network

import (
	"encoding/binary"
	"errors"
	"math"
)

// An encoded area is, with big-endian numbers:
//
//	its network
//	Limits                        three float64
//	LoadScale, GeneratorScale     each a byte that tells whether it is there, and a float64 for each slot
//	the number of seats           a uint16
//	for each seat                 its bus and the length of its name as uint16, and the name

// MostSeats bounds the members of an area. Planning holds a weight for each gauge and member.
const MostSeats = 1000

// mostScale is above any real limit or factor.
const mostScale = 1e6

var errMalformedArea = errors.New("malformed network")

// Reduced is the area on the least network that gives the same flow at its members and limits.
func (a *Area) Reduced() *Area {
	var buses []int
	for _, seat := range a.Seats {
		buses = append(buses, seat.Bus)
	}
	network, position := a.Network.Reduce(buses)

	reduced := *a
	reduced.Network = network
	reduced.Seats = nil
	for _, seat := range a.Seats {
		reduced.Seats = append(reduced.Seats, Seat{Member: seat.Member, Bus: position[seat.Bus]})
	}
	return &reduced
}

// AppendBinary encodes the area.
func (a *Area) AppendBinary(data []byte) []byte {
	data = a.Network.AppendBinary(data)
	data = appendFloats(data, a.Limits.MinPU, a.Limits.MaxPU, a.Limits.LoadingPercent)
	for _, scale := range [][]float64{a.LoadScale, a.GeneratorScale} {
		if scale == nil {
			data = append(data, 0)
		} else {
			data = appendFloats(append(data, 1), scale...)
		}
	}

	data = binary.BigEndian.AppendUint16(data, uint16(len(a.Seats)))
	for _, seat := range a.Seats {
		data = binary.BigEndian.AppendUint16(data, uint16(seat.Bus))
		data = binary.BigEndian.AppendUint16(data, uint16(len(seat.Member)))
		data = append(data, seat.Member...)
	}
	return data
}

func appendFloats(data []byte, values ...float64) []byte {
	for _, value := range values {
		data = binary.BigEndian.AppendUint64(data, math.Float64bits(value))
	}
	return data
}

// DecodeArea undoes [Area.AppendBinary] for so many slots, and gives the data that follow.
func DecodeArea(data []byte, slots int) (*Area, []byte, error) {
	network, rest, err := Decode(data)
	if err != nil {
		return nil, nil, err
	}

	r := &areaReader{rest: rest}
	area := &Area{Network: network}
	area.Limits = Limits{MinPU: r.factor(), MaxPU: r.factor(), LoadingPercent: r.factor()}
	area.LoadScale = r.scale(slots)
	area.GeneratorScale = r.scale(slots)
	area.Seats = r.seats(len(network.Buses))

	limits := area.Limits
	validLimits := 0 <= limits.MinPU && limits.MinPU < limits.MaxPU && limits.LoadingPercent > 0
	if r.failed || !validLimits {
		return nil, nil, errMalformedArea
	}
	return area, r.rest, nil
}

// areaReader gives zeros once the data have failed it.
type areaReader struct {
	rest   []byte
	failed bool
}

func (r *areaReader) take(size int) []byte {
	if len(r.rest) < size {
		r.failed = true
		return make([]byte, size)
	}
	taken := r.rest[:size]
	r.rest = r.rest[size:]
	return taken
}

func (r *areaReader) count() int {
	return int(binary.BigEndian.Uint16(r.take(2)))
}

func (r *areaReader) factor() float64 {
	value := math.Float64frombits(binary.BigEndian.Uint64(r.take(8)))
	isSane := math.Abs(value) <= mostScale
	r.failed = r.failed || !isSane
	return value
}

func (r *areaReader) scale(slots int) []float64 {
	isThere := r.take(1)[0]
	if isThere != 1 {
		r.failed = r.failed || isThere != 0
		return nil
	}
	scale := make([]float64, slots)
	for slot := range scale {
		scale[slot] = r.factor()
	}
	return scale
}

func (r *areaReader) seats(buses int) []Seat {
	count := r.count()
	r.failed = r.failed || count > MostSeats

	var seats []Seat
	for len(seats) < count && !r.failed {
		bus := r.count()
		name := r.take(r.count())
		r.failed = r.failed || bus >= buses
		seats = append(seats, Seat{Member: string(name), Bus: bus})
	}
	return seats
}
