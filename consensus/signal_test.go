package consensus

import (
	"encoding/hex"
	"testing"
)

// Signals are stored on the chain, so their bytes may never change.
func TestSignalKeepsItsEncoding(t *testing.T) {
	signal := Signal{Stage: Search, Step: 258, Keep: true, Price: []float32{1, -0.5}}
	const want = "04" + "01" + "00" + "00000102" + "3f800000" + "bf000000"
	got := hex.EncodeToString(signal.Encode())
	if got != want {
		t.Errorf("the signal is encoded as %s, want %s", got, want)
	}
}

func TestWhoseTurn(t *testing.T) {
	turn := Signal{Stage: Turn, Step: 300}.Encode()
	cases := []struct {
		name   string
		signal []byte
		want   int
	}{
		{name: "a turn", signal: turn, want: 300},
		{name: "a turn that is cut short", signal: turn[:len(turn)-1], want: -1},
		{name: "another stage", signal: Signal{Stage: Fix, Step: 2}.Encode(), want: -1},
		{name: "no signal", signal: nil, want: -1},
	}
	for _, c := range cases {
		got := WhoseTurn(c.signal)
		if got != c.want {
			t.Errorf("%s gives the turn to %d, want %d", c.name, got, c.want)
		}
	}
}
