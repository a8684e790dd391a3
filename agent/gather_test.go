package agent

import (
	"errors"
	"testing"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestBoardHoldsTwoStepsButAllReadings(t *testing.T) {
	var b board
	for step := range uint32(4) {
		b.post(mesh.Topic{Kind: mesh.KindRound, Step: step}, contribution{})
		b.post(mesh.Topic{Kind: mesh.KindReading, Step: step}, contribution{})
	}

	for kind, want := range map[mesh.Kind][]uint32{mesh.KindRound: {2, 3}, mesh.KindReading: {0, 1, 2, 3}} {
		var held []uint32
		for step := range uint32(4) {
			_, found := b.peek(mesh.Topic{Kind: kind, Step: step})
			if found {
				held = append(held, step)
			}
		}
		checkEqual(t, "the steps on the board", held, want)
	}
}

func TestBoardAwaitsItsOwnTopic(t *testing.T) {
	var b board
	wanted := mesh.Topic{Kind: mesh.KindRound, Epoch: 1}
	b.post(mesh.Topic{Kind: mesh.KindRound}, contribution{document: []byte("voided")})
	_, found := b.await(endedContext(), wanted)
	if found {
		t.Error("a round from before a challenge passes for the one after it")
	}

	go b.post(wanted, contribution{document: []byte("wanted")})
	got, _ := b.await(t.Context(), wanted)
	checkEqual(t, "the contribution", string(got.document), "wanted")
}

func answerOf(report consensus.Report, items ...[]byte) mesh.Answer {
	if report.Watts == nil {
		report.Watts = []int64{0, 0}
	}
	return mesh.Answer{Node: mesh.Node{Sum: report.Encode()}, Items: items}
}

func TestAnswersMustBePlausible(t *testing.T) {
	limits := answerLimits{members: 2, connectionsW: 1000, width: 2}
	atLimits := consensus.Report{Count: 2, Flexibility: 4000, Moved: 1, Exports: 2000, Watts: []int64{1000, -1000}}
	if err := limits.check(answerOf(atLimits, nil, nil)); err != nil {
		t.Errorf("an answer at its limits is refused: %v", err)
	}

	for name, answer := range map[string]mesh.Answer{
		"too much import":      answerOf(consensus.Report{Watts: []int64{0, 1001}}),
		"too much export":      answerOf(consensus.Report{Watts: []int64{-1001, 0}}),
		"too many exports":     answerOf(consensus.Report{Exports: -2001}),
		"too much flexibility": answerOf(consensus.Report{Flexibility: 4001}),
		"too many members":     answerOf(consensus.Report{Count: 3}),
		"too many moves":       answerOf(consensus.Report{Moved: 2}),
		"too many documents":   answerOf(consensus.Report{}, nil, nil, nil),
		"too few slots":        answerOf(consensus.Report{Watts: []int64{0}}),
	} {
		if err := limits.check(answer); !errors.Is(err, mesh.ErrMalformed) {
			t.Errorf("%s: got the error %v, want a malformed message", name, err)
		}
	}
}

func TestANetworksSumsMustBePlausible(t *testing.T) {
	limits := answerLimits{members: 1, connectionsW: 1000, width: 2, hasNetwork: true}
	bus := consensus.BusReport{Flexibility: 4000, Watts: []int64{1000, -1000}}
	atLimits := answerOf(consensus.Report{Limits: []int64{-1000}, Buses: []consensus.BusReport{bus}})
	if err := limits.check(atLimits); err != nil {
		t.Errorf("an answer at its limits is refused: %v", err)
	}

	for name, report := range map[string]consensus.Report{
		"too large a sum":      {Limits: []int64{1001}},
		"too much at a bus":    {Buses: []consensus.BusReport{{Watts: []int64{0, 1001}}}},
		"too much flexibility": {Buses: []consensus.BusReport{{Flexibility: 4001, Watts: []int64{0, 0}}}},
		"too many buses":       {Buses: []consensus.BusReport{bus, {Point: 1, Watts: []int64{0, 0}}}},
	} {
		if err := limits.check(answerOf(report)); !errors.Is(err, mesh.ErrMalformed) {
			t.Errorf("%s: got the error %v, want a malformed message", name, err)
		}
	}

	limits.hasNetwork = false
	if err := limits.check(atLimits); !errors.Is(err, mesh.ErrMalformed) {
		t.Errorf("on a day with no network, got the error %v, want a malformed message", err)
	}
}

func TestDifferencesMayBeTwiceTheConnection(t *testing.T) {
	limits := answerLimits{members: 1, connectionsW: 1000, width: 2, isDifference: true}

	if err := limits.check(answerOf(consensus.Report{Watts: []int64{2000, -2000}})); err != nil {
		t.Errorf("a swing from full export to full import is refused: %v", err)
	}
	if err := limits.check(answerOf(consensus.Report{Watts: []int64{2001, 0}})); err == nil {
		t.Error("a swing beyond that is accepted")
	}
}

func TestRequestsWaitForTheChain(t *testing.T) {
	request := func(kind mesh.Kind, root, step, epoch uint32) mesh.Request {
		return mesh.Request{Topic: mesh.Topic{Kind: kind, Step: step, Epoch: epoch}, Root: root}
	}
	public := &chain.Day{Phase: chain.Rounds, Lead: 7, Rounds: make([]chain.Round, 2), Challenges: 1}
	reading := request(mesh.KindReading, 8, 0, 0)

	checkEqual(t, "the open round", isDue(request(mesh.KindRound, 7, 2, 1), public), true)
	checkEqual(t, "a later round", isDue(request(mesh.KindRound, 7, 3, 1), public), false)
	checkEqual(t, "a round after an unseen challenge", isDue(request(mesh.KindRound, 7, 2, 2), public), false)
	checkEqual(t, "a round of another collector", isDue(request(mesh.KindRound, 8, 2, 1), public), false)
	checkEqual(t, "a reading for a stand-in", isDue(reading, public), true)
	checkEqual(t, "a day that is not open", isDue(reading, &chain.Day{Phase: chain.Scheduled}), false)
	checkEqual(t, "an unknown day", isDue(reading, nil), false)
}

func TestOnlyMembersAboveMayAsk(t *testing.T) {
	// Under member 1, members 2 to 17 are its children, and member 18 is the child of member 2.
	public := &chain.Day{}
	for number := range uint32(18) {
		public.Roster = append(public.Roster, number+1)
	}

	checkEqual(t, "the parent", mayAsk(mesh.Request{From: 2, Root: 1}, public, 18), true)
	checkEqual(t, "the grandparent", mayAsk(mesh.Request{From: 1, Root: 1}, public, 18), true)
	checkEqual(t, "the parent's sibling", mayAsk(mesh.Request{From: 3, Root: 1}, public, 18), false)
	checkEqual(t, "a child", mayAsk(mesh.Request{From: 18, Root: 1}, public, 2), false)
	checkEqual(t, "a sender off the roster", mayAsk(mesh.Request{From: 19, Root: 1}, public, 18), false)
	checkEqual(t, "a root off the roster", mayAsk(mesh.Request{From: 1, Root: 19}, public, 18), false)
}

func TestMemberFollowsItsPathToTheRecordedTotal(t *testing.T) {
	topic := mesh.Topic{Day: uint32(testDate), Kind: mesh.KindRound}
	leaf := func(member uint32, watts int64) mesh.Node {
		return mesh.Leaf(topic, member, consensus.Report{Count: 1, Watts: []int64{watts}})
	}
	own := leaf(2, 100)
	path := []mesh.Node{leaf(1, 50)}
	honest := testkit.Must(mesh.FollowPath(own, path, 1))
	altered := testkit.Must(mesh.FollowPath(leaf(2, 99), path, 1))

	cases := []struct {
		name      string
		recorded  mesh.Node
		pathStart [32]byte
		want      proof
	}{
		{name: "an honest total", recorded: honest, pathStart: own.Hash, want: proofValid},
		{name: "an altered report", recorded: altered, pathStart: own.Hash, want: proofInvalid},
		{
			name:      "a forged sum",
			recorded:  mesh.Node{Hash: honest.Hash, Sum: altered.Sum},
			pathStart: own.Hash,
			want:      proofInvalid,
		},
		{name: "a path for another branch", recorded: honest, pathStart: path[0].Hash, want: proofMissing},
	}
	for _, c := range cases {
		d := newLoneDay(2)
		d.keepBranch(topic, &branch{top: own})
		public := &chain.Day{Rounds: []chain.Round{{Root: c.recorded.Hash, Sum: c.recorded.Sum}}}
		request := mesh.Request{Topic: d.roundTopic(1, 0), Root: 1, PathStart: c.pathStart, Path: path}

		d.verifyLastRound(public, request, 1)
		checkEqual(t, c.name, d.proofOf(0), c.want)
	}
}
