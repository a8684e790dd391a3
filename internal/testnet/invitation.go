package testnet

import (
	"encoding/json"
	"os"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// InvitationFile is the usual name of an invitation.
const InvitationFile = "invitation.json"

const invitationVersion = 1

// Invitation is all that a newcomer needs to ask for admission. It holds no secret, and one serves any number of them.
type Invitation struct {
	Version int `json:"version"`
	// RPC lists the nodes as newcomers reach them.
	RPC        []string           `json:"rpc"`
	Deployment chain.Deployment   `json:"deployment"`
	Operator   common.Address     `json:"operator"`
	Community  scenario.Community `json:"community"`
}

// Invite makes an invitation in the operator's folder.
func (f *Folder) Invite(deployment chain.Deployment, view *chain.View, rpc []string) (Invitation, error) {
	written, err := f.Calendar()
	if err != nil {
		return Invitation{}, err
	}
	// The latest day on the chain may not have opened yet, and would then count the newcomer in.
	day := max(0, f.NextDay(written, view)-1)
	s, err := f.readScenario(f.dayVariant(day, day+daysInSight))
	if err != nil {
		return Invitation{}, err
	}

	return Invitation{
		Version:    invitationVersion,
		RPC:        rpc,
		Deployment: deployment,
		Operator:   f.Account,
		Community:  s.CommunityOn(day, len(view.Members)),
	}, nil
}

// Write stores the invitation.
func (i Invitation) Write(path string) error {
	text, err := json.MarshalIndent(i, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o644)
}

// ReadInvitation reads and checks a file from a stranger.
func ReadInvitation(path string) (Invitation, error) {
	var i Invitation
	if err := input.ReadJSON(path, invitationVersion, &i); err != nil {
		return Invitation{}, err
	}

	d := i.Deployment
	knownVersion := d.Version >= 1 && d.Version <= chain.LatestVersion
	if !knownVersion || d.ChainID == 0 || d.Registry == (common.Address{}) || i.Operator == (common.Address{}) {
		return Invitation{}, input.Errorf(path, 0,
			"this is no invitation to contracts that this release knows; the operator makes one with gridmoot invite")
	}
	if _, err := chain.Dial(i.RPC...); err != nil {
		return Invitation{}, input.Errorf(path, 0, "in rpc, %v", err)
	}
	if err := i.Community.Check(); err != nil {
		return Invitation{}, input.Errorf(path, 0, "in community, %v", err)
	}
	return i, nil
}
