// Package random gives named random streams, so that what is drawn for one purpose never depends on what else was
// drawn, or in which order. For a new purpose, call [New] with a label that nothing else uses.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// New is the stream that a seed and a list of labels name. The labels count as they print, so the number 3 and the
// text "3" name the same stream.
func New(seed int64, labels ...any) *rand.Rand {
	name := fmt.Sprint(seed, " ") + fmt.Sprintln(labels...)
	hash := sha256.Sum256([]byte(name))

	// The generator's state is two words, which are the hash's first 16 bytes.
	first := binary.LittleEndian.Uint64(hash[:8])
	second := binary.LittleEndian.Uint64(hash[8:16])
	return rand.New(rand.NewPCG(first, second))
}
