package chain

import (
	"context"
	"math/big"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/params"
)

// DefaultMaxFeeGwei is far above the fees of test chains, and keeps a transaction of 5 million gas to one coin.
const DefaultMaxFeeGwei = 200

const (
	// baseFeeMargin keeps a transaction valid while the base fee grows to three times its present value.
	baseFeeMargin = 3
	// raiseDivisor adds a quarter to each fee of a replacement. geth and Besu want a tenth.
	raiseDivisor = 4
)

// fees are what a transaction offers for a unit of gas, in wei.
type fees struct {
	tip *big.Int
	// most holds the tip and the base fee.
	most *big.Int
}

func feesOf(tx *types.Transaction) fees {
	return fees{tip: tx.GasTipCap(), most: tx.GasFeeCap()}
}

// goingFees are what a new transaction should offer after a head.
func (c *Client) goingFees(ctx context.Context) (going fees, head *types.Header, err error) {
	head, err = c.Head(ctx)
	if err != nil {
		return fees{}, nil, err
	}
	tip, err := ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*big.Int, error) {
		return node.SuggestGasTipCap(ctx)
	})
	if err != nil {
		return fees{}, nil, err
	}

	most := new(big.Int).Mul(baseFeeOf(head), big.NewInt(baseFeeMargin))
	return fees{tip: tip, most: most.Add(most, tip)}, head, nil
}

// GasPrice is what a unit of gas costs at present, in wei.
func (c *Client) GasPrice(ctx context.Context) (*big.Int, error) {
	going, head, err := c.goingFees(ctx)
	if err != nil {
		return nil, err
	}
	return new(big.Int).Add(baseFeeOf(head), going.tip), nil
}

// baseFeeOf is 0 on a chain that has none.
func baseFeeOf(head *types.Header) *big.Int {
	if head.BaseFee == nil {
		return new(big.Int)
	}
	return head.BaseFee
}

// isOutbid tells whether the fees leave less than the going tip, once the base fee is paid.
func (f fees) isOutbid(going fees, head *types.Header) bool {
	afterBaseFee := new(big.Int).Sub(f.most, baseFeeOf(head))
	return smaller(f.tip, afterBaseFee).Cmp(going.tip) < 0
}

// raised are fees that can replace f: each is higher, at least the going one, and at most limit. ok is false if the
// limit leaves no room for that.
func (f fees) raised(going fees, limit *big.Int) (next fees, ok bool) {
	least := fees{tip: raise(f.tip), most: raise(f.most)}
	next.most = smaller(larger(least.most, going.most), limit)
	next.tip = smaller(larger(least.tip, going.tip), next.most)
	return next, next.most.Cmp(least.most) >= 0 && next.tip.Cmp(least.tip) >= 0
}

// raise adds at least one wei, as fees can be that small.
func raise(wei *big.Int) *big.Int {
	step := new(big.Int).Div(wei, big.NewInt(raiseDivisor))
	return step.Add(wei, larger(step, big.NewInt(1)))
}

func smaller(a, b *big.Int) *big.Int {
	if a.Cmp(b) < 0 {
		return a
	}
	return b
}

func larger(a, b *big.Int) *big.Int {
	if a.Cmp(b) > 0 {
		return a
	}
	return b
}

// GweiToWei converts a fee that is finite.
func GweiToWei(gwei float64) *big.Int {
	wei, _ := big.NewFloat(gwei * params.GWei).Int(nil)
	return wei
}

func toGwei(wei *big.Int) float64 {
	inWei, _ := wei.Float64()
	return inWei / params.GWei
}
