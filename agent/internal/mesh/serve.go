package mesh

import (
	"errors"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/protocol"
)

// transferTimeout bounds the reading of a request, and the writing of an answer, so that a peer that stalls cannot
// hold a stream for ever.
const transferTimeout = 30 * time.Second

var (
	// errStranger means that a request's sender is not the member that the request names.
	errStranger = errors.New("unknown peer")
	// errTooFast means that a member has sent more requests than its rate allows.
	errTooFast = errors.New("too many messages")
)

// Server is what a host needs to answer requests. Its functions are called concurrently, from a goroutine for each
// stream.
type Server struct {
	// Endpoint returns what a member has announced in the registry, or an empty string.
	Endpoint func(member uint32) string
	// CatchUp, if not nil, is called before a sender is taken for a stranger, as it may just have announced itself. It
	// may block for a moment.
	CatchUp func()
	// Answer works out the answer to a request whose sender has been checked. It may block. After an error the asker
	// gets no answer, and an error that wraps ErrMalformed counts as the asker's fault.
	Answer func(Request) (Answer, error)
	// Refused is told of each request that is turned away through its sender's fault.
	Refused func(peerID string, cause error)
}

// Serve makes the host answer requests until it is closed. It does not block.
func (h *Host) Serve(server Server) {
	h.handle(protocolID, server, h.answer)
	h.handle(dialBackID, server, h.answerDialRequest)
}

func (h *Host) handle(id protocol.ID, server Server, answer func(Server, network.Stream) error) {
	h.libp2p.SetStreamHandler(id, func(stream network.Stream) {
		if err := answer(server, stream); err != nil {
			turnAway(server, stream, err)
			return
		}
		_ = stream.Close()
	})
}

// answer reads the one request on a stream, checks its sender, acknowledges it and answers it.
func (h *Host) answer(server Server, stream network.Stream) error {
	var request Request
	_ = stream.SetReadDeadline(time.Now().Add(transferTimeout))
	size, err := readMessage(stream, maxRequestBytes, &request)
	if err != nil {
		return err
	}

	// libp2p has authenticated the peer ID, and the registry ties that ID to a member.
	sender := stream.Conn().RemotePeer()
	if !server.isMember(request.From, sender.String()) {
		return errStranger
	}
	contact := h.contactWith(sender)
	withinRate := contact.requests.Allow()
	if !withinRate {
		return errTooFast
	}

	h.receivedBytes.Add(int64(size))
	contact.silent.Store(false)
	if _, err := stream.Write([]byte{acknowledgement}); err != nil {
		return err
	}

	answer, err := server.Answer(request)
	if err != nil {
		return err
	}
	_ = stream.SetWriteDeadline(time.Now().Add(transferTimeout))
	return writeMessage(stream, answer)
}

func (s Server) isMember(member uint32, peerID string) bool {
	if !IsEndpointOf(s.Endpoint(member), peerID) && s.CatchUp != nil {
		s.CatchUp()
	}
	return IsEndpointOf(s.Endpoint(member), peerID)
}

// turnAway ends a stream with no answer. A stranger also loses its connection.
func turnAway(server Server, stream network.Stream, cause error) {
	if IsPeersFault(cause) {
		server.Refused(stream.Conn().RemotePeer().String(), cause)
	}
	_ = stream.Reset()
	if errors.Is(cause, errStranger) {
		_ = stream.Conn().Close()
	}
}

// IsPeersFault tells whether an error means that a peer broke the protocol, and not just that it was slow or gone.
func IsPeersFault(err error) bool {
	return errors.Is(err, errOversized) ||
		errors.Is(err, ErrMalformed) ||
		errors.Is(err, errStranger) ||
		errors.Is(err, errTooFast)
}
