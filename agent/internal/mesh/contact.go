package mesh

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/p2p/net/swarm"
	"golang.org/x/time/rate"
)

// A peer may send requests at this rate, and in bursts of two seconds' worth. The limit keeps one member from
// flooding another.
const (
	requestsPerSecond = 300
	requestBurst      = 2 * requestsPerSecond
)

// probeTimeout bounds one attempt to find out whether a peer can be reached.
const probeTimeout = 5 * time.Second

// contact is what a host remembers about a peer. Each field is safe for concurrent use.
type contact struct {
	// requests limits the rate at which the peer's requests are taken.
	requests *rate.Limiter
	// silent is set when the peer fails to take a request. It is cleared when the peer is reached or heard again.
	silent atomic.Bool
	// probing is set while a goroutine tries to reach the silent peer, so that only one does.
	probing atomic.Bool
}

// contactWith finds or makes the contact for a peer.
func (h *Host) contactWith(id peer.ID) *contact {
	h.contactsMutex.Lock()
	defer h.contactsMutex.Unlock()

	if h.contacts[id] == nil {
		h.contacts[id] = &contact{requests: rate.NewLimiter(requestsPerSecond, requestBurst)}
	}
	return h.contacts[id]
}

// Reaches tells whether the host has, or can make, a connection to an endpoint. It blocks for at most probeTimeout.
// A peer that is reached no longer counts as silent.
func (h *Host) Reaches(ctx context.Context, endpoint string) bool {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()

	info, err := parseEndpoint(endpoint)
	if err != nil {
		return false
	}
	if err := h.connect(ctx, info); err != nil {
		return false
	}
	h.contactWith(info.ID).silent.Store(false)
	return true
}

// probeInBackground tries to reach a silent peer, unless a probe is under way. The probe outlives ctx, which belongs to
// a request that does not wait for it.
func (h *Host) probeInBackground(ctx context.Context, c *contact, endpoint string) {
	isFirst := c.probing.CompareAndSwap(false, true)
	if !isFirst {
		return
	}
	go func() {
		defer c.probing.Store(false)
		h.Reaches(context.WithoutCancel(ctx), endpoint)
	}()
}

func (h *Host) isConnected(id peer.ID) bool {
	return h.libp2p.Network().Connectedness(id) == network.Connected
}

// connect dials a peer, unless there is a connection.
func (h *Host) connect(ctx context.Context, info peer.AddrInfo) error {
	if h.isConnected(info.ID) {
		return nil
	}

	h.clearBackoff(info.ID)
	// The peer may have moved, so only the addresses that it announces at present are tried.
	h.libp2p.Peerstore().ClearAddrs(info.ID)
	return h.libp2p.Connect(ctx, info)
}

// clearBackoff lets libp2p dial a peer again at once. Its own pause after a failed dial can outlast a day's planning.
func (h *Host) clearBackoff(id peer.ID) {
	if dialer, ok := h.libp2p.Network().(*swarm.Swarm); ok {
		dialer.Backoff().Clear(id)
	}
}
