package tracking

import (
	"encoding/hex"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// sumOffers adds offers as the tree does.
func sumOffers(offers []Offer) Offer {
	var total consensus.Report
	for _, o := range offers {
		total.Add(o.Report())
	}
	return OfferFrom(total)
}

func sharesW(offers []Offer) []int64 {
	total := sumOffers(offers)
	var shares []int64
	for _, o := range offers {
		shares = append(shares, CoverShareW(o, total))
	}
	return shares
}

func TestCoverShares(t *testing.T) {
	cases := []struct {
		name   string
		offers []Offer
		wantW  []int64
	}{
		{
			name:   "with no error, nothing moves",
			offers: []Offer{{RoomUpW: 500}, {RoomDownW: 500}},
			wantW:  []int64{0, 0},
		},
		{
			name:   "an error is shared out in proportion to room",
			offers: []Offer{{OverW: 1000}, {RoomDownW: 3000}, {RoomDownW: 1000, RoomUpW: 9000}},
			wantW:  []int64{1000, -750, -250},
		},
		{
			name:   "what is beyond all room stays with the member that erred",
			offers: []Offer{{OverW: 1000}, {RoomDownW: 600}, {RoomDownW: 200}},
			wantW:  []int64{800, -600, -200},
		},
		{
			name:   "opposite errors cancel with no room",
			offers: []Offer{{OverW: 1000}, {UnderW: 400}},
			wantW:  []int64{400, -400},
		},
		{
			name:   "drawing too little takes room upward",
			offers: []Offer{{UnderW: 900}, {RoomUpW: 1800}, {RoomDownW: 1800}},
			wantW:  []int64{-900, 900, 0},
		},
		{
			// The next slot's 1200 W, spread over both slots, leave 600 W in each.
			name:   "an error that lasts is covered only in part",
			offers: []Offer{{OverW: 1000, ExpectedErrorW: []int64{1000, 1200}}, {RoomDownW: 2000}},
			wantW:  []int64{400, -400},
		},
		{
			name:   "an error that turns round is covered in full",
			offers: []Offer{{OverW: 1000, ExpectedErrorW: []int64{1000, -1200}}, {RoomDownW: 2000}},
			wantW:  []int64{1000, -1000},
		},
	}
	for _, c := range cases {
		got := sharesW(c.offers)
		if !slices.Equal(got, c.wantW) {
			t.Errorf("%s: got the shares %v, want %v", c.name, got, c.wantW)
		}
	}
}

func drawOffer(t *rapid.T) Offer {
	errorW := rapid.Int64Range(-20_000, 20_000).Draw(t, "error")
	return Offer{
		RoomUpW:        rapid.Int64Range(0, 10_000).Draw(t, "room up"),
		RoomDownW:      rapid.Int64Range(0, 10_000).Draw(t, "room down"),
		OverW:          max(0, errorW),
		UnderW:         max(0, -errorW),
		ExpectedErrorW: rapid.SliceOfN(rapid.Int64Range(-20_000, 20_000), 0, 4).Draw(t, "expected errors"),
	}
}

func TestCoverKeepsTheCommunitysBaseline(t *testing.T) {
	communities := rapid.SliceOfN(rapid.Custom(drawOffer), 1, 12)
	for seed := range 500 {
		offers := communities.Example(seed)
		total := sumOffers(offers)
		if CoverShareW(total, total) != 0 {
			t.Fatalf("the whole community takes %d W for the offers %+v", CoverShareW(total, total), offers)
		}

		var sumW int64
		for _, shareW := range sharesW(offers) {
			sumW += shareW
		}
		// Each share is rounded by at most half a watt.
		if 2*max(sumW, -sumW) > int64(len(offers)) {
			t.Fatalf("the shares add up to %d W for the offers %+v", sumW, offers)
		}
	}
}

func TestOfferKeepsItsBytes(t *testing.T) {
	sent := Offer{RoomUpW: 1, RoomDownW: 2, OverW: 3, UnderW: 4, ExpectedErrorW: []int64{5, -6}, FlexibilityW: 7}
	released := "020000000e000000" + "02040608" + "0a0b" + strings.Repeat("00", 94)
	written := hex.EncodeToString(sent.Report().Encode())
	if written != released {
		t.Errorf("the offer's bytes are %s, want %s", written, released)
	}

	read := OfferFrom(testkit.Must(consensus.DecodeReport(testkit.Must(hex.DecodeString(released)), OfferWidth)))
	padded := sent
	padded.ExpectedErrorW = append([]int64{5, -6}, make([]int64, 94)...)
	if !reflect.DeepEqual(read, padded) {
		t.Errorf("the offer is read as %+v, want %+v", read, padded)
	}
}
