package agent

import (
	"slices"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// The chain records each round's total with the root of a Merkle-sum tree over the members' reports. The request for
// the next round brings each member the path from its branch to that root. This file checks those paths and hands them
// down. The planning goroutine reads the outcome in plan_challenge.go.

// proof is what a member knows about whether its report is in a round's total.
type proof int

const (
	// proofMissing means that the member was shown no path.
	proofMissing proof = iota
	// proofValid means that its path leads to the recorded total.
	proofValid
	// proofInvalid means that its path leads somewhere else.
	proofInvalid
)

// verifyLastRound follows the path that came with a request, and notes the outcome. It returns the member's branch of
// the round before, whose paths can be handed down, or nil if the request has no path for that branch.
func (d *day) verifyLastRound(public *chain.Day, request mesh.Request, width int) *branch {
	if request.Step == 0 {
		return nil
	}
	lastTopic := request.Topic
	lastTopic.Step--
	last := d.keptBranch(lastTopic)
	if last == nil {
		return nil
	}
	recorded := public.Rounds[lastTopic.Step]

	// A round can be gathered more than once, or closed by another collector. So the member must make sure that the
	// branch that it has kept is the one that was used. The root has no path, and compares with the chain.
	usedHash := request.PathStart
	if request.Root == d.agent.number {
		usedHash = recorded.Root
	}
	if usedHash != last.top.Hash {
		return nil
	}

	outcome := proofInvalid
	top, err := mesh.FollowPath(last.top, request.Path, width)
	if err == nil && top.Equal(mesh.Node{Hash: recorded.Root, Sum: recorded.Sum}) {
		outcome = proofValid
	}
	d.setProof(int(lastTopic.Step), outcome)
	return last
}

// attachPath gives a request to a member the path for that member's answer in the round before, if there was one. The
// path leads to the top of this member's branch, and goes on along the path that this member was shown.
func (g *gathering) attachPath(request *mesh.Request, member uint32) {
	if g.lastRound == nil {
		return
	}
	for _, s := range g.lastRound.subtotals {
		if s.member == member {
			request.PathStart = s.node.Hash
			request.Path = slices.Concat(s.path, g.request.Path)
			return
		}
	}
}

func (d *day) setProof(round int, outcome proof) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.proofs[round] = outcome
}

func (d *day) proofOf(round int) proof {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.proofs[round]
}

// clearProofs forgets all outcomes, which may be those of voided rounds.
func (d *day) clearProofs() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	clear(d.proofs)
}
