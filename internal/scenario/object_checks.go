package scenario

import "math"

// These checks hold keys against each other. A field's range covers one key alone.

// checkAtMost fails if one value is above another. The names are keys, or words for a message.
func (o object) checkAtMost(lowName string, low float64, highName string, high float64) {
	if low > high {
		o.failKey(lowName, "%s (%g) is above %s (%g)", lowName, low, highName, high)
	}
}

// checkKeysAtMost holds those of the keys that are given against one upper limit.
func (o object) checkKeysAtMost(highName string, high float64, keys ...string) {
	for _, key := range keys {
		o.checkAtMost(key, o.numberOr(key, math.Inf(-1)), highName, high)
	}
}

// refuse fails if any of the keys is given. why completes a sentence that begins with the key.
func (o object) refuse(why string, keys ...string) {
	for _, key := range keys {
		if o.has(key) {
			o.failKey(key, "%s %s", key, why)
		}
	}
}
