package consensus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strings"
	"unicode"
)

const guidanceVersion = 1

type guidanceHead struct {
	Version            uint8
	Protocol           Protocol
	Slots, Requests    uint16
	Shuffle            int64
	Hours, Local, Fine float64
}

type requestHead struct {
	First, Slots uint16
	Relative     bool
	NameBytes    uint8
}

// Encode packs all of the terms but the number of members, for the chain.
func (t *Terms) Encode() ([]byte, error) {
	parts := []any{
		guidanceHead{guidanceVersion, t.Protocol, uint16(t.Slots()), uint16(len(t.Requests)), t.Shuffle, t.Hours, t.Local, t.Fine},
		t.Import, t.Export, t.Quadratic,
	}
	for _, r := range t.Requests {
		parts = append(parts, requestHead{uint16(r.First), uint16(len(r.Floor)), r.Relative, uint8(len(r.Name))}, []byte(r.Name), r.Floor, r.Ceiling)
	}
	var data bytes.Buffer
	for _, part := range parts {
		if err := binary.Write(&data, binary.BigEndian, part); err != nil {
			return nil, err
		}
	}
	return data.Bytes(), nil
}

const largest = 1e12 // of any price or limit

// DecodeTerms undoes Encode, and refuses terms that are not a convex problem.
func DecodeTerms(data []byte, members int) (*Terms, error) {
	var head guidanceHead
	reader := bytes.NewReader(data)
	if binary.Read(reader, binary.BigEndian, &head) != nil || head.Version != guidanceVersion {
		return nil, errors.New("the day's guidance is of a version that this release cannot read")
	}
	n := int(head.Slots)
	prices := make([]float64, 3*n)
	t := &Terms{
		Protocol: head.Protocol, Members: members, Hours: head.Hours, Local: head.Local, Shuffle: head.Shuffle, Fine: head.Fine,
		Import: prices[:n], Export: prices[n : 2*n], Quadratic: prices[2*n:],
	}
	sound := n > 0 && binary.Read(reader, binary.BigEndian, prices) == nil && t.Protocol.String() != ""
	sound = sound && t.Hours > 0 && t.Hours <= 1 && t.Local >= 0 && t.Local < largest && t.Fine < largest && (t.Fine > 0 || t.Fine == 0 && head.Requests == 0)
	for slot := range n {
		sound = sound && t.Export[slot] <= t.Import[slot] && t.Quadratic[slot] >= 0 && math.Abs(t.Import[slot]-t.Export[slot])+t.Quadratic[slot] < largest
	}
	for sound && len(t.Requests) < int(head.Requests) {
		var r Request
		r, sound = decodeRequest(reader, n)
		t.Requests = append(t.Requests, r)
	}
	if !sound || reader.Len() > 0 {
		return nil, errors.New("the day's guidance is malformed")
	}
	return t.Prepare(), nil
}

func decodeRequest(reader io.Reader, slots int) (r Request, sound bool) {
	var head requestHead
	if binary.Read(reader, binary.BigEndian, &head) != nil || int(head.First)+int(head.Slots) > slots {
		return r, false
	}
	name, limits := make([]byte, head.NameBytes), make([]float64, 2*int(head.Slots))
	sound = binary.Read(reader, binary.BigEndian, name) == nil && binary.Read(reader, binary.BigEndian, limits) == nil
	r = Request{Name: string(name), First: int(head.First), Relative: head.Relative, Floor: limits[:head.Slots], Ceiling: limits[head.Slots:]}
	for k, floor := range r.Floor {
		ceiling := r.Ceiling[k]
		sound = sound && floor <= ceiling && (math.IsInf(floor, -1) || math.Abs(floor) < largest) && (math.IsInf(ceiling, 1) || math.Abs(ceiling) < largest)
	}
	return r, sound && !strings.ContainsFunc(r.Name, unicode.IsControl)
}

// HorizonSlots is the length of the horizon in encoded terms, or 0.
func HorizonSlots(data []byte) int {
	var head guidanceHead
	if _, err := binary.Decode(data, binary.BigEndian, &head); err != nil {
		return 0
	}
	return int(head.Slots)
}
