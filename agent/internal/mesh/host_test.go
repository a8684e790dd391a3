package mesh

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/crypto"
	"golang.org/x/time/rate"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// askerNumber is the only member that a test's server knows.
const askerNumber = 1

// newHost starts a host on loopback, for the length of a test.
func newHost(t *testing.T, network Network) *Host {
	h := testkit.Must(Listen(testkit.Must(crypto.GenerateKey()), network))
	t.Cleanup(func() { _ = h.Close() })
	return h
}

// pair is a host that asks, and one that answers.
type pair struct {
	asker  *Host
	server *Host
	// refusals has the cause of each request that the server has refused.
	refusals chan error
}

func newPair(t *testing.T) *pair {
	return &pair{asker: newHost(t, Network{}), server: newHost(t, Network{}), refusals: make(chan error, 1)}
}

func (p *pair) serve(answer func(Request) (Answer, error)) {
	registry := map[uint32]string{askerNumber: p.asker.Endpoint()}
	p.server.Serve(Server{
		Endpoint: func(member uint32) string { return registry[member] },
		Answer:   answer,
		Refused:  func(_ string, cause error) { p.refusals <- cause },
	})
}

// generous is a context whose deadline no test comes near.
func generous(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func (p *pair) ask(t *testing.T, request Request, branchSize int) (Answer, error) {
	return p.asker.Ask(generous(t), p.server.Endpoint(), request, branchSize)
}

// checkRefusal checks the cause of the server's last refusal. A refusal is noted before the asker's stream ends.
func (p *pair) checkRefusal(t *testing.T, want error) {
	t.Helper()
	var cause error
	select {
	case cause = <-p.refusals:
	default:
	}
	if !errors.Is(cause, want) {
		t.Errorf("the cause of the refusal is %v, want %v", cause, want)
	}
}

func echo(request Request) (Answer, error) {
	return Answer{Items: [][]byte{request.Payload}}, nil
}

func TestAskGetsTheAnswerAndBothSidesCountBytes(t *testing.T) {
	p := newPair(t)
	p.serve(echo)

	answer, err := p.ask(t, Request{From: askerNumber, Payload: []byte("hello")}, 1)
	if err != nil || len(answer.Items) != 1 || string(answer.Items[0]) != "hello" {
		t.Fatalf("got %q (error: %v), want hello", answer.Items, err)
	}

	// The request is a header of 1 byte, the topic in 5, three numbers in 3, a hash in 33, no path in 1 and the payload
	// in 6. The answer is a header of 1 byte, the node in 35 and the items in 7.
	if p.server.ReceivedBytes() != 49 || p.asker.ReceivedBytes() != 43 {
		t.Errorf("the server counts %d bytes and the asker %d, want 49 and 43",
			p.server.ReceivedBytes(), p.asker.ReceivedBytes())
	}
}

func TestServerRefusesOnlyForTheSendersFault(t *testing.T) {
	failWith := func(err error) func(Request) (Answer, error) {
		return func(Request) (Answer, error) { return Answer{}, err }
	}
	cases := []struct {
		name   string
		from   uint32
		answer func(Request) (Answer, error)
		want   error
	}{
		{"another member's number", askerNumber + 1, echo, errStranger},
		{"a request that makes no sense", askerNumber, failWith(ErrMalformed), ErrMalformed},
		{"the server's own trouble", askerNumber, failWith(errors.New("not ready")), nil},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			p := newPair(t)
			p.serve(c.answer)

			if _, err := p.ask(t, Request{From: c.from}, 1); err == nil {
				t.Error("the request was answered")
			}
			p.checkRefusal(t, c.want)
		})
	}
}

func TestServerRefusesRequestsBeyondTheRate(t *testing.T) {
	p := newPair(t)
	// An allowance of one request, which never refills.
	p.server.contactWith(p.asker.libp2p.ID()).requests = rate.NewLimiter(0, 1)
	p.serve(echo)

	testkit.Must(p.ask(t, Request{From: askerNumber}, 1))
	if _, err := p.ask(t, Request{From: askerNumber}, 1); err == nil {
		t.Error("the second request was answered")
	}
	p.checkRefusal(t, errTooFast)
}

func TestAnswerMayGrowWithItsBranch(t *testing.T) {
	p := newPair(t)
	p.serve(echo)
	request := Request{From: askerNumber, Payload: make([]byte, maxAnswerBytesPerMember)}

	if _, err := p.ask(t, request, 1); !errors.Is(err, errOversized) {
		t.Errorf("for one member, got the error %v, want an oversized message", err)
	}
	if _, err := p.ask(t, request, 2); err != nil {
		t.Errorf("for two members, got the error %v", err)
	}
}

func TestAskEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(generous(t))
	defer cancel()
	p := newPair(t)
	p.serve(func(Request) (Answer, error) {
		cancel()
		<-t.Context().Done()
		return Answer{}, nil
	})

	if _, err := p.asker.Ask(ctx, p.server.Endpoint(), Request{From: askerNumber}, 1); err == nil {
		t.Error("a request that was given up has an answer")
	}
	if p.asker.contactWith(p.server.libp2p.ID()).silent.Load() {
		t.Error("the peer counts as silent, though it was the asker that gave up")
	}
}

func TestSilentPeerIsPassedOverUntilItIsReached(t *testing.T) {
	p := newPair(t)
	request := Request{From: askerNumber}
	if _, err := p.ask(t, request, 1); !errors.Is(err, errSilent) {
		t.Fatalf("before the peer serves, got the error %v, want a silent peer", err)
	}

	p.serve(echo)
	if _, err := p.ask(t, request, 1); !errors.Is(err, errSilent) {
		t.Fatalf("before the peer is reached again, got the error %v, want a silent peer", err)
	}

	// That request has started a probe.
	contact := p.asker.contactWith(p.server.libp2p.ID())
	testkit.Eventually(t, "the probe reaches the peer", func() bool { return !contact.silent.Load() })
	if _, err := p.ask(t, request, 1); err != nil {
		t.Errorf("after the peer is reached, got the error %v", err)
	}
}

// runRelays runs a host's relays until the test ends.
func runRelays(t *testing.T, h *Host, isMember func(string) bool) {
	var running sync.WaitGroup
	running.Go(func() { testkit.OK(h.RunRelays(t.Context(), isMember, slog.New(slog.DiscardHandler))) })
	t.Cleanup(running.Wait)
}

func TestRelayPassesOnOnlyMembers(t *testing.T) {
	relay := newHost(t, Network{ServeRelay: true})
	relayID, relayAddress, _ := strings.Cut(relay.Endpoint(), " ")
	relayAddress += "/p2p/" + relayID
	hidden := newHost(t, Network{Relays: []string{relayAddress}})
	member := newHost(t, Network{})
	stranger := newHost(t, Network{})

	isMember := func(peerID string) bool { return peerID != stranger.libp2p.ID().String() }
	runRelays(t, relay, isMember)
	runRelays(t, hidden, isMember)

	// This endpoint leaves out the host's own address, as if it were behind NAT.
	onlyByRelay := hidden.libp2p.ID().String() + " " + relayAddress + "/p2p-circuit"
	testkit.Eventually(t, "a member gets through", func() bool { return member.Reaches(t.Context(), onlyByRelay) })
	if stranger.Reaches(t.Context(), onlyByRelay) {
		t.Error("a stranger gets through the relay")
	}
}
