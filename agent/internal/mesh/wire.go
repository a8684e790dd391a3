// Package mesh carries members' messages over libp2p. A member asks each of its
// children for their branch's sum, and they ask theirs.
package mesh

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/ethereum/go-ethereum/rlp"
)

// Protocol names version 1 of the wire format. On a stream, the asker writes one
// Request; the other side writes one byte at once, and later one Answer. Each
// message is RLP, after its length in 4 bytes.
const Protocol = "/gridmoot/gather/1"

// Limits on messages.
const (
	MaxRequestBytes = 256 << 10
	// MaxAnswerBytes is allowed for each member of the branch that answers.
	MaxAnswerBytes = 64 << 10
)

// Kind is what a request asks for.
type Kind uint8

// The kinds.
const (
	Round Kind = iota + 1
	Baseline
	Offer
	Deal
	Reading
	Statement
)

// Topic names one gathering. Step is a round or a slot, and Epoch counts the
// day's challenges.
type Topic struct {
	Day         uint32
	Kind        Kind
	Step, Epoch uint32
}

// Request asks a member for its branch's part. From and Root are member numbers.
type Request struct {
	Topic
	From, Root uint32
	Millis     uint32 // within which to answer
	// Path leads from the branch's answer in the last round, whose hash was
	// Proved, to the root on the chain.
	Proved  [32]byte
	Path    []Node
	Payload []byte
}

// Answer is a branch's sum, and its signed documents.
type Answer struct {
	Node
	Items [][]byte
}

// Faults of a peer.
var (
	ErrOversized = errors.New("oversized message")
	ErrMalformed = errors.New("malformed message")
	ErrStranger  = errors.New("unknown peer")
	ErrTooFast   = errors.New("too many messages")
)

// Write sends one message.
func Write(w io.Writer, message any) error {
	body, err := rlp.EncodeToBytes(message)
	if err == nil {
		_, err = w.Write(append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), body...))
	}
	return err
}

// Read takes one message of at most limit bytes, and tells its size.
func Read(r io.Reader, limit int, message any) (int, error) {
	var size uint32
	if err := binary.Read(r, binary.BigEndian, &size); err != nil {
		return 0, err
	}
	if int64(size) > int64(limit) {
		return 0, fmt.Errorf("%w: %d bytes, where %d are allowed", ErrOversized, size, limit)
	}
	var body bytes.Buffer
	if _, err := io.CopyN(&body, r, int64(size)); err != nil {
		return 0, err
	}
	if err := rlp.DecodeBytes(body.Bytes(), message); err != nil {
		return 0, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return int(size), nil
}
