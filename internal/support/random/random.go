// Package random gives named random streams, so that what is drawn for one
// purpose never depends on what else was drawn, or in which order.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// New is the stream that a seed and a list of labels name.
func New(seed int64, labels ...any) *rand.Rand {
	sum := sha256.Sum256(fmt.Appendln([]byte(fmt.Sprint(seed, " ")), labels...))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:])))
}
