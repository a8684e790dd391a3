package mesh

import (
	"fmt"
	"slices"
	"strings"

	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"
)

// maxEndpointAddresses bounds the addresses that a member can make the others dial. Any further ones are ignored.
const maxEndpointAddresses = 16

// viaRelay ends an address that leads through a relay.
const viaRelay = "/p2p-circuit"

// Endpoint is the text with which a member announces its host in the registry: the peer ID, and then the addresses,
// all separated by spaces. It follows the machine's addresses as they change.
func (h *Host) Endpoint() string {
	addresses := slices.Clone(h.network.Announce)
	if len(addresses) == 0 {
		addresses = h.listeningAddresses()
	}
	for _, relay := range h.network.Relays {
		addresses = append(addresses, relay+viaRelay)
	}
	return h.libp2p.ID().String() + " " + strings.Join(addresses, " ")
}

// listeningAddresses lists the IP addresses and ports on which the host listens. It leaves out loopback, unless the
// host listens nowhere else.
func (h *Host) listeningAddresses() []string {
	// libp2p's own list of the machine's addresses can be a minute old. After an error this one is empty. The host can
	// then still call others, though nobody can call it.
	all, _ := manet.ResolveUnspecifiedAddresses(h.libp2p.Network().ListenAddresses(), nil)

	var loopback, external []string
	for _, address := range all {
		// "Thin waist" is libp2p's term for an address that starts with IP.
		if !manet.IsThinWaist(address) {
			continue
		}
		if manet.IsIPLoopback(address) {
			loopback = append(loopback, address.String())
		} else {
			external = append(external, address.String())
		}
	}

	// The system's order can vary, and each change of the endpoint costs a transaction.
	slices.Sort(external)
	slices.Sort(loopback)
	if len(external) > 0 {
		return external
	}
	return loopback
}

// IsEndpointOf tells whether an endpoint names the peer with the given ID.
func IsEndpointOf(endpoint, peerID string) bool {
	return strings.HasPrefix(endpoint, peerID+" ")
}

// parseEndpoint reads what Endpoint writes. It skips addresses that it cannot read.
func parseEndpoint(endpoint string) (peer.AddrInfo, error) {
	words := strings.Fields(endpoint)
	if len(words) < 2 {
		return peer.AddrInfo{}, fmt.Errorf("%w: it has announced no address", errSilent)
	}
	id, err := peer.Decode(words[0])
	if err != nil {
		return peer.AddrInfo{}, err
	}

	info := peer.AddrInfo{ID: id}
	addresses := words[1:]
	for _, text := range addresses[:min(len(addresses), maxEndpointAddresses)] {
		address, err := multiaddr.NewMultiaddr(text)
		if err == nil {
			info.Addrs = append(info.Addrs, address)
		}
	}
	return info, nil
}
