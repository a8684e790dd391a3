package chain

import (
	"context"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/ethclient"
)

// Discover finds the one community on a chain, from the first member that it
// admitted. DeployCommunity creates its contracts with consecutive nonces.
func Discover(ctx context.Context, c *Client) (*Community, error) {
	query := ethereum.FilterQuery{FromBlock: new(big.Int), Topics: [][]common.Hash{{registryCode.Events["Admitted"].ID}, {common.BigToHash(big.NewInt(1))}}}
	logs, err := ask(ctx, c, func(ctx context.Context, n *ethclient.Client) ([]types.Log, error) { return n.FilterLogs(ctx, query) })
	if err != nil {
		return nil, err
	}
	notFound := errors.New("the chain does not hold exactly one community: name one with --deployment or --dir")
	if len(logs) != 1 {
		return nil, notFound
	}
	d := Deployment{Version: Version, Block: logs[0].BlockNumber - 1, Registry: logs[0].Address}
	owner, ownerErr := Read[common.Address](ctx, Contract{d.Registry, registryCode, c}, "owner")
	id, err := c.ID(ctx)
	if err := errors.Join(ownerErr, err); err != nil {
		return nil, err
	}
	const mostNonces = 100_000
	for nonce := range uint64(mostNonces) {
		if crypto.CreateAddress(owner, nonce) == d.Registry {
			d.ChainID, d.Planning = id.Uint64(), crypto.CreateAddress(owner, nonce+1)
			d.Monitoring, d.Accounting = crypto.CreateAddress(owner, nonce+2), crypto.CreateAddress(owner, nonce+3)
			return Bind(c, d), nil
		}
	}
	return nil, notFound
}
