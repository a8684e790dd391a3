package network

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// maxEncodedElements bounds each list of an encoded network, and so the work that it can cause.
// A reduced network has about two buses for each home.
const maxEncodedElements = 1 << 15

var (
	errCutShort = errors.New("it is cut short")
	errPadded   = errors.New("it is longer than it need be")
)

// Decode reads what [Network.AppendBinary] wrote, and returns the bytes after it. The data may come from anyone:
// a network that Decode accepts is safe to hand to [NewSolver], which may still refuse it.
func Decode(data []byte) (n *Network, rest []byte, err error) {
	d := decoder{data: data, figures: []float64{0, 1}}
	version := d.number(math.MaxUint8)
	if version != encodingVersion {
		d.fail(fmt.Errorf("its version is %d, and this program knows only %d", version, encodingVersion))
	}
	n = &Network{
		Buses:      decodeList(&d, d.bus),
		Branches:   decodeList(&d, d.branch),
		Ties:       decodeList(&d, d.tie),
		Slacks:     decodeList(&d, d.slack),
		Loads:      decodeList(&d, d.injection),
		Generators: decodeList(&d, d.injection),
	}
	d.fail(n.check())
	// A padded number or a repeated figure would give one network two encodings.
	if !bytes.HasPrefix(data, n.AppendBinary(nil)) {
		d.fail(errPadded)
	}
	if d.err != nil {
		return nil, nil, fmt.Errorf("encoded network: %w", d.err)
	}
	return n, d.data, nil
}

// decoder keeps its first error. What it reads after that means nothing.
type decoder struct {
	data    []byte
	figures []float64
	err     error
}

func (d *decoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// decodeList allocates as it reads, so that a false length costs nothing.
func decodeList[T any](d *decoder, decode func() T) []T {
	var list []T
	count := d.number(maxEncodedElements)
	for len(list) < count && d.err == nil {
		list = append(list, decode())
	}
	return list
}

func (d *decoder) bus() Bus {
	return Bus{Index: d.index(), KV: d.figure()}
}

func (d *decoder) branch() Branch {
	flags := d.number(maxFlags)
	return Branch{
		Kind:      Kind(flags & kindMask),
		OpenFrom:  flags&openFromFlag != 0,
		OpenTo:    flags&openToFlag != 0,
		Index:     d.index(),
		From:      d.position(),
		To:        d.position(),
		Impedance: d.phasor(),
		ShuntFrom: d.phasor(),
		ShuntTo:   d.phasor(),
		Ratio:     d.phasor(),
		RatedFrom: d.figure(),
		RatedTo:   d.figure(),
	}
}

func (d *decoder) tie() Tie {
	return Tie{From: d.position(), To: d.position()}
}

func (d *decoder) slack() Slack {
	return Slack{Bus: d.position(), Voltage: d.phasor()}
}

func (d *decoder) injection() Injection {
	return Injection{Index: d.index(), Bus: d.position(), Power: d.phasor()}
}

func (d *decoder) position() int {
	return d.number(maxEncodedElements)
}

func (d *decoder) number(limit int) int {
	number, size := binary.Uvarint(d.data)
	d.skipVarint(size)
	if number > uint64(limit) {
		d.fail(fmt.Errorf("it has %d where at most %d is allowed", number, limit))
		return 0
	}
	return int(number)
}

func (d *decoder) index() int {
	index, size := binary.Varint(d.data)
	d.skipVarint(size)
	return int(index)
}

// skipVarint takes a size as the package binary reports it.
func (d *decoder) skipVarint(size int) {
	switch {
	case size == 0:
		d.fail(errCutShort)
	case size < 0:
		d.fail(errors.New("a number has more than 64 bits"))
	default:
		d.data = d.data[size:]
	}
}

func (d *decoder) phasor() complex128 {
	return complex(d.figure(), d.figure())
}

func (d *decoder) figure() float64 {
	const size = 8
	place := d.number(len(d.figures))
	if place != newFigure {
		return d.figures[place-1]
	}
	if len(d.data) < size {
		d.fail(errCutShort)
		return 0
	}
	figure := math.Float64frombits(binary.BigEndian.Uint64(d.data))
	d.data = d.data[size:]
	if !inRange(complex(figure, 0)) {
		d.fail(fmt.Errorf("the figure %v is out of range", figure))
	}
	d.figures = append(d.figures, figure)
	return figure
}
