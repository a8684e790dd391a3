package chain

import (
	"slices"

	"github.com/ethereum/go-ethereum/ethclient"
)

// Refusal is the name of the Solidity error with which a contract reverted.
type Refusal string

const (
	// TooEarly means that the chain's clock has not reached a time or a deadline.
	TooEarly Refusal = "TooEarly"
	// revertedInBlock is for a transaction that passed its estimate and then failed. Its receipt does not say why.
	revertedInBlock Refusal = "Reverted"
)

// selectorBytes is the length of the hash at the start of a revert's data, which names the error.
const selectorBytes = 4

func (r Refusal) Error() string {
	return "the contract refused: " + string(r)
}

// asRefusal turns a revert with an error of the community's contracts into a Refusal. It leaves other errors alone.
func asRefusal(err error) error {
	data, reverted := ethclient.RevertErrorData(err)
	if !reverted || len(data) < selectorBytes {
		return err
	}

	for _, code := range slices.Concat(codesByVersion[1].all(), codesByVersion[2].all()) {
		declared, lookupErr := code.ErrorByID([selectorBytes]byte(data))
		if lookupErr == nil {
			return Refusal(declared.Name)
		}
	}
	return err
}
