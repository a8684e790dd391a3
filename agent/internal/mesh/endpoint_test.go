package mesh

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/crypto"
	"github.com/libp2p/go-libp2p/core/peer"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// releasedID is the peer ID that the first release derives from the key whose bytes are all 1.
const releasedID = "12D3KooWM6zXWbjKRMoBALBgD4dtpUPj1p7R6eHaHcXSDUJ3XRti"

// The addresses in this file are only written and parsed. Nothing dials them.
const (
	someAddress  = "/ip4/192.0.2.7/tcp/4001"
	otherAddress = "/dns4/house.example/tcp/4002"
)

func TestDefaultEndpointIsTheKeysIDOnLoopback(t *testing.T) {
	key := testkit.Must(crypto.ToECDSA(bytes.Repeat([]byte{1}, 32)))
	h := testkit.Must(Listen(key, Network{}))
	defer func() { _ = h.Close() }()

	words := strings.Fields(h.Endpoint())
	if len(words) != 2 || words[0] != releasedID || !strings.HasPrefix(words[1], "/ip4/127.0.0.1/tcp/") {
		t.Errorf("the endpoint is %q, want %s on one loopback port", h.Endpoint(), releasedID)
	}
}

func TestEndpointListsAnnouncedAddressesAndThenRelays(t *testing.T) {
	relay := otherAddress + "/p2p/" + releasedID
	h := newHost(t, Network{Announce: []string{someAddress}, Relays: []string{relay}})

	want := fmt.Sprintf("%s %s %s/p2p-circuit", h.libp2p.ID(), someAddress, relay)
	if h.Endpoint() != want {
		t.Errorf("the endpoint is %q, want %q", h.Endpoint(), want)
	}
}

func TestListenNamesABadAddress(t *testing.T) {
	key := testkit.Must(crypto.GenerateKey())
	for want, network := range map[string]Network{
		`"localhost:4001" is not an address`:             {Listen: []string{"localhost:4001"}},
		`"/ip4/house" is not an address`:                 {Announce: []string{"/ip4/house"}},
		`"` + someAddress + `" is not a relay's address`: {Relays: []string{someAddress}},
	} {
		_, err := Listen(key, network)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one that says %s", err, want)
		}
	}
}

func TestEndpointBelongsOnlyToItsWholeID(t *testing.T) {
	endpoint := releasedID + " " + someAddress
	for id, want := range map[string]bool{releasedID: true, releasedID[:20]: false, "": false} {
		if IsEndpointOf(endpoint, id) != want {
			t.Errorf("IsEndpointOf is %v for the ID %q", !want, id)
		}
	}
}

func addressesOf(info peer.AddrInfo) []string {
	var addresses []string
	for _, address := range info.Addrs {
		addresses = append(addresses, address.String())
	}
	return addresses
}

func TestParseEndpointKeepsTheFirstAddressesThatItCanRead(t *testing.T) {
	cases := map[string][]string{
		someAddress + " nonsense  " + otherAddress: {someAddress, otherAddress},
		strings.Repeat(someAddress+" ", 17):        slices.Repeat([]string{someAddress}, 16),
	}
	for addresses, want := range cases {
		info := testkit.Must(parseEndpoint(releasedID + " " + addresses))
		if info.ID.String() != releasedID || !slices.Equal(addressesOf(info), want) {
			t.Errorf("%q is read as %v, want %v", addresses, info, want)
		}
	}
}

func TestParseEndpointNeedsAnIDAndAnAddress(t *testing.T) {
	for _, endpoint := range []string{"", releasedID + " ", "nobody " + someAddress} {
		if _, err := parseEndpoint(endpoint); err == nil {
			t.Errorf("%q is accepted", endpoint)
		}
	}
}

// FuzzEndpoint checks the parser on whatever text a member may put in the registry.
func FuzzEndpoint(f *testing.F) {
	f.Add(releasedID + " " + someAddress)
	f.Add(releasedID + " " + otherAddress + "/p2p/" + releasedID + "/p2p-circuit nonsense")
	f.Add(releasedID + strings.Repeat(" "+someAddress, 20))

	f.Fuzz(func(t *testing.T, endpoint string) {
		info, err := parseEndpoint(endpoint)
		if err != nil {
			return
		}
		if info.ID == "" || len(info.Addrs) > maxEndpointAddresses {
			t.Errorf("%q is read as the ID %q with %d addresses", endpoint, info.ID, len(info.Addrs))
		}
	})
}
