package agent

import (
	"crypto/ecdsa"
	"log/slog"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

// Config is what [New] needs. Network, Store, OnPlan and OnServing are optional.
type Config struct {
	// Key is the member's account. It signs transactions, baselines and notes of cover.
	Key *ecdsa.PrivateKey
	// MeterKey signs the statements of what the member has used.
	MeterKey *ecdsa.PrivateKey
	// Chain is the member's view of the community's contracts. The caller must sync it before New, and keep it
	// running while the agent runs. Many agents can share one.
	Chain *chain.Follower
	// Network says how other members reach this one.
	Network Network
	// Site is the member's building.
	Site Site
	// Store keeps what the member has signed and measured. It may be nil for an agent that never restarts. The caller
	// closes it, after Run has returned.
	Store *Store
	// Tracking is how the member keeps to its plan.
	Tracking Tracking
	// Log takes the agent's messages.
	Log *slog.Logger

	// OnPlan is called when the member has signed a day's baseline, with the date as YYYY-MM-DD, the states from which
	// the plan starts, and the plan. It must not change the plan. The baseline is not sent until it returns, and calls
	// for different days can overlap.
	OnPlan func(date string, states []planner.State, plan planner.Schedule)
	// OnServing is called once [Agent.Run] answers peers. A round that opens before then goes without the member.
	OnServing func()
}

// Network says how an agent can be reached. All addresses are multiaddresses, such as /ip4/192.0.2.7/tcp/4001.
type Network struct {
	// Listen is where the agent takes connections. If it is empty, that is any free port on loopback.
	Listen []string
	// Announce, if not empty, is published in the registry in place of the listening addresses.
	Announce []string
	// Relays are members that take connections for an agent behind NAT. Each address ends in /p2p/ID.
	Relays []string
	// ServeRelay lets other members use this agent as their relay.
	ServeRelay bool
}

// Tracking is how a member keeps to its plan when the day turns out otherwise than was forecast.
type Tracking string

const (
	// TrackNone applies the planned set-points as they are.
	TrackNone Tracking = "none"
	// TrackLocal plans again before each slot, to keep the building's power at its plan.
	TrackLocal Tracking = "local"
	// TrackCommunity plans again before each slot, to keep the community's energy cost and fines lowest.
	TrackCommunity Tracking = "community"
)
