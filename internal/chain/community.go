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

// OperatorNumber stands for the operator where the contracts take a member's number. Members count from 1.
const OperatorNumber uint32 = 0

// membersPerTransaction lets an admission or a deposit fit geth's development blocks, where new storage is dearest.
const membersPerTransaction = 24

// Deployment says where a community's contracts are.
type Deployment struct {
	Version int    `json:"version"`
	ChainID uint64 `json:"chain_id"`
	// Block is a block before the community's first log.
	Block      uint64         `json:"block"`
	Registry   common.Address `json:"registry"`
	Planning   common.Address `json:"planning"`
	Monitoring common.Address `json:"monitoring"`
	Accounting common.Address `json:"accounting"`
}

// Community is the four contracts, and the client that reaches them.
type Community struct {
	*Client
	Deployment Deployment
	Registry   Contract
	Planning   Contract
	Monitoring Contract
	Accounting Contract
}

// DeployCommunity creates the contracts, with key as their operator. reserve is the money that each member must keep
// in its balance. Discover relies on the order in which they are created.
func DeployCommunity(ctx context.Context, c *Client, key *ecdsa.PrivateKey, reserve int64) (*Community, error) {
	head, headErr := c.Head(ctx)
	chainID, chainIDErr := c.ID(ctx)
	if err := errors.Join(headErr, chainIDErr); err != nil {
		return nil, err
	}

	registry, err := c.Deploy(ctx, key, registryCode)
	if err != nil {
		return nil, err
	}
	planning, err := c.Deploy(ctx, key, planningCode, registry.Address)
	if err != nil {
		return nil, err
	}
	monitoring, err := c.Deploy(ctx, key, monitoringCode, planning.Address)
	if err != nil {
		return nil, err
	}
	accounting, err := c.Deploy(ctx, key, accountingCode, planning.Address, big.NewInt(reserve))
	if err != nil {
		return nil, err
	}

	return Bind(c, Deployment{
		Version:    Version,
		ChainID:    chainID.Uint64(),
		Block:      head.Number.Uint64(),
		Registry:   registry.Address,
		Planning:   planning.Address,
		Monitoring: monitoring.Address,
		Accounting: accounting.Address,
	}), nil
}

// Bind uses contracts that exist. It does not ask the node whether they do; Check does.
func Bind(c *Client, d Deployment) *Community {
	return &Community{
		Client:     c,
		Deployment: d,
		Registry:   c.contractAt(d.Registry, registryCode),
		Planning:   c.contractAt(d.Planning, planningCode),
		Monitoring: c.contractAt(d.Monitoring, monitoringCode),
		Accounting: c.contractAt(d.Accounting, accountingCode),
	}
}

// Check makes sure that the node is on the chain that holds the contracts.
func (c *Community) Check(ctx context.Context) error {
	chainID, err := c.ID(ctx)
	if err != nil {
		return err
	}
	if chainID.Uint64() != c.Deployment.ChainID {
		return fmt.Errorf("the node is on chain %d, and the community on chain %d", chainID, c.Deployment.ChainID)
	}

	version, err := Read[*big.Int](ctx, c.Registry, "VERSION")
	if err != nil || version.Int64() != Version {
		return fmt.Errorf("this chain has no Gridmoot registry of version %d at %s", Version, c.Registry.Address)
	}
	return nil
}

// Admit registers members, who get their numbers in order.
func (c *Community) Admit(ctx context.Context, operator *ecdsa.PrivateKey, applicants []Applicant) error {
	for batch := range slices.Chunk(applicants, membersPerTransaction) {
		if err := c.Registry.Send(ctx, operator, "admit", batch); err != nil {
			return err
		}
	}
	return nil
}

// Deposit pays the same money into the balance of each of some members, which may include OperatorNumber.
func (c *Community) Deposit(ctx context.Context, payer *ecdsa.PrivateKey, money int64, members ...uint32) error {
	for batch := range slices.Chunk(members, membersPerTransaction) {
		wei := new(big.Int).Mul(Wei(money), big.NewInt(int64(len(batch))))
		if err := c.Accounting.sendWithCoins(ctx, payer, wei, "deposit", batch); err != nil {
			return err
		}
	}
	return nil
}

// Balance is the money that a member or the operator holds, and what a member owes the operator. A negative debt is
// what the operator owes the member.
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

// Deadline is the Unix time after which another member may take a day's planning over.
func (c *Community) Deadline(ctx context.Context, date Date) (int64, error) {
	day, err := Read[storedDay](ctx, c.Planning, "dayOf", uint32(date))
	if err != nil {
		return 0, err
	}
	return day.Progress.Deadline.Int64(), nil
}
