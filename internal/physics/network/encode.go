package network

import (
	"encoding/binary"
	"math"
)

// The encoding is a version, and then the buses, branches, ties, slacks, loads and generators, each list after its
// length. Whole numbers are varints. Most figures are 0, 1 or a repeat, so a figure is either newFigure and its
// eight bytes, or its place, counted from 1, among the figures so far, which begin with 0 and 1.
const (
	encodingVersion = 1
	newFigure       = 0
)

// A branch's flags lie above its kind, in one number.
const (
	openFromFlag = 1 << (iota + 2)
	openToFlag
	kindMask = openFromFlag - 1
	maxFlags = kindMask | openFromFlag | openToFlag
)

// AppendBinary appends all that a flow needs, to the last bit. It leaves out names and lengths.
func (n *Network) AppendBinary(data []byte) []byte {
	e := encoder{data: data, places: map[uint64]int{math.Float64bits(0): 1, math.Float64bits(1): 2}}
	e.number(encodingVersion)
	encodeList(&e, n.Buses, e.bus)
	encodeList(&e, n.Branches, e.branch)
	encodeList(&e, n.Ties, e.tie)
	encodeList(&e, n.Slacks, e.slack)
	encodeList(&e, n.Loads, e.injection)
	encodeList(&e, n.Generators, e.injection)
	return e.data
}

type encoder struct {
	data []byte
	// places are keyed by a figure's bits, which tell 0 from −0.
	places map[uint64]int
}

func encodeList[T any](e *encoder, list []T, encode func(T)) {
	e.number(len(list))
	for _, element := range list {
		encode(element)
	}
}

func (e *encoder) bus(bus Bus) {
	e.index(bus.Index)
	e.figure(bus.KV)
}

func (e *encoder) branch(b Branch) {
	flags := int(b.Kind)
	if b.OpenFrom {
		flags |= openFromFlag
	}
	if b.OpenTo {
		flags |= openToFlag
	}
	e.number(flags)
	e.index(b.Index)
	e.number(b.From)
	e.number(b.To)
	e.phasor(b.Impedance)
	e.phasor(b.ShuntFrom)
	e.phasor(b.ShuntTo)
	e.phasor(b.Ratio)
	e.figure(b.RatedFrom)
	e.figure(b.RatedTo)
}

func (e *encoder) tie(tie Tie) {
	e.number(tie.From)
	e.number(tie.To)
}

func (e *encoder) slack(slack Slack) {
	e.number(slack.Bus)
	e.phasor(slack.Voltage)
}

func (e *encoder) injection(injection Injection) {
	e.index(injection.Index)
	e.number(injection.Bus)
	e.phasor(injection.Power)
}

func (e *encoder) number(number int) {
	e.data = binary.AppendUvarint(e.data, uint64(number))
}

// index is signed, because a file may number its elements as it likes.
func (e *encoder) index(index int) {
	e.data = binary.AppendVarint(e.data, int64(index))
}

func (e *encoder) phasor(z complex128) {
	e.figure(real(z))
	e.figure(imag(z))
}

func (e *encoder) figure(figure float64) {
	bits := math.Float64bits(figure)
	if place, ok := e.places[bits]; ok {
		e.number(place)
		return
	}
	e.places[bits] = len(e.places) + 1
	e.number(newFigure)
	e.data = binary.BigEndian.AppendUint64(e.data, bits)
}
