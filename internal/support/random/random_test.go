package random

import (
	"math/rand/v2"
	"testing"
)

// Every seeded result depends on how a name becomes a stream, so that must never change.
func TestStreamIsSeededByTheHashOfItsName(t *testing.T) {
	// These are the first two little-endian words of: echo "7 load house1 3" | sha256sum
	want := rand.NewPCG(0xa29c4202446baef7, 0x372e5f5ba0eb1c7c).Uint64()

	got := New(7, "load", "house1", 3).Uint64()
	if got != want {
		t.Errorf("the first draw is %#x, want %#x", got, want)
	}
}

func TestOtherNamesGiveOtherStreams(t *testing.T) {
	reference := New(1, "load", "house1").Uint64()
	others := map[string]*rand.Rand{
		"another seed":      New(2, "load", "house1"),
		"another label":     New(1, "load", "house2"),
		"swapped labels":    New(1, "house1", "load"),
		"labels run as one": New(1, "loadhouse1"),
	}
	for name, stream := range others {
		if stream.Uint64() == reference {
			t.Errorf("%s gives the same first draw", name)
		}
	}
}
