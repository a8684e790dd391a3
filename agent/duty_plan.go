package agent

import (
	"bytes"
	"context"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// noBaselinesSteps is the steps of patience after which a member that can gather no baseline at all tries to seal the
// day without any. The contract decides whether enough time has passed for that.
const noBaselinesSteps = 2

// open starts the day's rounds, with this member as the collector.
func (d *day) open(ctx context.Context, _ *chain.Day) error {
	return d.callPlanning(ctx, "open")
}

// takeOver makes this member the collector, in place of one that is late.
func (d *day) takeOver(ctx context.Context, _ *chain.Day) error {
	if err := d.callPlanning(ctx, "takeOver"); err != nil {
		return err
	}
	d.agent.counters.takeOvers.Add(1)
	return nil
}

// seal makes the day's plan final. Members that have signed no baseline get their fallback.
func (d *day) seal(ctx context.Context, _ *chain.Day) error {
	return d.callPlanning(ctx, "seal")
}

func (d *day) callPlanning(ctx context.Context, method string) error {
	d.log.Info("calling the planning contract", "method", method)
	return d.send(ctx, d.agent.chain.Planning, method)
}

// collector closes rounds while this member is the lead. Only the goroutine of the duties uses it. It has a coordinator
// of its own, so that it can close rounds however far the member's own planning has come.
type collector struct {
	day         *day
	coordinator *consensus.Coordinator
	// applied is the rounds whose sums the coordinator has taken.
	applied []chain.Round
}

// roundRecord is what the collector puts on the chain to close a round.
type roundRecord struct {
	round int
	// sum is the encoded total of the members' reports, and root is the hash of their Merkle-sum tree.
	sum  []byte
	root [32]byte
	// signal opens the next round, and holds its price.
	signal []byte
	// agreed is zero until the last round. It is then the hash of the agreed total, which the contract compares with
	// the sum of the signed baselines.
	agreed [32]byte
}

// closeRound gathers the reports for the open round, works out the next price, and records both on the chain.
func (c *collector) closeRound(ctx context.Context, public *chain.Day) error {
	d := c.day
	if err := c.catchUp(public); err != nil {
		return err
	}
	round := len(public.Rounds)
	gathered, _, err := d.gatherAll(ctx, d.roundTopic(round, public.Challenges), timeToGather(public))
	if err != nil {
		return err
	}

	total := gathered.top
	c.coordinator.AdvanceEncoded(total.Sum)
	c.applied = append(c.applied, chain.Round{Sum: total.Sum})
	next := c.coordinator.Signal()

	record := roundRecord{round: round, sum: total.Sum, root: total.Hash, signal: next.Encode()}
	if next.Stage == consensus.Done {
		agreedW := c.coordinator.Best().Watts[:public.Terms.Slots]
		record.agreed = crypto.Keccak256Hash(chain.Pack(agreedW))
	}
	if d.agent.cheats.tamper != nil {
		d.agent.cheats.tamper(&record)
	}
	return d.send(ctx, d.agent.chain.Planning, "record",
		uint32(record.round), record.sum, record.root, record.signal, record.agreed)
}

// catchUp brings the coordinator to the chain's last round. A coordinator cannot go back, so one that has taken a round
// that the chain does not have is replaced.
func (c *collector) catchUp(public *chain.Day) error {
	if c.coordinator == nil || c.hasDiverged(public) {
		terms, err := public.PlanningTerms()
		if err != nil {
			return err
		}
		c.coordinator = consensus.NewCoordinator(terms)
		c.applied = nil
	}

	for _, round := range public.Rounds[len(c.applied):] {
		c.coordinator.AdvanceEncoded(round.Sum)
	}
	c.applied = slices.Clone(public.Rounds)
	return nil
}

// hasDiverged tells whether the last round that the coordinator has taken is not on the chain. That happens when the
// collector's transaction fails, or when rounds are voided.
func (c *collector) hasDiverged(public *chain.Day) bool {
	if len(c.applied) == 0 {
		return false
	}
	last := len(c.applied) - 1
	return last >= len(public.Rounds) || !bytes.Equal(c.applied[last].Sum, public.Rounds[last].Sum)
}

// collectBaselines gathers the members' signed baselines, and commits them to the chain.
func (d *day) collectBaselines(ctx context.Context, public *chain.Day) error {
	baselines, err := gatherDocuments(ctx, d, public, mesh.KindBaseline, func(b chain.Baseline) uint32 {
		return b.Member
	})
	if err != nil {
		return err
	}
	if len(baselines) == 0 && time.Since(public.Moved) > noBaselinesSteps*public.Terms.StepTimeout() {
		return d.send(ctx, d.agent.chain.Planning, "seal")
	}
	return d.agent.clerk().Commit(ctx, public, baselines)
}
