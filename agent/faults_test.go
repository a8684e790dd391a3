package agent

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/rlp"
	"github.com/libp2p/go-libp2p"
	"github.com/libp2p/go-libp2p/core/peer"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// The tests of this file take a community through days on which a member is cut off, or breaks the protocol.

// deadEnd is the address of a loopback port that hangs up on every caller. The test holds the port until it ends, so
// that calls cannot reach another program.
func deadEnd(t *testing.T) string {
	listener := testkit.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			_ = connection.Close()
		}
	}()
	return fmt.Sprint("/ip4/127.0.0.1/tcp/", listener.Addr().(*net.TCPAddr).Port)
}

func TestCutStreamsLeaveAMemberOut(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.configs[0].Network.Announce = []string{deadEnd(t)}
	c.join()
	c.check(c.agents[0].host.Close())
	public := c.runDay(shortPatience)

	total := testkit.Must(consensus.DecodeReport(public.Rounds[0].Sum, slotsPerDay))
	if total.Count == testMembers {
		t.Error("the member that is cut off is in the first round's total")
	}
	if !public.Mismatch {
		t.Error("the baselines add up to a plan that was agreed without that member")
	}
	own := public.Entries[0]
	if !own.Signed || own.Missing || own.Penalty > 0 {
		t.Errorf("that member did not submit for itself, or was fined: %+v", own)
	}
}

// With 18 members, the member after the root has a child of its own.
func TestCollectorGoesAroundASilentMember(t *testing.T) {
	const (
		members = 18
		parent  = (int(testDate) + 1) % members
	)
	c := newCommunity(t, members)
	c.configs[parent].Network.Announce = []string{deadEnd(t)}
	c.join()
	c.check(c.agents[parent].host.Close())
	c.start()
	c.schedule(testDate, longPatience)
	public := c.await(testDate, func(public *chain.Day) bool { return len(public.Rounds) > 0 })

	total := testkit.Must(consensus.DecodeReport(public.Rounds[0].Sum, slotsPerDay))
	checkEqual(t, "the members in the first round's total", total.Count, members-1)
}

// tamperOnce makes a collector change what it records for the third round.
func tamperOnce(change func(*roundRecord)) cheats {
	return cheats{tamper: func(record *roundRecord) {
		if record.round == 2 {
			change(record)
		}
	}}
}

func TestCheatingCollectorIsReplaced(t *testing.T) {
	cases := map[string]cheats{
		"wrong price":     tamperOnce(func(record *roundRecord) { record.signal[len(record.signal)-3]++ }),
		"malformed total": tamperOnce(func(record *roundRecord) { record.sum = record.sum[:9] }),
		// The price does not depend on exports, so only the paths can show this.
		"forged total": tamperOnce(func(record *roundRecord) {
			total := testkit.Must(consensus.DecodeReport(record.sum, slotsPerDay))
			total.Exports++
			record.sum = total.Encode()
		}),
		"omitted member":  {omittedMember: 1},
		"invented rounds": {invents: true},
	}
	for name, cheat := range cases {
		t.Run(name, func(t *testing.T) {
			c := newCommunity(t, testMembers)
			c.join()
			cheater := c.agents[firstLead]
			cheater.cheats = cheat
			public := c.runDay(longPatience)

			c.checkUnharmed(public)
			if public.Challenges != 1 || public.Lead == cheater.number {
				t.Errorf("after %d challenges member %d leads, and member %d cheated",
					public.Challenges, public.Lead, cheater.number)
			}
		})
	}
}

// The collector may have signed its own plan by then, so the others cannot always reach the best one.
func TestRoundsThatACollectorCutsShortAreOpenedAgain(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.join()
	c.agents[firstLead].cheats = tamperOnce(func(record *roundRecord) { record.agreed[0] = 1 })
	public := c.runDay(longPatience)

	checkEqual(t, "the challenges", public.Challenges, 1)
	checkEqual(t, "the last stage", testkit.Must(public.ReplayRounds()).Signal().Stage, consensus.Done)
	if len(public.Prices) == 0 {
		t.Error("no prices were agreed")
	}
	c.checkNobodyFined(public)
}

