package mesh

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestReservationIsRenewedWhenTheRelayRestarts(t *testing.T) {
	relayKey := testkit.Must(crypto.GenerateKey())
	address := fmt.Sprint("/ip4/127.0.0.1/tcp/", testkit.FreePort(t))
	everybody := func(string) bool { return true }
	startRelay := func() *Host {
		relay := testkit.Must(Listen(relayKey, Network{Listen: []string{address}, ServeRelay: true}))
		t.Cleanup(func() { _ = relay.Close() })
		runRelays(t, relay, everybody)
		return relay
	}

	relay := startRelay()
	relayAddress := address + "/p2p/" + relay.libp2p.ID().String()
	hidden := newHost(t, Network{Relays: []string{relayAddress}})
	runRelays(t, hidden, everybody)
	onlyByRelay := hidden.libp2p.ID().String() + " " + relayAddress + viaRelay
	getsThrough := func() bool { return newHost(t, Network{}).Reaches(t.Context(), onlyByRelay) }
	testkit.Eventually(t, "a member gets through the relay", getsThrough)

	// The two are connected again before the hidden host next looks, as any request between them would make them.
	testkit.OK(relay.Close())
	relay = startRelay()
	if !relay.Reaches(t.Context(), hidden.Endpoint()) {
		t.Fatal("the new relay does not reach the host")
	}
	testkit.Eventually(t, "a member gets through the new relay", getsThrough)
}

func TestMembersThatAreDownDoNotBarIPv6(t *testing.T) {
	if !testkit.InOwnNetwork(t) {
		return
	}
	// libp2p counts only dials of public addresses. This one exists only in the test's own network.
	const public = "2a00::1"
	testkit.Output(t, testkit.Tool(t, "ip"), "address", "add", public+"/128", "dev", "lo", "nodad")
	healthy := newHost(t, Network{Listen: []string{"/ip6/" + public + "/tcp/4001"}})
	down := newHost(t, Network{}).libp2p.ID().String() + " /ip6/" + public + "/tcp/4002"

	// libp2p's detector would judge after 100 dials, and then let one in a hundred through.
	asker := newHost(t, Network{})
	for range 110 {
		if asker.Reaches(t.Context(), down) {
			t.Fatal("a member that is down is reached")
		}
	}
	if !asker.Reaches(t.Context(), healthy.Endpoint()) {
		t.Error("a healthy member is not reached")
	}
}

func TestPeerTellsWhetherItReachesAMember(t *testing.T) {
	key := testkit.Must(crypto.GenerateKey())
	member := testkit.Must(Listen(key, Network{}))
	t.Cleanup(func() { _ = member.Close() })
	id, _, _ := strings.Cut(member.Endpoint(), " ")
	const open, closed = 1, 2
	registry := map[uint32]string{
		open:   member.Endpoint(),
		closed: fmt.Sprint(id, " /ip4/127.0.0.1/tcp/", testkit.FreePort(t)),
	}
	peer := newHost(t, Network{})
	peer.Serve(Server{
		Endpoint: func(number uint32) string { return registry[number] },
		Refused:  func(string, error) {},
	})

	// A connection that the member has opened itself must not count.
	if !member.Reaches(t.Context(), peer.Endpoint()) {
		t.Fatal("the member does not reach the peer")
	}
	for number, want := range map[uint32]bool{open: true, closed: false} {
		reached, err := AskToDial(t.Context(), key, number, peer.Endpoint())
		if err != nil || reached != want {
			t.Errorf("%s counts as reached: %v (%v), want %v", registry[number], reached, err, want)
		}
	}

	strangersKey := testkit.Must(crypto.GenerateKey())
	if _, err := AskToDial(t.Context(), strangersKey, open, peer.Endpoint()); err == nil {
		t.Error("a stranger can have a member dialled")
	}
}

func TestMemberThatHasJustAnnouncedItselfIsNoStranger(t *testing.T) {
	p := newPair(t)
	known := ""
	p.server.Serve(Server{
		Endpoint: func(uint32) string { return known },
		CatchUp:  func() { known = p.asker.Endpoint() },
		Answer:   func(Request) (Answer, error) { return Answer{}, nil },
		Refused:  func(string, error) {},
	})
	if _, err := p.ask(t, Request{From: askerNumber}, 1); err != nil {
		t.Errorf("its request fails: %v", err)
	}
}
