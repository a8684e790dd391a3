package mesh

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
)

// errSilent means that a peer did not take a request.
var errSilent = errors.New("the peer is silent")

// Ask sends a request to the member at an endpoint, and blocks until the answer comes or ctx ends. ctx must have a
// deadline. branchSize is the number of members that the answer may speak for, which limits its size.
//
// A peer that does not acknowledge the request in time counts as silent. Asking it again fails at once, until it has
// been reached or heard again, so that a member that is down does not hold up every round.
func (h *Host) Ask(ctx context.Context, endpoint string, request Request, branchSize int) (Answer, error) {
	info, err := parseEndpoint(endpoint)
	if err != nil {
		return Answer{}, err
	}
	contact := h.contactWith(info.ID)
	if contact.silent.Load() {
		h.probeInBackground(ctx, contact, endpoint)
		return Answer{}, errSilent
	}

	stream, err := h.deliver(ctx, info, request)
	if err != nil {
		// If the caller has given up, the peer is not to blame.
		if ctx.Err() == nil {
			contact.silent.Store(true)
			// If the connection stayed, a probe would take a dead one for a live one.
			_ = h.libp2p.Network().ClosePeer(info.ID)
		}
		return Answer{}, errors.Join(errSilent, err)
	}
	defer func() { _ = stream.Close() }()
	stopWatching := resetWhenDone(ctx, stream)
	defer stopWatching()

	var answer Answer
	size, err := readMessage(stream, branchSize*maxAnswerBytesPerMember, &answer)
	h.receivedBytes.Add(int64(size))
	return answer, err
}

// deliver opens a stream, writes a request and waits for its acknowledgement.
func (h *Host) deliver(ctx context.Context, info peer.AddrInfo, request Request) (network.Stream, error) {
	ctx, cancel := context.WithTimeout(ctx, timeToAcknowledge(ctx))
	defer cancel()

	if err := h.connect(ctx, info); err != nil {
		return nil, err
	}
	stream, err := h.libp2p.NewStream(ctx, info.ID, protocolID)
	if err != nil {
		return nil, err
	}
	// The watch stops before cancel runs, so a stream that is returned stays open.
	stopWatching := resetWhenDone(ctx, stream)
	defer stopWatching()

	if err := writeMessage(stream, request); err != nil {
		return nil, errors.Join(err, stream.Reset())
	}
	var acknowledged [1]byte
	if _, err := io.ReadFull(stream, acknowledged[:]); err != nil {
		return nil, errors.Join(err, stream.Reset())
	}
	return stream, nil
}

// timeToAcknowledge is a third of the time that ctx has left. The rest lets the asker go around a silent peer, and ask
// that peer's children.
func timeToAcknowledge(ctx context.Context) time.Duration {
	deadline, _ := ctx.Deadline()
	return time.Until(deadline) / 3
}

// resetWhenDone breaks off a stream's reads and writes when ctx ends, unless stop is called first.
func resetWhenDone(ctx context.Context, stream network.Stream) (stop func() bool) {
	return context.AfterFunc(ctx, func() { _ = stream.Reset() })
}
