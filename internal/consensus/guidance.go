package consensus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

const guidanceVersion = 1

type guidanceHead struct {
	Version      uint8
	Protocol     Protocol
	Slots        uint16
	Shuffle      int64
	Hours, Local float64
}

// Encode packs all of the terms but the number of members, for the chain.
func (t *Terms) Encode() ([]byte, error) {
	data, err := binary.Append(nil, binary.BigEndian, guidanceHead{guidanceVersion, t.Protocol, uint16(t.Slots()), t.Shuffle, t.Hours, t.Local})
	if err != nil {
		return nil, err
	}
	return binary.Append(data, binary.BigEndian, slices.Concat(t.Import, t.Export, t.Quadratic))
}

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
		Protocol: head.Protocol, Members: members, Hours: head.Hours, Local: head.Local, Shuffle: head.Shuffle,
		Import: prices[:n], Export: prices[n : 2*n], Quadratic: prices[2*n:],
	}
	sound := n > 0 && binary.Read(reader, binary.BigEndian, prices) == nil && reader.Len() == 0 && t.Protocol.String() != ""
	sound = sound && t.Hours > 0 && t.Hours <= 1 && t.Local >= 0 && t.Local < 1e12
	for slot := range n {
		sound = sound && t.Export[slot] <= t.Import[slot] && t.Quadratic[slot] >= 0 && math.Abs(t.Import[slot]-t.Export[slot])+t.Quadratic[slot] < 1e12
	}
	if !sound {
		return nil, errors.New("the day's guidance is malformed")
	}
	return t, nil
}

// HorizonSlots is the length of the horizon in encoded terms, or 0.
func HorizonSlots(data []byte) int {
	var head guidanceHead
	if _, err := binary.Decode(data, binary.BigEndian, &head); err != nil {
		return 0
	}
	return int(head.Slots)
}
