package mesh

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/p2p/net/swarm"
	"golang.org/x/time/rate"
)

// ErrSilent means that a peer did not take a request.
var ErrSilent = errors.New("the peer is silent")

const (
	requestsPerSecond, requestBurst = 300, 600
	readTimeout                     = 30 * time.Second
	probeTimeout                    = 5 * time.Second
)

// contact is what a host remembers about a peer.
type contact struct {
	allowance       *rate.Limiter
	silent, probing atomic.Bool
}

func (h *Host) contact(id peer.ID) *contact {
	h.lock.Lock()
	defer h.lock.Unlock()
	if h.contacts[id] == nil {
		h.contacts[id] = &contact{allowance: rate.NewLimiter(requestsPerSecond, requestBurst)}
	}
	return h.contacts[id]
}

// forgive clears libp2p's own back-off, which can outlast a day's planning.
func (h *Host) forgive(id peer.ID) {
	if s, ok := h.host.Network().(*swarm.Swarm); ok {
		s.Backoff().Clear(id)
	}
}

func (h *Host) connect(ctx context.Context, info peer.AddrInfo) error {
	if h.host.Network().Connectedness(info.ID) == network.Connected {
		return nil
	}
	h.forgive(info.ID)
	h.host.Peerstore().ClearAddrs(info.ID)
	return h.host.Connect(ctx, info)
}

// Reaches tells whether a connection to an endpoint can be made.
func (h *Host) Reaches(ctx context.Context, endpoint string) bool {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	info, err := parseEndpoint(endpoint)
	if err != nil || h.connect(ctx, info) != nil {
		return false
	}
	h.contact(info.ID).silent.Store(false)
	return true
}

// Ask sends a request and waits for the answer until ctx ends. A peer that does
// not take the request in a third of that time is silent, so that there is time
// to go around it, and it is passed over until it can be reached again.
func (h *Host) Ask(ctx context.Context, endpoint string, request Request, members int) (answer Answer, err error) {
	info, err := parseEndpoint(endpoint)
	if err != nil {
		return answer, err
	}
	c := h.contact(info.ID)
	if c.silent.Load() {
		if c.probing.CompareAndSwap(false, true) {
			go func() {
				defer c.probing.Store(false)
				h.Reaches(context.WithoutCancel(ctx), endpoint)
			}()
		}
		return answer, ErrSilent
	}
	deadline, _ := ctx.Deadline()
	stream, err := h.open(ctx, info, request, time.Now().Add(time.Until(deadline)/3))
	if err != nil {
		if ctx.Err() == nil {
			c.silent.Store(true)
			_ = h.host.Network().ClosePeer(info.ID) // a dead connection would pass for a live one
		}
		return answer, errors.Join(ErrSilent, err)
	}
	defer func() { _ = stream.Close() }()
	defer context.AfterFunc(ctx, func() { _ = stream.Reset() })()
	size, err := Read(stream, members*MaxAnswerBytes, &answer)
	h.Received.Add(int64(size))
	return answer, err
}

func (h *Host) open(ctx context.Context, info peer.AddrInfo, request Request, by time.Time) (network.Stream, error) {
	ctx, cancel := context.WithDeadline(ctx, by)
	defer cancel()
	if err := h.connect(ctx, info); err != nil {
		return nil, err
	}
	stream, err := h.host.NewStream(ctx, info.ID, Protocol)
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, func() { _ = stream.Reset() })()
	if err = Write(stream, request); err == nil {
		_, err = io.ReadFull(stream, make([]byte, 1))
	}
	if err != nil {
		return nil, errors.Join(err, stream.Reset())
	}
	return stream, nil
}

// Server answers a host's requests.
type Server struct {
	// Endpoint is what a member has announced, or empty.
	Endpoint func(member uint32) string
	Answer   func(Request) (Answer, error)
	// Refused hears of each request that is turned away for its sender's fault.
	Refused func(peerID string, cause error)
}

// Serve starts answering.
func (h *Host) Serve(s Server) {
	h.host.SetStreamHandler(Protocol, func(stream network.Stream) {
		err := h.serve(s, stream)
		if err == nil {
			_ = stream.Close()
			return
		}
		for _, fault := range []error{ErrOversized, ErrMalformed, ErrStranger, ErrTooFast} {
			if errors.Is(err, fault) {
				s.Refused(stream.Conn().RemotePeer().String(), err)
			}
		}
		if _ = stream.Reset(); errors.Is(err, ErrStranger) {
			_ = stream.Conn().Close()
		}
	})
}

func (h *Host) serve(s Server, stream network.Stream) error {
	var request Request
	id := stream.Conn().RemotePeer()
	_ = stream.SetReadDeadline(time.Now().Add(readTimeout))
	size, err := Read(stream, MaxRequestBytes, &request)
	switch {
	case err != nil:
		return err
	case !strings.HasPrefix(s.Endpoint(request.From), id.String()+" "):
		return ErrStranger
	case !h.contact(id).allowance.Allow():
		return ErrTooFast
	}
	h.Received.Add(int64(size))
	h.contact(id).silent.Store(false)
	if _, err := stream.Write([]byte{1}); err != nil {
		return err
	}
	answer, err := s.Answer(request)
	if err != nil {
		return err
	}
	_ = stream.SetWriteDeadline(time.Now().Add(readTimeout))
	return Write(stream, answer)
}
