package chain

import (
	"context"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
)

// maxDeployNonce ends the search for the transaction that created a registry, which fails if the owner has changed.
const maxDeployNonce = 100_000

var errNotOneCommunity = errors.New(
	"the chain does not hold exactly one community: name one with --deployment or --dir")

// Discover finds the one community on a chain. The log of its first member's admission gives the registry. A
// contract's address follows from its creator and a nonce, and DeployCommunity creates the other three contracts with
// the nonces after the registry's.
func Discover(ctx context.Context, c *Client) (*Community, error) {
	admissions, err := c.logs(ctx, firstAdmissionQuery())
	if err != nil {
		return nil, err
	}
	if len(admissions) != 1 {
		return nil, errNotOneCommunity
	}
	admission := admissions[0]

	version := 1
	if admission.Topics[0] == admittedTopic(LatestVersion) {
		version = LatestVersion
	}

	registry := c.contractAt(admission.Address, codesByVersion[version].registry)
	owner, ownerErr := Read[common.Address](ctx, registry, "owner")
	chainID, chainIDErr := c.ID(ctx)
	if err := errors.Join(ownerErr, chainIDErr); err != nil {
		return nil, err
	}
	nonce, found := creationNonce(owner, admission.Address)
	if !found {
		return nil, errNotOneCommunity
	}

	firstBlock, err := blockBeforeFirstLog(ctx, c, admission.Address)
	if err != nil {
		return nil, err
	}

	return Bind(c, Deployment{
		Version:    version,
		ChainID:    chainID.Uint64(),
		Block:      firstBlock,
		Registry:   admission.Address,
		Planning:   crypto.CreateAddress(owner, nonce+1),
		Monitoring: crypto.CreateAddress(owner, nonce+2),
		Accounting: crypto.CreateAddress(owner, nonce+3),
	}), nil
}

// firstAdmissionQuery matches the admission of member 1 by any registry.
func firstAdmissionQuery() ethereum.FilterQuery {
	firstMember := common.BigToHash(big.NewInt(1))
	return ethereum.FilterQuery{
		FromBlock: new(big.Int),
		Topics:    [][]common.Hash{{admittedTopic(1), admittedTopic(LatestVersion)}, {firstMember}},
	}
}

func admittedTopic(version int) common.Hash {
	return codesByVersion[version].registry.Events[eventAdmitted].ID
}

// blockBeforeFirstLog finds the block before a registry's creation, which logs its owner and its limits.
func blockBeforeFirstLog(ctx context.Context, c *Client, registry common.Address) (uint64, error) {
	logs, err := c.logs(ctx, ethereum.FilterQuery{FromBlock: new(big.Int), Addresses: []common.Address{registry}})
	if err != nil {
		return 0, err
	}
	if len(logs) == 0 {
		return 0, errLogsMissing
	}
	return logs[0].BlockNumber - 1, nil
}

// creationNonce finds the nonce with which an account created a contract.
func creationNonce(creator, contract common.Address) (nonce uint64, found bool) {
	for nonce := range uint64(maxDeployNonce) {
		if crypto.CreateAddress(creator, nonce) == contract {
			return nonce, true
		}
	}
	return 0, false
}
