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

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// anyLoopbackPort is where a host listens by default, so that nothing is open to the network unless it is asked for.
const anyLoopbackPort = "/ip4/127.0.0.1/tcp/0"

// identityLabel is hashed with the member's key. Changing it would change every member's peer ID.
const identityLabel = "gridmoot libp2p identity 1"

// A host has limits as a whole, and much lower ones for each peer, so that one peer cannot use it up.
const (
	maxConnections = 8192
	maxMemoryBytes = 1 << 30

	maxConnectionsPerPeer    = 16
	maxInboundStreamsPerPeer = 256
	maxMemoryBytesPerPeer    = 128 << 20
)

// Network says how a host can be reached. All addresses are multiaddresses.
type Network struct {
	// Listen is where the host takes connections. If it is empty, that is any free port on loopback.
	Listen []string
	// Announce, if not empty, replaces the listening addresses in the host's endpoint.
	Announce []string
	// Relays take connections for a host behind NAT. Each ends in /p2p/ID.
	Relays []string
	// ServeRelay lets other members use this host as their relay.
	ServeRelay bool
}

// Host is a member's libp2p host. It is safe for concurrent use.
type Host struct {
	libp2p        host.Host
	network       Network
	relays        []peer.AddrInfo
	receivedBytes atomic.Int64

	contactsMutex sync.Mutex // guards the map, but not the contacts in it
	contacts      map[peer.ID]*contact

	// diallingBack is held while the host dials a member that has asked for it.
	diallingBack sync.Mutex
}

// Listen starts a host for the member with the given key. The host answers no request until Serve is called.
func Listen(key *ecdsa.PrivateKey, n Network) (*Host, error) {
	if len(n.Listen) == 0 {
		n.Listen = []string{anyLoopbackPort}
	}
	if err := checkAddresses(slices.Concat(n.Listen, n.Announce)); err != nil {
		return nil, err
	}
	relays, err := parseRelays(n.Relays)
	if err != nil {
		return nil, err
	}

	started, err := startLibp2p(key, n.Listen)
	if err != nil {
		return nil, err
	}
	return &Host{libp2p: started, network: n, relays: relays, contacts: map[peer.ID]*contact{}}, nil
}

// Close stops the host, and drops its connections.
func (h *Host) Close() error {
	return h.libp2p.Close()
}

// ReceivedBytes is the size of all requests that the host has taken and all answers that it has read.
func (h *Host) ReceivedBytes() int64 {
	return h.receivedBytes.Load()
}

func checkAddresses(addresses []string) error {
	for _, address := range addresses {
		if _, err := multiaddr.NewMultiaddr(address); err != nil {
			return input.Errorf("", 0, "%q is not an address such as /ip4/192.0.2.7/tcp/4001", address)
		}
	}
	return nil
}

func parseRelays(addresses []string) ([]peer.AddrInfo, error) {
	var relays []peer.AddrInfo
	for _, address := range addresses {
		relay, err := peer.AddrInfoFromString(address)
		if err != nil {
			return nil, input.Errorf("", 0,
				"%q is not a relay's address such as /ip4/192.0.2.7/tcp/4001/p2p/ID", address)
		}
		relays = append(relays, *relay)
	}
	return relays, nil
}

func startLibp2p(key *ecdsa.PrivateKey, listen []string) (host.Host, error) {
	identity, err := deriveIdentity(key)
	if err != nil {
		return nil, err
	}
	resources, err := newResourceManager()
	if err != nil {
		return nil, err
	}

	started, err := libp2p.New(
		libp2p.Identity(identity),
		libp2p.ListenAddrStrings(listen...),
		libp2p.ResourceManager(resources),
		libp2p.Transport(tcp.NewTCPTransport, tcp.DisableReuseport()),
		libp2p.Security(noise.ID, noise.New),
		// The default manager closes connections once there are many, and the next round would need them again.
		libp2p.ConnectionManager(connmgr.NullConnMgr{}),
		// libp2p takes many failed dials for a sign that IPv6 does not work, and then refuses to dial any such address.
		// Here they only mean that some members are down.
		libp2p.IPv6BlackHoleSuccessCounter(nil),
		libp2p.DisableMetrics(),
		libp2p.Ping(false),
		// Addresses come from the registry, so there are none to discover.
		libp2p.DisableIdentifyAddressDiscovery(),
	)
	if err != nil {
		return nil, fmt.Errorf("listening on %s: %w", strings.Join(listen, ", "), err)
	}
	return started, nil
}

// deriveIdentity makes the host's key from the member's, so that there is only one secret to keep.
func deriveIdentity(key *ecdsa.PrivateKey) (crypto.PrivKey, error) {
	seed := sha256.Sum256(append([]byte(identityLabel), gethcrypto.FromECDSA(key)...))
	identity, _, err := crypto.GenerateEd25519Key(bytes.NewReader(seed[:]))
	return identity, err
}

// newResourceManager limits each peer. It lifts libp2p's limits on the number and the rate of connections from one IP
// address, because many members may share an address.
func newResourceManager() (network.ResourceManager, error) {
	limits := rcmgr.PartialLimitConfig{
		System: rcmgr.ResourceLimits{
			Conns:  maxConnections,
			Memory: maxMemoryBytes,
		},
		PeerDefault: rcmgr.ResourceLimits{
			Conns:          maxConnectionsPerPeer,
			StreamsInbound: maxInboundStreamsPerPeer,
			Memory:         maxMemoryBytesPerPeer,
		},
	}
	perAddress := []rcmgr.ConnLimitPerSubnet{{PrefixLength: 32, ConnCount: maxConnections}}
	noRateLimit := &rate.Limiter{}

	return rcmgr.NewResourceManager(
		rcmgr.NewFixedLimiter(limits.Build(rcmgr.InfiniteLimits)),
		rcmgr.WithLimitPerSubnet(perAddress, perAddress),
		rcmgr.WithConnRateLimiters(noRateLimit),
		rcmgr.WithMetricsDisabled(),
	)
}
