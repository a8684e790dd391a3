package chain

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
)

// maxDeployNonce ends the search for the transaction that created a registry, which fails if the owner has changed.
const maxDeployNonce = 100_000

// maxSearchQueries keeps the search for a community to a few minutes, and a small part of a provider's daily quota.
const maxSearchQueries = 500

var (
	errNotOneCommunity = errors.New(
		"the chain does not hold exactly one community: name one with --deployment or --dir")
	errTooLongToSearch = errors.New(
		"the node does not let this chain be searched for the community: name it with --deployment or --dir")
)

// Discover finds the one community on a chain. The log of its first member's admission gives the registry. A
// contract's address follows from its creator and a nonce, and DeployCommunity creates the other three contracts with
// the nonces after the registry's.
func Discover(ctx context.Context, c *Client) (*Community, error) {
	head, err := c.latest(ctx)
	if err != nil {
		return nil, err
	}
	admissions, err := c.searchLogs(ctx, firstAdmissionQuery(), head.number())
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

	firstBlock, err := blockBeforeFirstLog(ctx, c, admission)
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
		Topics: [][]common.Hash{{admittedTopic(1), admittedTopic(LatestVersion)}, {firstMember}},
	}
}

// searchLogs reads the whole chain up to a block: in one query if the node allows, and otherwise in parts.
func (c *Client) searchLogs(ctx context.Context, filter ethereum.FilterQuery, last uint64) ([]types.Log, error) {
	found, err := c.logs(ctx, between(filter, 0, last))
	if !isNodeError(err) {
		return found, err
	}

	for first := uint64(0); first <= last; {
		if last/c.span.next() > maxSearchQueries {
			return nil, errTooLongToSearch
		}
		logs, upTo, err := c.someLogs(ctx, filter, first, last, nil)
		if err != nil {
			return nil, fmt.Errorf("%w (%w)", errTooLongToSearch, err)
		}
		found = append(found, logs...)
		first = upTo + 1
	}
	return found, nil
}

func admittedTopic(version int) common.Hash {
	return codesByVersion[version].registry.Events[eventAdmitted].ID
}

// blockBeforeFirstLog finds the block before a registry's creation, which logs its owner and its limits.
func blockBeforeFirstLog(ctx context.Context, c *Client, admission types.Log) (uint64, error) {
	ofRegistry := ethereum.FilterQuery{Addresses: []common.Address{admission.Address}}
	logs, err := c.searchLogs(ctx, ofRegistry, admission.BlockNumber)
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
