package consensus

import (
	"bytes"
	"encoding/hex"
	"reflect"
	"slices"
	"testing"
)

// Reports are stored on the chain, so their bytes may never change.
func TestReportKeepsItsEncoding(t *testing.T) {
	report := Report{
		Count: 3, Feasible: 2, Bounded: 1, Bound: -4, Flexibility: 5, Moved: 0, Exports: 6, OwnCost: 7,
		Watts: []int64{100, -1},
	}
	// A signed varint holds 2n for n ≥ 0 and −2n − 1 otherwise, 7 bits to a byte.
	const want = "060402070a000c0e" + "c801" + "01"
	got := hex.EncodeToString(report.Encode())
	if got != want {
		t.Errorf("the report is encoded as %s, want %s", got, want)
	}
}

func TestMalformedReportsAreRefused(t *testing.T) {
	good := Report{Count: 1, Watts: []int64{1, 2}}.Encode()
	if _, err := DecodeReport(good, 2); err != nil {
		t.Fatalf("a good report is refused: %v", err)
	}

	cases := map[string][]byte{
		"is cut short":                good[:len(good)-1],
		"has a byte too many":         append(bytes.Clone(good), 0),
		"has a padded varint":         append([]byte{0x82, 0x00}, good[1:]...),
		"has more plans than members": Report{Count: 1, Feasible: 2, Watts: []int64{1, 2}}.Encode(),
		"has a negative count":        Report{Count: -1, Watts: []int64{1, 2}}.Encode(),
		"could overflow a sum":        Report{Count: 1, Watts: []int64{1 << 62, 2}}.Encode(),
	}
	for fault, data := range cases {
		report, err := DecodeReport(data, 2)
		if err == nil {
			t.Errorf("a report that %s is read as %+v", fault, report)
		}
	}
}

func FuzzReport(f *testing.F) {
	f.Add(Report{Count: 3, Feasible: 3, Flexibility: 5000, Watts: []int64{100, -4000}}.Encode())
	f.Add(surveyed().Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		report, err := DecodeReport(data, 2)
		if err == nil && !bytes.Equal(report.Encode(), data) {
			t.Errorf("%x is read as %+v, whose encoding differs", data, report)
		}
	})
}

func surveyed() Report {
	return Report{
		Count: 2, Watts: []int64{3, 4}, Limits: []int64{-2},
		Buses: []BusReport{{Point: 0, Flexibility: 1, Watts: []int64{1, 1}}, {Point: 5, Watts: []int64{2, 3}}},
	}
}

func TestANetworksPartKeepsItsEncoding(t *testing.T) {
	const want = "0400000000000000" + "0608" + "0203" + "04" + "00020202" + "0a000406"
	got := hex.EncodeToString(surveyed().Encode())
	if got != want {
		t.Errorf("the report is encoded as %s, want %s", got, want)
	}

	disordered := surveyed()
	slices.Reverse(disordered.Buses)
	if _, err := DecodeReport(disordered.Encode(), 2); err == nil {
		t.Error("buses out of order are accepted, which gives a sum two encodings")
	}
}

func TestSurveysAddUpByBusInAnyOrder(t *testing.T) {
	first := surveyed()
	second := Report{
		Count: 2, Watts: []int64{7, 7}, Limits: []int64{5, 6},
		Buses: []BusReport{{Point: 2, Watts: []int64{3, 3}}, {Point: 5, Flexibility: 9, Watts: []int64{4, 4}}},
	}
	want := Report{
		Count: 4, Watts: []int64{10, 11}, Limits: []int64{3, 6},
		Buses: []BusReport{first.Buses[0], second.Buses[0], {Point: 5, Flexibility: 9, Watts: []int64{6, 7}}},
	}

	for _, parts := range [][]Report{{first, second}, {second, first}} {
		var sum Report
		sum.Add(parts[0])
		sum.Add(parts[1])
		if !reflect.DeepEqual(sum, want) {
			t.Errorf("the sum is %+v, want %+v", sum, want)
		}
	}
}
