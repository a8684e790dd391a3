package operator

import (
	"context"
	"crypto/ecdsa"
	"encoding/json"
	"os"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// GasMoney is what a member gets for its transactions on a test chain: 10 coins.
const GasMoney = 10 * chain.MoneyUnits

// Funds are what each new member gets from the operator, and must keep, in money units.
type Funds struct{ Deposit, Gas, Reserve int64 }

// Deploy deploys the contracts, admits the members, and funds them and the
// operator's own balance from the operator's coins.
func Deploy(ctx context.Context, client *chain.Client, key *ecdsa.PrivateKey, funds Funds, applicants []chain.Applicant) (*chain.Community, error) {
	c, err := chain.DeployCommunity(ctx, client, key, funds.Reserve)
	if err == nil {
		err = Admit(ctx, c, key, funds, applicants)
	}
	return c, err
}

// Admit registers and funds members.
func Admit(ctx context.Context, c *chain.Community, key *ecdsa.PrivateKey, funds Funds, applicants []chain.Applicant) error {
	if err := c.Admit(ctx, key, applicants); err != nil {
		return err
	}
	last, err := chain.Read[uint32](ctx, c.Registry, "admitted")
	if err != nil {
		return err
	}
	accounts, numbers := make([]common.Address, len(applicants)), []uint32{0}
	for i, a := range applicants {
		accounts[i], numbers = a.Account, append(numbers, last-uint32(i))
	}
	if funds.Deposit > 0 {
		err = c.Deposit(ctx, key, funds.Deposit, numbers...)
	}
	if err == nil && funds.Gas > 0 {
		err = c.PayEach(ctx, key, accounts, chain.Wei(funds.Gas))
	}
	return err
}

// DeploymentFile is the usual name of the file that points to the contracts.
const DeploymentFile = "deployment.json"

// WriteDeployment stores where the contracts are.
func WriteDeployment(path string, d chain.Deployment) error {
	text, err := json.MarshalIndent(d, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, append(text, '\n'), 0o644)
}

// ReadDeployment undoes WriteDeployment.
func ReadDeployment(path string) (d chain.Deployment, err error) {
	err = input.ReadJSON(path, chain.Version, &d)
	return d, err
}
