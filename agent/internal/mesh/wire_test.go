package mesh

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// These messages were written by the code of the first release. They may change only with the protocol ID.
var (
	releasedRequest = "0000005a" + "f858" + "c8840134fe03010203" + "0405820258" + "a007" + strings.Repeat("00", 31) +
		"e5e4a008" + strings.Repeat("00", 31) + "82090a" + "820b0c"
	releasedAnswer = "0000002b" + "eae4a008" + strings.Repeat("00", 31) + "82090a" + "c4820b0c0d"
)

func fromHex(text string) []byte {
	return testkit.Must(hex.DecodeString(text))
}

// checkBytes checks that a message is written as the given bytes, and read back from them.
func checkBytes[T any](t *testing.T, message T, released []byte) {
	t.Helper()
	var written bytes.Buffer
	testkit.OK(writeMessage(&written, message))
	if !bytes.Equal(written.Bytes(), released) {
		t.Errorf("the %T is written as\n%x, want\n%x", message, written.Bytes(), released)
	}

	var read T
	bodySize := len(released) - 4
	size, err := readMessage(bytes.NewReader(released), bodySize, &read)
	if err != nil || size != bodySize || !reflect.DeepEqual(read, message) {
		t.Errorf("read %+v of %d bytes (error: %v), want %+v of %d", read, size, err, message, bodySize)
	}
}

func TestMessagesKeepTheirBytes(t *testing.T) {
	node := Node{Hash: [32]byte{8}, Sum: []byte{9, 10}}
	request := Request{
		Topic:         sampleTopic,
		From:          4,
		Root:          5,
		TimeoutMillis: 600,
		PathStart:     [32]byte{7},
		Path:          []Node{node},
		Payload:       []byte{11, 12},
	}
	checkBytes(t, request, fromHex(releasedRequest))
	checkBytes(t, Answer{Node: node, Items: [][]byte{{11, 12}, {13}}}, fromHex(releasedAnswer))
}

func TestKindsKeepTheirNumbers(t *testing.T) {
	kinds := []Kind{KindRound, KindBaseline, KindOffer, KindDeal, KindReading, KindStatement}
	if !slices.Equal(kinds, []Kind{1, 2, 3, 4, 5, 6}) {
		t.Errorf("the kinds are numbered %v, want 1 to 6", kinds)
	}
	for kind := range Kind(8) {
		if kind.IsKnown() != slices.Contains(kinds, kind) {
			t.Errorf("kind %d is known: %v", kind, kind.IsKnown())
		}
	}
}

func TestBadMessagesAreNotRead(t *testing.T) {
	const maxBytes = 100
	cases := []struct {
		name       string
		data       string
		want       error
		peersFault bool
	}{
		{"a byte over the limit", "00000065", errOversized, true},
		{"the largest length", "ffffffff", errOversized, true},
		{"not a list", "0000000101", ErrMalformed, true},
		{"an answer for a request", releasedAnswer, ErrMalformed, true},
		// A connection that breaks is nobody's fault.
		{"half a length", "0000", io.ErrUnexpectedEOF, false},
		{"half a body", releasedRequest[:40], io.EOF, false},
	}
	for _, c := range cases {
		_, err := readMessage(bytes.NewReader(fromHex(c.data)), maxBytes, &Request{})
		if !errors.Is(err, c.want) || IsPeersFault(err) != c.peersFault {
			t.Errorf("%s: got the error %v (the peer's fault: %v), want %v", c.name, err, IsPeersFault(err), c.want)
		}
	}
}

// FuzzWire checks that whatever is read as a message is that message's only encoding, and that no path can crash the
// member that follows it.
func FuzzWire(f *testing.F) {
	leaf := sampleLeaf(1, 7)
	var withPath bytes.Buffer
	testkit.OK(writeMessage(&withPath, Request{Path: []Node{leaf}}))
	f.Add(withPath.Bytes())
	f.Add(fromHex(releasedRequest))
	f.Add(fromHex(releasedAnswer))

	f.Fuzz(func(t *testing.T, data []byte) {
		var request Request
		for _, message := range []any{&request, &Answer{}} {
			if _, err := readMessage(bytes.NewReader(data), 4096, message); err != nil {
				continue
			}
			var again bytes.Buffer
			err := writeMessage(&again, message)
			if err != nil || !bytes.HasPrefix(data, again.Bytes()) {
				t.Errorf("%x is read as %x (error: %v)", data, again.Bytes(), err)
			}
		}
		_, _ = FollowPath(leaf, request.Path, 1)
	})
}
