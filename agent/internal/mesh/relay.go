package mesh

import (
	"context"
	"log/slog"
	"time"

	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/p2p/protocol/circuitv2/client"
	"github.com/libp2p/go-libp2p/p2p/protocol/circuitv2/relay"
	"github.com/multiformats/go-multiaddr"
)

// membersOnly keeps strangers from using a relay.
type membersOnly func(peerID string) bool

func (known membersOnly) AllowReserve(id peer.ID, _ multiaddr.Multiaddr) bool {
	return known(id.String())
}

func (known membersOnly) AllowConnect(from peer.ID, _ multiaddr.Multiaddr, _ peer.ID) bool {
	return known(from.String())
}

// Relay serves as a relay if the host is one, and keeps a place at each of the
// host's own relays, until ctx ends.
func (h *Host) Relay(ctx context.Context, isMember func(peerID string) bool, log *slog.Logger) error {
	if h.network.ServeRelay {
		const plenty = 4096
		room := relay.DefaultResources()
		room.Limit, room.MaxCircuits = nil, 256
		room.MaxReservations, room.MaxReservationsPerIP, room.MaxReservationsPerASN = plenty, plenty, plenty
		service, err := relay.New(h.host, relay.WithResources(room), relay.WithACL(membersOnly(isMember)))
		if err != nil {
			return err
		}
		defer func() { _ = service.Close() }()
	}
	renew := make([]time.Time, len(h.relays))
	for {
		for i, info := range h.relays {
			if time.Now().Before(renew[i]) && h.host.Network().Connectedness(info.ID) == network.Connected {
				continue
			}
			h.forgive(info.ID)
			if place, err := client.Reserve(ctx, h.host, info); err == nil {
				renew[i] = time.Now().Add(time.Until(place.Expiration) / 2)
			} else if renew[i] = (time.Time{}); ctx.Err() == nil {
				log.Warn("no place at the relay; trying again", "relay", info.ID, "cause", err)
			}
		}
		var again <-chan time.Time
		if len(h.relays) > 0 {
			again = time.After(2 * time.Second)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-again:
		}
	}
}
