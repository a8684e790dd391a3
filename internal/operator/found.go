package operator

import (
	"context"
	"crypto/ecdsa"
	"encoding/json"
	"math"
	"os"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"golang.org/x/sync/errgroup"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/input"
	"github.com/gridmoot/gridmoot/internal/scenario"
)

// GasMoney is what a member gets for its transactions on a test chain: 10 coins.
const GasMoney = 10 * chain.MoneyUnits

// Funds are what each new member gets from the operator, and must keep, in money units.
type Funds struct{ Deposit, Gas, Reserve int64 }

// Applicant is a scenario's member for the registry.
func Applicant(m scenario.Member, account, meter common.Address) chain.Applicant {
	return chain.Applicant{
		Account: account, Meter: meter, Name: m.Name,
		ConnectionW: uint32(math.Ceil(1000 * m.ConnectionKW)), FallbackW: int32(math.Trunc(1000 * m.FallbackKW)),
	}
}

// Deposit is the scenario's deposit in money units. By default it pays for the
// largest connection, at full power and the dearest price, for the whole run.
func Deposit(s *scenario.Scenario) int64 {
	if s.Settlement.Deposit >= 0 {
		return int64(math.Round(s.Settlement.Deposit * chain.MoneyUnits))
	}
	largest, total, t := 0.0, 0.0, s.Tariff
	for _, m := range s.Members {
		largest, total = max(largest, m.ConnectionKW), total+m.ConnectionKW
	}
	dearest := max(slices.Max(t.Import), -slices.Min(t.Export)) + t.Local + slices.Max(t.Quadratic)*total/2
	const most = 1e12
	return int64(min(most, math.Ceil(float64(s.Calendar.Days())*(24*largest*dearest+t.FixedPerDay)+1))) * chain.MoneyUnits
}

// Found deploys the contracts, admits the members, and funds them and the
// operator's own balance from the operator's coins.
func Found(ctx context.Context, client *chain.Client, key *ecdsa.PrivateKey, funds Funds, applicants []chain.Applicant) (*chain.Community, error) {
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

// InFlight runs calls that mostly wait for blocks, many at a time.
func InFlight(ctx context.Context, n int, call func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(64)
	for i := range n {
		group.Go(func() error { return call(ctx, i) })
	}
	return group.Wait()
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
