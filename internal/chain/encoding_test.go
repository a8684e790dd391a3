package chain_test

import (
	"bytes"
	"encoding/hex"
	"math"
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

func TestProfilesArePackedAsBigEndianInt32(t *testing.T) {
	watts := []int64{1000, -1, math.MinInt32}
	const want = "000003e8" + "ffffffff" + "80000000"

	packed := chain.Pack(watts)
	if hex.EncodeToString(packed) != want {
		t.Errorf("%v is packed as %x, want %s", watts, packed, want)
	}
	if !slices.Equal(chain.Unpack(packed), watts) {
		t.Errorf("%x is unpacked as %v, want %v", packed, chain.Unpack(packed), watts)
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add([]byte{0xff, 0, 0, 1, 7})
	f.Fuzz(func(t *testing.T, packed []byte) {
		wholeSlots := packed[:len(packed)/4*4]
		again := chain.Pack(chain.Unpack(packed))
		if !bytes.Equal(again, wholeSlots) {
			t.Errorf("%x is packed again as %x, want %x", packed, again, wholeSlots)
		}
	})
}

func TestTariffIsRoundedToTheContractsUnits(t *testing.T) {
	tariff := chain.PackTariff([]float64{0.3, 0.1234567896}, []float64{0.1, -0.05}, []float64{0, 0.002})

	got := chain.PricesAt(tariff, 1)
	want := chain.SlotPrices{Import: 123_456_790, Export: -50_000_000, Quadratic: 2_000_000_000_000}
	if got != want {
		t.Errorf("the second slot's prices are %+v, want %+v", got, want)
	}
}

func TestParseDate(t *testing.T) {
	date, err := chain.ParseDate("2025-01-05")
	if err != nil || date != 20250105 {
		t.Errorf("got %d with the error %v, want 20250105", uint32(date), err)
	}
	for _, text := range []string{"2025-02-30", "20250105", ""} {
		if _, err := chain.ParseDate(text); err == nil {
			t.Errorf("%q passes for a date", text)
		}
	}
}

func FuzzParseDate(f *testing.F) {
	f.Add("2025-12-31")
	f.Add("0001-01-01")
	f.Fuzz(func(t *testing.T, text string) {
		date, err := chain.ParseDate(text)
		if err == nil && date.String() != text {
			t.Errorf("%q is spelled again as %q", text, date)
		}
	})
}

func TestOneCoinIs1e18Wei(t *testing.T) {
	got := chain.Wei(chain.MoneyUnits)
	if got.Cmp(big.NewInt(1e18)) != 0 {
		t.Errorf("one coin is %v wei", got)
	}
}

func TestSlotStartFollowsTheClock(t *testing.T) {
	terms := chain.Terms{StartsAt: big.NewInt(100), SlotMillis: 1250}
	want := time.UnixMilli(103_750)
	if !terms.SlotStart(3).Equal(want) {
		t.Errorf("slot 3 starts at %v, want %v", terms.SlotStart(3), want)
	}
}

func TestPromisedCountsEachTransferFromItsFirstSlot(t *testing.T) {
	entry := chain.Entry{Record: chain.Record{
		Baseline: chain.Pack(flat(1000)),
		Transfers: []chain.Transfer{
			{Taken: true, Watts: chain.Pack([]int64{10})},
			{Taken: true, From: 1, Watts: chain.Pack([]int64{10, 20, 30})},
			{Taken: false, From: 2, Watts: chain.Pack([]int64{7, 7, 500})},
		},
	}}

	want := []int64{1010, 1020, 530, 1000}
	if !slices.Equal(entry.Promised(), want) {
		t.Errorf("the baseline after cover is %v, want %v", entry.Promised(), want)
	}
}
