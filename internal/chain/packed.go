package chain

import (
	"encoding/binary"
	"math"
)

// Profiles and tariffs are packed into bytes, as Packed.sol reads them, because arrays of words would cost more gas.
const (
	// wattsBytes is one slot of a profile: a big-endian int32.
	wattsBytes = 4
	// priceBytes is one price of a tariff: a big-endian int64.
	priceBytes = 8
	// tariffSlotBytes is one slot of a tariff: the prices of SlotPrices, in their order.
	tariffSlotBytes = 3 * priceBytes
)

// Pack writes a profile, which is a power for each slot. The powers must fit an int32.
func Pack(watts []int64) []byte {
	packed := make([]byte, 0, wattsBytes*len(watts))
	for _, w := range watts {
		packed = binary.BigEndian.AppendUint32(packed, uint32(int32(w)))
	}
	return packed
}

// Unpack undoes Pack. It ignores the bytes of an incomplete last slot.
func Unpack(packed []byte) []int64 {
	watts := make([]int64, len(packed)/wattsBytes)
	for slot := range watts {
		watts[slot] = UnpackSlot(packed, slot)
	}
	return watts
}

// UnpackSlot reads one slot of a packed profile.
func UnpackSlot(packed []byte, slot int) int64 {
	bits := binary.BigEndian.Uint32(packed[wattsBytes*slot:])
	return int64(int32(bits))
}

// SlotPrices are the grid's prices in one slot of a tariff.
type SlotPrices struct {
	// Import and Export are in PriceUnits.
	Import int64
	Export int64
	// Quadratic, in QuadraticUnits, raises the import price with the community's power.
	Quadratic int64
}

// PackTariff writes the prices of each slot, given in coins, in the contracts' units.
func PackTariff(importPrices, exportPrices, quadratic []float64) []byte {
	var packed []byte
	for slot := range importPrices {
		packed = appendPrice(packed, importPrices[slot]*PriceUnits)
		packed = appendPrice(packed, exportPrices[slot]*PriceUnits)
		packed = appendPrice(packed, quadratic[slot]*QuadraticUnits)
	}
	return packed
}

func appendPrice(packed []byte, units float64) []byte {
	return binary.BigEndian.AppendUint64(packed, uint64(int64(math.Round(units))))
}

// PricesAt reads one slot of a packed tariff.
func PricesAt(tariff []byte, slot int) SlotPrices {
	packed := tariff[tariffSlotBytes*slot:]
	return SlotPrices{
		Import:    int64(binary.BigEndian.Uint64(packed)),
		Export:    int64(binary.BigEndian.Uint64(packed[priceBytes:])),
		Quadratic: int64(binary.BigEndian.Uint64(packed[2*priceBytes:])),
	}
}

// PackPrices writes a price per kWh for each slot, given in coins, in PriceUnits.
func PackPrices(perKWh []float64) []byte {
	// This is above the limit of any community, and still fits an int64.
	const largestUnits = 1e18

	var packed []byte
	for _, price := range perKWh {
		packed = appendPrice(packed, min(max(price*PriceUnits, -largestUnits), largestUnits))
	}
	return packed
}

// PriceAt reads one slot of what PackPrices has written.
func PriceAt(prices []byte, slot int) int64 {
	return int64(binary.BigEndian.Uint64(prices[priceBytes*slot:]))
}
