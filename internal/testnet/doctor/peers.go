package doctor

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// maxPeersAsked is enough that some are likely to be up.
const maxPeersAsked = 5

const howToBeReached = "Set listen in settings.json to /ip4/0.0.0.0/tcp/4001, and open that port. " +
	"Behind NAT, forward it and set announce, or set relays. Then restart the agent."

// checkPeers has other members' agents dial this one, since only they can tell whether they get through.
func (e *exam) checkPeers(ctx context.Context) {
	if e.member == nil || e.key == nil {
		return
	}
	_, addresses, _ := strings.Cut(e.member.Endpoint, " ")
	if addresses == "" {
		e.fail("peers", "the agent has never said where it listens", "Start it with gridmoot agent.")
		return
	}

	peers := slices.DeleteFunc(slices.Clone(e.follower.View().Members), func(m chain.Member) bool {
		return m.Left != 0 || m.Endpoint == "" || m.Number == e.member.Number
	})
	peers = peers[:min(len(peers), maxPeersAsked)]
	// The member's own agent is asked too, which shows whether it runs.
	outcomes := e.askToDial(ctx, append(peers, *e.member))
	isRunning := outcomes[len(peers)] != notAsked
	reached := count(outcomes[:len(peers)], gotThrough)
	asked := len(peers) - count(outcomes[:len(peers)], notAsked)

	text := fmt.Sprintf("%d of the %d members that were asked can reach it at %s", reached, asked, addresses)
	switch {
	case asked > 0 && reached == asked:
		e.ok("peers", "%s", text)
	case reached > 0:
		e.warn("peers", text, howToBeReached)
	case !isRunning:
		e.fail("peers", "no agent answers at "+addresses, "Start it with gridmoot agent. If it runs: "+howToBeReached)
	case asked > 0:
		e.fail("peers", text, howToBeReached)
	case len(peers) == 0:
		e.warn("peers", "the agent runs, and there is no other member to reach it yet", "Run this again once there is.")
	default:
		e.warn("peers",
			fmt.Sprintf("the agent runs, and none of %d other members could be asked to dial it", len(peers)),
			"They are down, behind relays or of an older release, or this machine may not connect to their ports.")
	}
}

type outcome int

const (
	notAsked outcome = iota
	gotThrough
	didNotGetThrough
)

func (e *exam) askToDial(ctx context.Context, members []chain.Member) []outcome {
	outcomes := make([]outcome, len(members))
	var asking sync.WaitGroup
	for i, member := range members {
		asking.Go(func() {
			reached, err := agent.AskToDial(ctx, e.key, e.member.Number, member.Endpoint)
			switch {
			case err != nil:
				outcomes[i] = notAsked
			case reached:
				outcomes[i] = gotThrough
			default:
				outcomes[i] = didNotGetThrough
			}
		})
	}
	asking.Wait()
	return outcomes
}

func count(outcomes []outcome, wanted outcome) int {
	n := 0
	for _, o := range outcomes {
		if o == wanted {
			n++
		}
	}
	return n
}
