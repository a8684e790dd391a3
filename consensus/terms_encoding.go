package consensus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

// The operator posts a day's terms on the chain, where they are called its
// guidance. All numbers are big-endian:
//
//	termsHeader
//	the network                  only in version 3, which is version 2 with a network
//	Firm                         a byte, from version 2 on
//	Import, Export, Quadratic    a float64 for each slot
//	for each request:
//	    requestHeader
//	    its name
//	    Floor, Ceiling           a float64 for each of its slots
//	a peakRecord for each peak charge, from version 2 on

// versionWithNetwork stands in the header for version 2, so that a release with no networks refuses the terms.
const versionWithNetwork = 3

var (
	errTermsVersion   = errors.New("the day's guidance is of a version that this release cannot read")
	errMalformedTerms = errors.New("the day's guidance is malformed")
	errPeakCharge     = errors.New("guidance of version 1 cannot hold a peak charge")
	errNetwork        = errors.New("guidance of version 1 cannot hold a network")
)

type termsHeader struct {
	Version  uint8
	Protocol Protocol
	Slots    uint16
	Requests uint16
	Shuffle  int64
	Hours    float64
	Local    float64
	Fine     float64
}

type requestHeader struct {
	First     uint16
	Slots     uint16
	Relative  uint8
	NameBytes uint8
}

type peakRecord struct {
	First, End    uint16
	PerKW, PaidKW float64
}

// Encode packs the terms for the chain. It leaves out the number of members,
// which is known only when the day is opened.
func (t *Terms) Encode() ([]byte, error) {
	if len(t.Peaks) > 0 && t.Version < 2 {
		return nil, errPeakCharge
	}
	if t.Network != nil && t.Version < 2 {
		return nil, errNetwork
	}
	header := termsHeader{
		Version:  uint8(max(1, t.Version)),
		Protocol: t.Protocol,
		Slots:    uint16(t.Slots()),
		Requests: uint16(len(t.Requests)),
		Shuffle:  t.Shuffle,
		Hours:    t.Hours,
		Local:    t.Local,
		Fine:     t.Fine,
	}
	var encodedNetwork []byte
	if t.Network != nil {
		header.Version = versionWithNetwork
		encodedNetwork = t.Network.reduced().AppendBinary(nil)
	}
	parts := []any{header, encodedNetwork}
	if t.Version >= 2 {
		parts = append(parts, t.Firm)
	}
	parts = append(parts, t.Import, t.Export, t.Quadratic)
	for _, request := range t.Requests {
		header := requestHeader{
			First:     uint16(request.First),
			Slots:     uint16(len(request.Floor)),
			Relative:  flagByte(request.Relative),
			NameBytes: uint8(len(request.Name)),
		}
		parts = append(parts, header, []byte(request.Name), request.Floor, request.Ceiling)
	}
	for _, peak := range t.Peaks {
		record := peakRecord{First: uint16(peak.First), End: uint16(peak.End), PerKW: peak.PerKW, PaidKW: peak.PaidKW}
		parts = append(parts, record)
	}

	var data bytes.Buffer
	for _, part := range parts {
		if err := binary.Write(&data, binary.BigEndian, part); err != nil {
			return nil, err
		}
	}
	return data.Bytes(), nil
}

// DecodeTerms undoes [Terms.Encode], and refuses terms that their version cannot plan.
func DecodeTerms(data []byte, members int) (*Terms, error) {
	reader := bytes.NewReader(data)
	var header termsHeader
	if !read(reader, &header) || header.Version < 1 || header.Version > versionWithNetwork {
		return nil, errTermsVersion
	}

	terms := &Terms{
		Protocol:  header.Protocol,
		Members:   members,
		Hours:     header.Hours,
		Import:    make([]float64, header.Slots),
		Export:    make([]float64, header.Slots),
		Quadratic: make([]float64, header.Slots),
		Local:     header.Local,
		Shuffle:   header.Shuffle,
		Fine:      header.Fine,
	}
	if header.Version == versionWithNetwork {
		area, rest, err := network.DecodeArea(data[len(data)-reader.Len():], terms.Slots())
		if err != nil {
			return nil, errMalformedTerms
		}
		terms.Network = networkOf(func() *network.Area { return area })
		reader.Reset(rest)
	}
	if header.Version >= 2 {
		terms.Version = 2
		if !readFlag(reader, &terms.Firm) {
			return nil, errMalformedTerms
		}
	}
	if !read(reader, terms.Import, terms.Export, terms.Quadratic) {
		return nil, errMalformedTerms
	}
	for range header.Requests {
		request, ok := decodeRequest(reader, terms.Slots())
		if !ok {
			return nil, errMalformedTerms
		}
		terms.Requests = append(terms.Requests, request)
	}
	for terms.Version >= 2 && reader.Len() > 0 {
		var record peakRecord
		if !read(reader, &record) {
			return nil, errMalformedTerms
		}
		peak := PeakCharge{First: int(record.First), End: int(record.End), PerKW: record.PerKW, PaidKW: record.PaidKW}
		terms.Peaks = append(terms.Peaks, peak)
	}

	if reader.Len() > 0 || !terms.valid() {
		return nil, errMalformedTerms
	}
	return terms, nil
}

// HorizonSlots is the length of the horizon in encoded terms, or 0 if they are cut short.
func HorizonSlots(data []byte) int {
	var header termsHeader
	if !read(bytes.NewReader(data), &header) {
		return 0
	}
	return int(header.Slots)
}

// HasNetwork tells whether encoded terms hold a network.
func HasNetwork(data []byte) bool {
	return len(data) > 0 && data[0] == versionWithNetwork
}

func decodeRequest(reader io.Reader, horizonSlots int) (Request, bool) {
	var header requestHeader
	if !read(reader, &header) || header.Relative > 1 {
		return Request{}, false
	}
	if int(header.First)+int(header.Slots) > horizonSlots {
		return Request{}, false
	}

	name := make([]byte, header.NameBytes)
	request := Request{
		First:    int(header.First),
		Relative: header.Relative == 1,
		Floor:    make([]float64, header.Slots),
		Ceiling:  make([]float64, header.Slots),
	}
	if !read(reader, name, request.Floor, request.Ceiling) {
		return Request{}, false
	}
	request.Name = string(name)
	return request, request.valid()
}

// read fills each target in turn, and tells whether the data held them all.
func read(reader io.Reader, targets ...any) bool {
	for _, target := range targets {
		if err := binary.Read(reader, binary.BigEndian, target); err != nil {
			return false
		}
	}
	return true
}

func readFlag(reader io.ByteReader, flag *bool) bool {
	value, err := reader.ReadByte()
	*flag = value == 1
	return err == nil && value <= 1
}
