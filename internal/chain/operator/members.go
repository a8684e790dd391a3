package operator

import (
	"context"
	"crypto/ecdsa"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// GasMoney is what a member gets for its transactions on a test chain: 10 coins.
const GasMoney = 10 * chain.MoneyUnits

// Funds are the money that each new member starts with. The operator pays it from its own account.
type Funds struct {
	// Deposit goes into the member's balance, from which its bills are paid.
	Deposit int64
	// Gas goes to the member's account, for its transactions.
	Gas int64
}

// Deploy creates a community's contracts, and admits its first members.
func Deploy(
	ctx context.Context, client *chain.Client, key *ecdsa.PrivateKey,
	charter chain.Charter, funds Funds, applicants []chain.Applicant,
) (*chain.Community, error) {
	// Nothing is deployed if a member could not be admitted.
	if charter.Limits != nil {
		if err := checkConsents(chain.Address(key), *charter.Limits, applicants); err != nil {
			return nil, err
		}
	}
	community, err := chain.DeployCommunity(ctx, client, key, charter)
	if err != nil {
		return nil, err
	}
	if err := Admit(ctx, community, key, funds, applicants); err != nil {
		return nil, err
	}
	return community, nil
}

// Admit registers and funds members. It also pays one deposit into the operator's own balance, from which members
// are paid for what they export.
func Admit(
	ctx context.Context, community *chain.Community, key *ecdsa.PrivateKey, funds Funds, applicants []chain.Applicant,
) error {
	if !community.Deployment.IsVersion1() {
		limits, err := community.Limits(ctx)
		if err != nil {
			return err
		}
		if err := checkConsents(chain.Address(key), limits, applicants); err != nil {
			return err
		}
	}
	if err := community.Admit(ctx, key, applicants); err != nil {
		return err
	}
	highestNumber, err := chain.Read[uint32](ctx, community.Registry, "admitted")
	if err != nil {
		return err
	}

	if funds.Deposit > 0 {
		// The new members have the highest numbers.
		numbers := []uint32{chain.OperatorNumber}
		for i := range uint32(len(applicants)) {
			numbers = append(numbers, highestNumber-i)
		}
		if err := community.Deposit(ctx, key, funds.Deposit, numbers...); err != nil {
			return err
		}
	}

	if funds.Gas > 0 {
		return community.PayEach(ctx, key, accountsOf(applicants), chain.Wei(funds.Gas))
	}
	return nil
}

// checkConsents names an applicant that the registry would refuse for want of its signature.
func checkConsents(operator common.Address, limits chain.Limits, applicants []chain.Applicant) error {
	for _, applicant := range applicants {
		if !chain.ConsentDigest(operator, limits, applicant).SignedBy(applicant.Consent, applicant.Account) {
			return input.Errorf("", 0, "%q has not signed the community's limits, or its applicant.json was changed "+
				"since; a folder signs the limits in the operator's settings.json when it is made", applicant.Name)
		}
	}
	return nil
}

func accountsOf(applicants []chain.Applicant) []common.Address {
	accounts := make([]common.Address, len(applicants))
	for i, applicant := range applicants {
		accounts[i] = applicant.Account
	}
	return accounts
}
