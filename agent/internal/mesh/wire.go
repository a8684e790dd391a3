package mesh

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/ethereum/go-ethereum/rlp"
)

// protocolID names version 1 of the wire format.
//
// Each stream carries one exchange. The asker writes a Request. The other side writes an acknowledgement at once, and
// an Answer when it has one. A message is its length as a big-endian uint32, followed by its RLP.
const protocolID = "/gridmoot/gather/1"

// acknowledgement is the byte that says that a request was taken. It lets the asker tell a peer that is at work from
// one that is gone.
const acknowledgement = 1

// These limits bound the memory that a peer can make a host spend on one message.
const (
	maxRequestBytes = 256 << 10
	// maxAnswerBytesPerMember grows the limit with the branch, because an answer can hold a document of each member.
	maxAnswerBytesPerMember = 64 << 10
)

var (
	// errOversized means that a peer's message is longer than is allowed.
	errOversized = errors.New("oversized message")
	// ErrMalformed means that a peer's message cannot be decoded, or says what no honest member would.
	ErrMalformed = errors.New("malformed message")
)

// writeMessage sends one message.
func writeMessage(w io.Writer, message any) error {
	body, err := rlp.EncodeToBytes(message)
	if err != nil {
		return err
	}

	length := binary.BigEndian.AppendUint32(nil, uint32(len(body)))
	_, err = w.Write(append(length, body...))
	return err
}

// readMessage decodes one message of at most maxBytes, and returns its size.
func readMessage(r io.Reader, maxBytes int, message any) (int, error) {
	var size uint32
	if err := binary.Read(r, binary.BigEndian, &size); err != nil {
		return 0, err
	}
	if int64(size) > int64(maxBytes) {
		return 0, fmt.Errorf("%w: %d bytes, where %d are allowed", errOversized, size, maxBytes)
	}

	// The buffer grows as bytes arrive, so a peer that only claims a length takes up no memory.
	var body bytes.Buffer
	if _, err := io.CopyN(&body, r, int64(size)); err != nil {
		return 0, err
	}
	if err := rlp.DecodeBytes(body.Bytes(), message); err != nil {
		return 0, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return int(size), nil
}
