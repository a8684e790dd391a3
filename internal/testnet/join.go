package testnet

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

// Newcomer is what a person brings who wants to join.
type Newcomer struct {
	// Scenario has been built for the community, and Member is the newcomer's building in it.
	Scenario *scenario.Scenario
	Member   scenario.Member
	Settings MemberSettings
}

// Join makes a member's folder in dir, with fresh keys and the request that the operator admits. It reads the chain,
// and sends nothing. The limits that it signs are the chain's own, and nil under version 1.
func Join(
	ctx context.Context, dir string, invitation Invitation, contracts *chain.Community, newcomer Newcomer,
) (*Folder, *operator.Limits, error) {
	if err := checkEmpty(dir); err != nil {
		return nil, nil, err
	}
	if newcomer.Member.Days != (scenario.DayRange{End: newcomer.Scenario.Calendar.Days()}) {
		return nil, nil, input.Errorf("", 0, "leave joins and leaves out; on a chain, the operator admits and removes")
	}
	consent, err := consentOnChain(ctx, contracts, invitation.Operator)
	if err != nil {
		return nil, nil, err
	}

	alone := *newcomer.Scenario
	alone.Members = []scenario.Member{newcomer.Member}
	alone.Network = nil // only the operator seats members
	dailyLosses, err := sim.DailyLosses(ctx, &alone)
	if err != nil {
		return nil, nil, err
	}

	settings := newcomer.Settings
	settings.MQTTPrefix = mqttPrefix(slugOf(newcomer.Member.Name))
	if settings.MQTT != "" {
		if err := settings.Broker().Check(); err != nil {
			return nil, nil, err
		}
	}
	folder := newFolder(dir, invitation.RPC)
	folder.Member = &settings
	if err := folder.createForMember(&alone, newcomer.Member, dailyLosses[onlyMember], consent); err != nil {
		return nil, nil, err
	}
	return folder, consent.limits, operator.WriteDeployment(folder.Path(operator.DeploymentFile), invitation.Deployment)
}

// consentOnChain makes sure that the contracts are what the invitation says, and reads their limits.
func consentOnChain(ctx context.Context, contracts *chain.Community, invitedBy common.Address) (consent, error) {
	if err := contracts.CheckAll(ctx); err != nil {
		return consent{}, err
	}
	owner, err := chain.Read[common.Address](ctx, contracts.Registry, "owner")
	if err != nil {
		return consent{}, err
	}
	if owner != invitedBy {
		return consent{}, fmt.Errorf("the invitation is from %s, and the community's operator is %s", invitedBy, owner)
	}
	if contracts.Deployment.IsVersion1() {
		return consent{operator: owner}, nil
	}

	limits, err := contracts.Limits(ctx)
	if err != nil {
		return consent{}, err
	}
	readable := operator.LimitsFrom(limits)
	if readable.OnChain() != limits {
		return consent{}, errors.New("the community's limits are too large to be shown as they would be signed")
	}
	return consent{operator: owner, limits: &readable}, nil
}

// RequestPath is that of the file which the operator needs to admit the folder's member.
func (f *Folder) RequestPath() string {
	return f.Path(applicantFile)
}
