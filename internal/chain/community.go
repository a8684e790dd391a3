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

// LatestVersion is that of the newest contracts, and of the file that points to them.
const LatestVersion = 2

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

// IsVersion1 tells the contracts that have cover and forfeits, and no limits, corrections or market.
func (d Deployment) IsVersion1() bool {
	return d.Version == 1
}

// Charter is what a community is deployed with.
type Charter struct {
	// Reserve is the money that each member must keep in its balance while it can be billed.
	Reserve int64
	// Limits bind the operator. With none, the contracts are of version 1.
	Limits *Limits
	// Token is the ERC-20 token that deposits are in, or 0 for the chain's coin. It needs Limits.
	Token common.Address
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

// DeployCommunity creates the contracts, with key as their operator. Discover relies on the order in which they are
// created.
func DeployCommunity(ctx context.Context, c *Client, key *ecdsa.PrivateKey, charter Charter) (*Community, error) {
	version := 1
	var registryArgs []any
	fundsArgs := []any{big.NewInt(charter.Reserve)}
	if charter.Limits != nil {
		version = LatestVersion
		registryArgs = []any{*charter.Limits}
		fundsArgs = []any{charter.Token, big.NewInt(charter.Reserve)}
	}
	codes := codesByVersion[version]

	head, headErr := c.Head(ctx)
	chainID, chainIDErr := c.ID(ctx)
	if err := errors.Join(headErr, chainIDErr); err != nil {
		return nil, err
	}

	registry, err := c.Deploy(ctx, key, codes.registry, registryArgs...)
	if err != nil {
		return nil, err
	}
	planning, err := c.Deploy(ctx, key, codes.planning, registry.Address)
	if err != nil {
		return nil, err
	}
	monitoring, err := c.Deploy(ctx, key, codes.monitoring, planning.Address)
	if err != nil {
		return nil, err
	}
	accounting, err := c.Deploy(ctx, key, codes.accounting, append([]any{planning.Address}, fundsArgs...)...)
	if err != nil {
		return nil, err
	}

	return Bind(c, Deployment{
		Version:    version,
		ChainID:    chainID.Uint64(),
		Block:      head.Number.Uint64(),
		Registry:   registry.Address,
		Planning:   planning.Address,
		Monitoring: monitoring.Address,
		Accounting: accounting.Address,
	}), nil
}

// Bind uses contracts that exist, and ties the client to their chain. It does not ask the node about them; Check does.
func Bind(c *Client, d Deployment) *Community {
	c.chainID.Store(d.ChainID)
	codes := codesByVersion[d.Version]
	return &Community{
		Client:     c,
		Deployment: d,
		Registry:   c.contractAt(d.Registry, codes.registry),
		Planning:   c.contractAt(d.Planning, codes.planning),
		Monitoring: c.contractAt(d.Monitoring, codes.monitoring),
		Accounting: c.contractAt(d.Accounting, codes.accounting),
	}
}

func (c *Community) contracts() []Contract {
	return []Contract{c.Registry, c.Planning, c.Monitoring, c.Accounting}
}

func (c *Community) addresses() []common.Address {
	return []common.Address{c.Registry.Address, c.Planning.Address, c.Monitoring.Address, c.Accounting.Address}
}

// Check makes sure that the node is on the chain that holds the contracts. If it is not, the error IsElsewhere.
func (c *Community) Check(ctx context.Context) error {
	// This leaves a node that has stalled, perhaps before the contracts were deployed.
	head, err := c.latest(ctx)
	if err != nil {
		return err
	}
	if head.number() <= c.Deployment.Block {
		return fmt.Errorf("%w, or its chain is a new one: it is at block %d, and the community starts after %d",
			errLate, head.number(), c.Deployment.Block)
	}

	// Only an answer shows that there is no registry. A node that is unwell shows nothing.
	version, err := Read[*big.Int](ctx, c.Registry, "VERSION")
	if errors.Is(err, ErrNoAnswer) || (isNodeError(err) && !isAnswer(err)) || ctx.Err() != nil {
		return err
	}
	if err != nil || version.Int64() != int64(c.Deployment.Version) {
		return elsewhere("this chain has no Gridmoot registry of version %d at %s",
			c.Deployment.Version, c.Registry.Address)
	}
	return nil
}

// CheckAll is Check, and also looks for each of the other contracts.
func (c *Community) CheckAll(ctx context.Context) error {
	if err := c.Check(ctx); err != nil {
		return err
	}
	for _, address := range c.addresses() {
		exists, err := c.hasCode(ctx, address)
		if err != nil {
			return err
		}
		if !exists {
			return elsewhere("this chain has no contract at %s", address)
		}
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

// Schedule fixes a day's terms.
func (c *Community) Schedule(
	ctx context.Context, operator *ecdsa.PrivateKey, date Date, terms Terms, tariff, guidance []byte,
) error {
	if !c.Deployment.IsVersion1() {
		return c.Planning.Send(ctx, operator, "schedule", uint32(date), terms, tariff, guidance)
	}
	if terms.Rule == Market || terms.PeakPrice > 0 {
		return errors.New("contracts of version 1 cannot bill by the market rule, or a peak charge")
	}
	old := termsV1{Terms: terms, PerSlot: terms.Rule == PerSlot}
	return c.Planning.Send(ctx, operator, "schedule", uint32(date), old, tariff, guidance)
}

// Deadline is the Unix time after which another member may take a day's planning over.
func (c *Community) Deadline(ctx context.Context, date Date) (int64, error) {
	if !c.Deployment.IsVersion1() {
		deadline, err := Read[*big.Int](ctx, c.Planning, "deadlineOf", uint32(date))
		if err != nil {
			return 0, err
		}
		return deadline.Int64(), nil
	}

	day, err := Read[storedDay](ctx, c.Planning, "dayOf", uint32(date))
	if err != nil {
		return 0, err
	}
	return day.Progress.Deadline.Int64(), nil
}
