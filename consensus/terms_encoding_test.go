package consensus

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestTermsSurviveTheChain(t *testing.T) {
	terms := withRequests()
	terms.Local = 0.02
	terms.Shuffle = -7

	decoded := testkit.Must(DecodeTerms(testkit.Must(terms.Encode()), terms.Members))
	if !reflect.DeepEqual(decoded, terms) {
		t.Errorf("the terms came back as %+v, want %+v", decoded, terms)
	}
}

// ofVersion2 is firm, has a peak charge, and pays more for export than for import in its first slot.
func ofVersion2() *Terms {
	terms := withRequests()
	terms.Version = 2
	terms.Firm = true
	terms.Peaks = []PeakCharge{{First: 0, End: 2, PerKW: 1.5, PaidKW: 3}}
	terms.Export[0] = 1
	return terms
}

func TestVersion2SurvivesTheChain(t *testing.T) {
	terms := ofVersion2()

	decoded := testkit.Must(DecodeTerms(testkit.Must(terms.Encode()), terms.Members))
	if !reflect.DeepEqual(decoded, terms) {
		t.Errorf("the terms came back as %+v, want %+v", decoded, terms)
	}
}

func TestAFlagThatIsNeitherSetNorClearIsRefused(t *testing.T) {
	for flag, toggle := range map[string]func(*Terms){
		"Firm":     func(terms *Terms) { terms.Firm = !terms.Firm },
		"Relative": func(terms *Terms) { terms.Requests[0].Relative = !terms.Requests[0].Relative },
	} {
		terms := ofVersion2()
		data := testkit.Must(terms.Encode())
		toggle(terms)
		for i, toggled := range testkit.Must(terms.Encode()) {
			if toggled != data[i] {
				data[i] = 2
			}
		}

		if _, err := DecodeTerms(data, 3); !errors.Is(err, errMalformedTerms) {
			t.Errorf("%s: got %v, want %v", flag, err, errMalformedTerms)
		}
	}
}

func TestTermsThatCannotBePlannedAreRefused(t *testing.T) {
	cases := map[string]func(*Terms){
		"export above import":        func(terms *Terms) { terms.Export[0] = 1 },
		"a negative quadratic price": func(terms *Terms) { terms.Quadratic[1] = -0.01 },
		"a price that is no number":  func(terms *Terms) { terms.Import[0] = math.NaN() },
		"an unknown protocol":        func(terms *Terms) { terms.Protocol = 3 },
		"a later version":            func(terms *Terms) { terms.Version = LatestVersion + 1 },
		"slots of no length":         func(terms *Terms) { terms.Hours = 0 },
		"requests with no fine":      func(terms *Terms) { terms.Fine = 0 },
		"a floor above its ceiling":  func(terms *Terms) { terms.Requests[1].Floor[0] = 10 },
		"a request past the horizon": func(terms *Terms) { terms.Requests[1].First = 2 },
		"an escape code in a name":   func(terms *Terms) { terms.Requests[0].Name = "\x1b[2J" },
	}
	for fault, spoil := range cases {
		terms := withRequests()
		spoil(terms)
		if _, err := DecodeTerms(testkit.Must(terms.Encode()), terms.Members); err == nil {
			t.Errorf("terms with %s are accepted", fault)
		}
	}
}

func TestPeakChargesThatCannotBePlannedAreRefused(t *testing.T) {
	for fault, peaks := range map[string][]PeakCharge{
		"past the horizon": {{End: 3, PerKW: 1}},
		"that overlap":     {{End: 2, PerKW: 1}, {First: 1, End: 2, PerKW: 1}},
		"with no price":    {{End: 2}},
		"paid below 0":     {{End: 2, PerKW: 1, PaidKW: -1}},
	} {
		terms := ofVersion2()
		terms.Peaks = peaks
		if _, err := DecodeTerms(testkit.Must(terms.Encode()), terms.Members); err == nil {
			t.Errorf("peak charges %s are accepted", fault)
		}
	}
}

func FuzzTerms(f *testing.F) {
	f.Add(testkit.Must(twoSlots(Rounds).Encode()))
	f.Add(testkit.Must(withRequests().Encode()))
	f.Add(testkit.Must(ofVersion2().Encode()))
	f.Add(testkit.Must(twoHomes(0.95).terms.Encode()))
	f.Fuzz(func(t *testing.T, data []byte) {
		terms, err := DecodeTerms(data, 3)
		if err != nil {
			return
		}
		if !bytes.Equal(testkit.Must(terms.Encode()), data) {
			t.Errorf("%x is read as %+v, whose encoding differs", data, terms)
		}
		if HorizonSlots(data) != terms.Slots() {
			t.Errorf("the header has %d slots, and the terms %d", HorizonSlots(data), terms.Slots())
		}
	})
}
