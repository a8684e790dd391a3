package agent

import (
	"bytes"
	"context"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
)

const (
	// maxChallenges is how often version 1 of the Planning contract lets a day's collector be challenged.
	maxChallenges = 3
	// maxRoundsLeftOut is the rounds in a row without a path after which a member challenges. One round is too few,
	// because an honest collector also leaves out an answer that is late.
	maxRoundsLeftOut = 3
	// maxPeersProbed bounds the time that a member spends on finding out whether it is cut off.
	maxPeersProbed = 3
	// hurriedDivisor gives the part of the patience under which a round that lacks a member's answer is hurried. An
	// honest collector waits at least twice that long for a member at any depth of the tree.
	hurriedDivisor = 10
)

// fault is something that a collector has done wrong.
type fault struct {
	// round is the first round that must be voided.
	round int
	cause string
}

// advanceAndCheck moves the member's coordinator past a recorded round, and checks the collector's work. It returns
// nil if it finds no fault.
func (n *negotiation) advanceAndCheck(ctx context.Context, rounds []chain.Round, round int) *fault {
	recorded := rounds[round]
	wasTurn := n.coordinator.Signal().Stage == consensus.Turn
	wasDone := n.coordinator.Signal().Stage == consensus.Done

	if wasDone && recorded.Collector == rounds[round-1].Collector {
		return &fault{round: round - 1, cause: "the rounds go on after their end"}
	}
	wellFormed := n.coordinator.AdvanceEncoded(recorded.Sum)
	if !wellFormed {
		return &fault{round: round, cause: "the total is malformed"}
	}
	if !bytes.Equal(n.coordinator.Signal().Encode(), recorded.Signal) {
		return &fault{round: round, cause: "the price does not follow from the total"}
	}
	if wasTurn && n.turnWasAltered(round, recorded) {
		return &fault{round: round, cause: "the turn is not what this member answered"}
	}
	return n.checkInclusion(ctx, rounds, round)
}

// turnWasAltered tells whether the member answered a turn, and something else was recorded. An empty total is no
// fault, as it only says that the answer did not arrive.
func (n *negotiation) turnWasAltered(round int, recorded chain.Round) bool {
	own := n.posted[round]
	if own == nil {
		return false
	}
	sum, err := consensus.DecodeReport(recorded.Sum, n.terms.Slots())
	return err == nil && sum.Count > 0 && !bytes.Equal(own, recorded.Sum)
}

// checkInclusion checks that the member's report went into the total of the round before the given one. It runs a round
// behind, because a round's path comes with the request for the next.
func (n *negotiation) checkInclusion(ctx context.Context, rounds []chain.Round, round int) *fault {
	previous := round - 1
	if previous < 0 {
		return nil
	}
	// A turn bypasses the tree. So it has no paths of its own, and brings none for the round before it.
	if chain.IsTurn(rounds, previous) || chain.IsTurn(rounds, round) {
		return nil
	}
	// A new collector has no paths for the rounds of the old one.
	if rounds[round].Collector != rounds[previous].Collector {
		n.unheard = nil
		return nil
	}

	outcome := n.day.proofOf(previous)
	if n.posted[previous] == nil || outcome != proofValid {
		n.unheard = append(n.unheard, previous)
	}
	if n.posted[previous] == nil {
		return nil
	}
	if outcome == proofMissing {
		n.roundsLeftOut = append(n.roundsLeftOut, previous)
	} else {
		n.roundsLeftOut = nil
	}

	if outcome == proofInvalid {
		return &fault{round: previous, cause: "the total is not the sum that this member's report went into"}
	}
	if len(n.roundsLeftOut) == maxRoundsLeftOut && n.reachesOthers(ctx) {
		return &fault{round: n.roundsLeftOut[0], cause: "this member is left out of the total"}
	}
	return nil
}

// checkEnd makes sure that a collector has not cut the rounds short or made them up, which would leave all members with
// plans of their own. It returns errVoided if the rounds are open again. Version 1 of the contracts never reopens them.
func (n *negotiation) checkEnd(ctx context.Context, public *chain.Day) error {
	if public.Version == 1 || public.Phase != chain.Baselines {
		return nil
	}
	found := n.faultOfEnd(ctx, public)
	if found != nil {
		n.challenge(ctx, found)
	}
	if !n.foundFault {
		return nil
	}

	// If this member's challenge was refused, another's may still come.
	waiting, cancel := context.WithTimeout(ctx, timeToGather(public))
	defer cancel()
	_, err := n.day.await(waiting, func(public *chain.Day) bool { return public.Challenges != n.epoch })
	if err == nil {
		return errVoided
	}
	return ctx.Err()
}

func (n *negotiation) faultOfEnd(ctx context.Context, public *chain.Day) *fault {
	rounds := len(public.Rounds)
	if n.coordinator.Signal().Stage != consensus.Done && rounds < int(public.Terms.MaxRounds) {
		return &fault{round: rounds - 1, cause: "the rounds were ended too soon"}
	}

	// A member that was not there from the start cannot tell how long the rounds took.
	honestWait := time.Duration(len(n.unheard)) * public.Terms.StepTimeout() / hurriedDivisor
	wereHurried := len(n.unheard) >= maxRoundsLeftOut && time.Since(n.began) < honestWait
	if n.day.seenBeforeOpening && wereHurried && n.reachesOthers(ctx) {
		return &fault{round: n.unheard[0], cause: "the rounds were closed without waiting for this member"}
	}
	return nil
}

// reachesOthers tells whether the member can connect to one of those that follow it in the roster. A member that is
// cut off must not blame the collector for leaving it out.
func (n *negotiation) reachesOthers(ctx context.Context) bool {
	agent := n.day.agent
	public := n.day.public()
	place := n.day.placeIn(public)

	for i := range min(maxPeersProbed, len(public.Roster)-1) {
		other := public.Roster[(place+1+i)%len(public.Roster)]
		if agent.host.Reaches(ctx, agent.endpointOf(other)) {
			return true
		}
	}
	return false
}

// challenge asks the contract to void the rounds from the faulty one on, and to make this member the collector. If
// that cannot be done, the member goes on with the prices that it works out itself.
func (n *negotiation) challenge(ctx context.Context, found *fault) {
	d := n.day
	public := d.public()

	alreadyVoided := public.Challenges != n.epoch || found.round >= len(public.Rounds)
	if alreadyVoided {
		return
	}
	accused := public.Rounds[found.round].Collector
	if accused == d.agent.number {
		return
	}
	d.log.Warn("the collector is at fault", "round", found.round, "collector", accused, "cause", found.cause)
	n.foundFault = true

	if public.Lead != accused || !takesChallenges(public) {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, public.Terms.StepTimeout())
	defer cancel()

	// A refusal needs no handling. Members often find a fault at the same time, and only the first challenge counts.
	err := d.send(ctx, d.agent.chain.Planning, "challenge", accused, uint32(found.round))
	if err == nil {
		d.agent.counters.challenges.Add(1)
	}
}

// takesChallenges tells whether the Planning contract might still void rounds.
func takesChallenges(public *chain.Day) bool {
	if public.Version == 1 {
		return public.Phase == chain.Rounds && public.Challenges < maxChallenges
	}
	return public.Phase <= chain.Baselines
}
