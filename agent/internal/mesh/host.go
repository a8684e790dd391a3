package mesh

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	gethcrypto "github.com/ethereum/go-ethereum/crypto"
	"github.com/libp2p/go-libp2p"
	"github.com/libp2p/go-libp2p/core/connmgr"
	"github.com/libp2p/go-libp2p/core/crypto"
	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/peer"
	rcmgr "github.com/libp2p/go-libp2p/p2p/host/resource-manager"
	"github.com/libp2p/go-libp2p/p2p/security/noise"
	"github.com/libp2p/go-libp2p/p2p/transport/tcp"
	"github.com/libp2p/go-libp2p/x/rate"
	"github.com/multiformats/go-multiaddr"
	manet "github.com/multiformats/go-multiaddr/net"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Network says how a host can be reached. All are multiaddresses.
type Network struct {
	// Listen is loopback, on any free port, if it is empty.
	Listen []string
	// Announce replaces the listening addresses in the registry.
	Announce []string
	// Relays, each ending in /p2p/ID, take connections for a host behind NAT.
	Relays []string
	// ServeRelay lets others use this host as their relay.
	ServeRelay bool
}

// Host is a member's libp2p host.
type Host struct {
	// Received counts the bytes of requests and answers that came over streams.
	Received atomic.Int64

	host     host.Host
	network  Network
	relays   []peer.AddrInfo
	lock     sync.Mutex
	contacts map[peer.ID]*contact
}

// identity derives the host's key from the member's, so there is one secret to keep.
func identity(key *ecdsa.PrivateKey) (crypto.PrivKey, error) {
	seed := sha256.Sum256(append([]byte("gridmoot libp2p identity 1"), gethcrypto.FromECDSA(key)...))
	private, _, err := crypto.GenerateEd25519Key(bytes.NewReader(seed[:]))
	return private, err
}

// resources limits each peer, and not each address: many members may share one.
func resources() (network.ResourceManager, error) {
	const connections = 8192
	limits := rcmgr.PartialLimitConfig{
		System:      rcmgr.ResourceLimits{Conns: connections, Memory: 1 << 30},
		PeerDefault: rcmgr.ResourceLimits{Conns: 16, StreamsInbound: 256, Memory: 128 << 20},
	}
	perAddress := []rcmgr.ConnLimitPerSubnet{{PrefixLength: 32, ConnCount: connections}}
	return rcmgr.NewResourceManager(rcmgr.NewFixedLimiter(limits.Build(rcmgr.InfiniteLimits)),
		rcmgr.WithLimitPerSubnet(perAddress, perAddress), rcmgr.WithConnRateLimiters(&rate.Limiter{}), rcmgr.WithMetricsDisabled())
}

// Listen starts a host.
func Listen(key *ecdsa.PrivateKey, n Network) (*Host, error) {
	if len(n.Listen) == 0 {
		n.Listen = []string{"/ip4/127.0.0.1/tcp/0"}
	}
	h := &Host{network: n, contacts: map[peer.ID]*contact{}}
	for _, address := range slices.Concat(n.Listen, n.Announce) {
		if _, err := multiaddr.NewMultiaddr(address); err != nil {
			return nil, input.Errorf("", 0, "%q is not an address such as /ip4/192.0.2.7/tcp/4001", address)
		}
	}
	for _, address := range n.Relays {
		relay, err := peer.AddrInfoFromString(address)
		if err != nil {
			return nil, input.Errorf("", 0, "%q is not a relay's address such as /ip4/192.0.2.7/tcp/4001/p2p/ID", address)
		}
		h.relays = append(h.relays, *relay)
	}
	private, err := identity(key)
	if err != nil {
		return nil, err
	}
	manager, err := resources()
	if err != nil {
		return nil, err
	}
	h.host, err = libp2p.New(
		libp2p.Identity(private), libp2p.ListenAddrStrings(n.Listen...), libp2p.ResourceManager(manager),
		libp2p.Transport(tcp.NewTCPTransport, tcp.DisableReuseport()), libp2p.Security(noise.ID, noise.New),
		libp2p.ConnectionManager(connmgr.NullConnMgr{}), libp2p.DisableMetrics(), libp2p.Ping(false), libp2p.DisableIdentifyAddressDiscovery(),
	)
	if err != nil {
		return nil, fmt.Errorf("listening on %s: %w", strings.Join(n.Listen, ", "), err)
	}
	return h, nil
}

// Endpoint is what the host announces: its ID, then its addresses.
func (h *Host) Endpoint() string {
	addresses := slices.Clone(h.network.Announce)
	if len(addresses) == 0 {
		own, _ := h.host.Network().InterfaceListenAddresses() // with none, nobody can call
		own = slices.DeleteFunc(own, func(a multiaddr.Multiaddr) bool { return !manet.IsThinWaist(a) })
		if outer := slices.DeleteFunc(slices.Clone(own), manet.IsIPLoopback); len(outer) > 0 {
			own = outer
		}
		for _, address := range own {
			addresses = append(addresses, address.String())
		}
	}
	for _, relay := range h.network.Relays {
		addresses = append(addresses, relay+"/p2p-circuit")
	}
	return h.host.ID().String() + " " + strings.Join(addresses, " ")
}

func parseEndpoint(endpoint string) (info peer.AddrInfo, err error) {
	const mostAddresses = 16
	words := strings.Fields(endpoint)
	if len(words) < 2 {
		return info, fmt.Errorf("%w: it has announced no address", ErrSilent)
	}
	for _, word := range words[1:min(len(words), 1+mostAddresses)] {
		if address, err := multiaddr.NewMultiaddr(word); err == nil {
			info.Addrs = append(info.Addrs, address)
		}
	}
	info.ID, err = peer.Decode(words[0])
	return info, err
}

// Close stops the host.
func (h *Host) Close() error { return h.host.Close() }
