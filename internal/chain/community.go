package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
)

// Version is that of the contracts, and of the file that points to them.
const Version = 1

// Deployment says where a community's contracts are.
type Deployment struct {
	Version    int            `json:"version"`
	ChainID    uint64         `json:"chain_id"`
	Block      uint64         `json:"block"` // before the first log
	Registry   common.Address `json:"registry"`
	Planning   common.Address `json:"planning"`
	Monitoring common.Address `json:"monitoring"`
	Accounting common.Address `json:"accounting"`
}

// Community is the four contracts.
type Community struct {
	*Client
	Deployment                                 Deployment
	Registry, Planning, Monitoring, Accounting Contract
}

// DeployCommunity makes key the operator of new contracts. reserve is the money
// that each member must keep.
func DeployCommunity(ctx context.Context, c *Client, key *ecdsa.PrivateKey, reserve int64) (*Community, error) {
	head, headErr := c.Head(ctx)
	id, err := c.ID(ctx)
	if err != nil || headErr != nil {
		return nil, errors.Join(headErr, err)
	}
	deploy := func(code *Code, args ...any) common.Address {
		var deployed Contract
		if err == nil {
			deployed, err = c.Deploy(ctx, key, code, args...)
		}
		return deployed.Address
	}
	d := Deployment{Version: Version, ChainID: id.Uint64(), Block: head.Number.Uint64(), Registry: deploy(registryCode)}
	d.Planning = deploy(planningCode, d.Registry)
	d.Monitoring, d.Accounting = deploy(monitoringCode, d.Planning), deploy(accountingCode, d.Planning, big.NewInt(reserve))
	return Bind(c, d), err
}

// Bind uses contracts that exist.
func Bind(c *Client, d Deployment) *Community {
	return &Community{
		Client: c, Deployment: d,
		Registry: Contract{d.Registry, registryCode, c}, Planning: Contract{d.Planning, planningCode, c},
		Monitoring: Contract{d.Monitoring, monitoringCode, c}, Accounting: Contract{d.Accounting, accountingCode, c},
	}
}

// Check makes sure that the node is on the chain that holds the contracts.
func (c *Community) Check(ctx context.Context) error {
	id, err := c.ID(ctx)
	if err != nil {
		return err
	}
	if id.Uint64() != c.Deployment.ChainID {
		return fmt.Errorf("the node is on chain %d, and the community on chain %d", id, c.Deployment.ChainID)
	}
	if version, err := Read[*big.Int](ctx, c.Registry, "VERSION"); err != nil || version.Int64() != Version {
		return fmt.Errorf("this chain has no Gridmoot registry of version %d at %s", Version, c.Registry.Address)
	}
	return nil
}

// setUpBatch fits geth's development blocks, where new storage is dearest.
const setUpBatch = 24

// Admit registers members, in order.
func (c *Community) Admit(ctx context.Context, operator *ecdsa.PrivateKey, applicants []Applicant) error {
	for batch := range slices.Chunk(applicants, setUpBatch) {
		if err := c.Registry.Send(ctx, operator, "admit", batch); err != nil {
			return err
		}
	}
	return nil
}

// Deposit pays money into each of some balances. The operator's number is 0.
func (c *Community) Deposit(ctx context.Context, payer *ecdsa.PrivateKey, money int64, members ...uint32) error {
	for batch := range slices.Chunk(members, setUpBatch) {
		wei := new(big.Int).Mul(Wei(money), big.NewInt(int64(len(batch))))
		if err := c.Accounting.SendCoins(ctx, payer, wei, "deposit", batch); err != nil {
			return err
		}
	}
	return nil
}

// Balance is a member's or the operator's money, and what it owes.
func (c *Community) Balance(ctx context.Context, member uint32) (balance, debt int64, err error) {
	held, err := Read[*big.Int](ctx, c.Accounting, "balanceOf", member)
	if err != nil {
		return 0, 0, err
	}
	owed, err := Read[*big.Int](ctx, c.Accounting, "debtOf", member)
	if err != nil {
		return 0, 0, err
	}
	return held.Int64(), owed.Int64(), nil
}

// Deadline is the Unix time after which another member may take a day's planning on.
func (c *Community) Deadline(ctx context.Context, date Date) (int64, error) {
	day, err := Read[struct {
		Terms    Terms
		Progress struct {
			Phase, Challenges                         uint8
			Roster, Members, Collector, Round, Signed uint32
			UnsignedFallbackW                         int32
			Deadline                                  *big.Int
		}
		Tariff [32]byte
	}](ctx, c.Planning, "dayOf", uint32(date))
	if err != nil {
		return 0, err
	}
	return day.Progress.Deadline.Int64(), nil
}