func TestCheatingCollectorIsReplacedOnVersion1(t *testing.T) {
	c := newVersion1Community(t, testMembers)
	c.join()
	c.agents[firstLead].cheats = cheats{omittedMember: 1}
	public := c.runDay(longPatience)

	c.checkUnharmed(public)
	checkEqual(t, "the challenges", public.Challenges, 1)
}

// The others agree on a plan that holds the silent member's fallback, and sign its prices.
func TestOthersCooperateAroundASilentMember(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.configs[0].Network.Announce = []string{deadEnd(t)}
	c.join()
	for _, a := range c.agents[1:] {
		c.running.Go(func() { c.fail(a.Run(c.ctx)) })
	}
	c.schedule(testDate, time.Second)
	public := c.await(testDate, func(public *chain.Day) bool { return public.Phase >= chain.Live })

	agreement := testkit.Must(public.ReplayRounds())
	checkEqual(t, "the members in the plan", agreement.Best().Count, testMembers-1)
	checkEqual(t, "the silent member's baseline", public.Entries[0].Promised()[0], fallbackW)
	if public.Mismatch || len(public.Prices) == 0 {
		t.Errorf("the day has %d bytes of prices; mismatch: %v", len(public.Prices), public.Mismatch)
	}
}

// framed is a message as it goes on a stream: its length, and then its RLP.
func framed(message any) []byte {
	body := testkit.Must(rlp.EncodeToBytes(message))
	length := binary.BigEndian.AppendUint32(nil, uint32(len(body)))
	return append(length, body...)
}

// sendAsStranger writes bytes to an agent from a host that is no member's, and returns all that comes back.
func sendAsStranger(ctx context.Context, a *Agent, message []byte) []byte {
	stranger := testkit.Must(libp2p.New(libp2p.NoListenAddrs))
	defer func() { _ = stranger.Close() }()

	id, address, _ := strings.Cut(a.Endpoint(), " ")
	target := testkit.Must(peer.AddrInfoFromString(address + "/p2p/" + id))
	testkit.OK(stranger.Connect(ctx, *target))
	stream := testkit.Must(stranger.NewStream(ctx, target.ID, "/gridmoot/gather/1"))
	testkit.Must(stream.Write(message))

	// A refusal resets the stream, so the read ends with an error.
	answer, _ := io.ReadAll(stream)
	return answer
}

func TestBadMessagesAreRefused(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.join()
	c.runDay(longPatience)
	receiver := c.agents[0]

	const maxRequestBytes = 256 << 10
	messages := map[string][]byte{
		"oversized":          binary.BigEndian.AppendUint32(nil, maxRequestBytes+1),
		"not a request":      framed("not a request"),
		"in a member's name": framed(mesh.Request{From: 2, Root: 2}),
	}
	var sent int64
	for name, message := range messages {
		answer := sendAsStranger(c.ctx, receiver, message)
		sent++
		refused := receiver.Counts().Refused
		if len(answer) > 0 || refused != sent {
			t.Errorf("%s: the answer is %x, and %d of %d messages were refused", name, answer, refused, sent)
		}
	}
}

func TestImplausibleProfileIsLeftOut(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.join()

	// The host that the member has announced answers with a gigawatt. Its agent goes on with a host that nobody knows,
	// and so submits for itself.
	liar := c.agents[0]
	announced := liar.host
	t.Cleanup(func() { _ = announced.Close() })
	announced.Serve(mesh.Server{
		Endpoint: liar.endpointOf,
		Refused:  func(string, error) {},
		Answer: func(request mesh.Request) (mesh.Answer, error) {
			huge := consensus.Report{Count: 1, Watts: make([]int64, slotsPerDay)}
			huge.Watts[5] = 1e9
			return mesh.Answer{Node: mesh.Leaf(request.Topic, liar.number, huge)}, nil
		},
	})
	liar.host = testkit.Must(mesh.Listen(newKey(), mesh.Network{}))
	public := c.runDay(shortPatience)

	if c.agents[firstLead].Counts().Refused == 0 {
		t.Error("the collector refused nothing")
	}
	firstCost := testkit.Must(public.ReplayRounds()).History()[0].Cost
	if firstCost > 1000 {
		t.Errorf("the first round cost %v, so the gigawatt is in its total", firstCost)
	}
	c.checkNobodyFined(public)
}
