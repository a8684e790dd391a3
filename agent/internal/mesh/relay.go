package mesh

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/p2p/protocol/circuitv2/client"
	"github.com/libp2p/go-libp2p/p2p/protocol/circuitv2/relay"
	"github.com/multiformats/go-multiaddr"
)

// A relay passes connections on to a host that cannot be dialled. The host must hold a reservation there, and each
// connection that is passed on is called a circuit. libp2p's limits are meant for a relay that is open to all. Only
// members can use this one, so its limits are higher.
const (
	maxReservations    = 4096
	maxCircuitsPerPeer = 256
)

// reservationCheckInterval is how soon a host notices that it has lost a relay, and how often it tries again.
const reservationCheckInterval = 2 * time.Second

// RunRelays serves as a relay if the host is one, and keeps a reservation at each of the host's own relays. It blocks
// until ctx ends, and fails only if it cannot start to serve.
func (h *Host) RunRelays(ctx context.Context, isMember func(peerID string) bool, log *slog.Logger) error {
	if h.network.ServeRelay {
		service, err := relay.New(h.libp2p, relay.WithResources(relayResources()), relay.WithACL(membersOnly(isMember)))
		if err != nil {
			return err
		}
		defer func() { _ = service.Close() }()
	}

	if len(h.relays) > 0 {
		h.keepReservations(ctx, log)
	}
	<-ctx.Done()
	return nil
}

func relayResources() relay.Resources {
	resources := relay.DefaultResources()
	resources.Limit = nil // A circuit may last any time and carry any amount.
	resources.MaxCircuits = maxCircuitsPerPeer
	resources.MaxReservations = maxReservations
	resources.MaxReservationsPerIP = maxReservations
	resources.MaxReservationsPerASN = maxReservations
	return resources
}

// membersOnly is a relay.ACLFilter that keeps strangers from using a relay.
type membersOnly func(peerID string) bool

func (isMember membersOnly) AllowReserve(id peer.ID, _ multiaddr.Multiaddr) bool {
	return isMember(id.String())
}

func (isMember membersOnly) AllowConnect(from peer.ID, _ multiaddr.Multiaddr, _ peer.ID) bool {
	return isMember(from.String())
}

// reservation is a host's place at one relay.
type reservation struct {
	relay peer.AddrInfo
	// renewAt is zero while the host has no place.
	renewAt time.Time
	// connections are the IDs of those to the relay when it granted the place.
	connections []string
	// isFailing tells that the last attempt failed, which has been logged.
	isFailing bool
}

// keepReservations blocks until ctx ends.
func (h *Host) keepReservations(ctx context.Context, log *slog.Logger) {
	var reservations []*reservation
	for _, info := range h.relays {
		reservations = append(reservations, &reservation{relay: info})
	}

	for {
		for _, r := range reservations {
			err := h.renewIfDue(ctx, r)
			if err != nil && !r.isFailing && ctx.Err() == nil {
				log.Warn("no place at the relay; trying again", "relay", r.relay.ID, "cause", err)
			}
			if err == nil && r.isFailing {
				log.Info("the relay has a place again", "relay", r.relay.ID)
			}
			r.isFailing = err != nil
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(reservationCheckInterval):
		}
	}
}

// renewIfDue renews a reservation when half of its time has passed, or when the connections to the relay have changed.
// Being connected is not enough: a relay that has restarted has forgotten the place, and the members' own requests
// soon make a new connection.
func (h *Host) renewIfDue(ctx context.Context, r *reservation) error {
	if time.Now().Before(r.renewAt) && slices.Equal(r.connections, h.connectionsTo(r.relay.ID)) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()

	r.renewAt = time.Time{}
	if err := h.connect(ctx, r.relay); err != nil {
		return err
	}
	r.connections = h.connectionsTo(r.relay.ID)
	granted, err := client.Reserve(ctx, h.libp2p, r.relay)
	if err != nil {
		return err
	}
	r.renewAt = time.Now().Add(time.Until(granted.Expiration) / 2)
	return nil
}

func (h *Host) connectionsTo(id peer.ID) []string {
	var ids []string
	for _, connection := range h.libp2p.Network().ConnsToPeer(id) {
		ids = append(ids, connection.ID())
	}
	slices.Sort(ids)
	return ids
}
