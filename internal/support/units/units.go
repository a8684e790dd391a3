// Package units converts power. Devices and plans work in kW. Whatever is summed between
// members, signed or billed is in whole watts.
package units

import "math"

// WattsPerKW is for conversions that round in their own way, or not at all.
const WattsPerKW = 1000

// Watts rounds a power to the nearest whole watt, and a half away from 0.
func Watts(kW float64) int64 {
	return int64(math.Round(WattsPerKW * kW))
}

// KW is a power of whole watts in kW.
func KW(watts int64) float64 {
	return float64(watts) / WattsPerKW
}
