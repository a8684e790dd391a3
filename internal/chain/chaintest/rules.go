package chaintest

import (
	_ "embed"
	"math/big"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Rules are what a community's members agree to. With no limits, the contracts are of version 1.
type Rules struct {
	chain.Charter
	// DailyLoss is every member's.
	DailyLoss uint64
}

// WideRules hold no test back. A day has no pace, and an hour for corrections.
func WideRules() Rules {
	limits := chain.Limits{
		Price:       10 * chain.PriceUnits,
		Quadratic:   chain.QuadraticUnits,
		Penalty:     10 * chain.PriceUnits,
		PeakPrice:   100 * chain.PriceUnits,
		FixedCharge: 100 * chain.MoneyUnits,
		Horizon:     24 * 3600,
		MinPatience: 1,
		MaxPatience: 3600,
		Window:      3600,
		Notice:      3600,
	}
	return Rules{Charter: chain.Charter{Limits: &limits}, DailyLoss: 100_000 * chain.MoneyUnits}
}

var (
	//go:embed TestToken.abi.json
	tokenABI string
	//go:embed TestToken.bin
	tokenHex string
)

// NewToken deploys an ERC-20 token, of which the faucet owns a billion. It burns a fee, in its smallest unit, whenever
// somebody pays for another.
func (n *Node) NewToken(t testing.TB, decimals uint8, fee int64) common.Address {
	code := &chain.Code{
		ABI:      testkit.Must(abi.JSON(strings.NewReader(tokenABI))),
		Bytecode: common.FromHex(strings.TrimSpace(tokenHex)),
	}
	return testkit.Must(n.Client.Deploy(t.Context(), n.Faucet, code, decimals, big.NewInt(fee))).Address
}
