package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// keptDecimals is far more than can move a bill by one unit of money.
const keptDecimals = 30

// None of these functions changes its arguments, so fractions can be shared freely.

func whole(x int64) *big.Rat {
	return big.NewRat(x, 1)
}

func kW(watts int64) *big.Rat {
	return big.NewRat(watts, units.WattsPerKW)
}

func add(terms ...*big.Rat) *big.Rat {
	sum := whole(0)
	for _, term := range terms {
		sum.Add(sum, term)
	}
	return sum
}

func sub(a, b *big.Rat) *big.Rat {
	return new(big.Rat).Sub(a, b)
}

func mul(factors ...*big.Rat) *big.Rat {
	product := whole(1)
	for _, factor := range factors {
		product.Mul(product, factor)
	}
	return product
}

// divOrZero is 0 where there is nothing to divide by. That makes the price of energy that nobody traded 0.
func divOrZero(a, b *big.Rat) *big.Rat {
	if b.Sign() == 0 {
		return whole(0)
	}
	return new(big.Rat).Quo(a, b)
}

// trim rounds to keptDecimals. A price that differs from slot to slot needs it, or the denominator of a sum over the
// slots would grow with each one.
func trim(x *big.Rat) *big.Rat {
	trimmed, _ := new(big.Rat).SetString(x.FloatString(keptDecimals)) // a decimal number always parses
	return trimmed
}

func larger(a, b *big.Rat) *big.Rat {
	if b.Cmp(a) > 0 {
		return b
	}
	return a
}

func abs(x int64) int64 {
	return max(x, -x)
}

func smaller(a, b *big.Rat) *big.Rat {
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

// keptScale is 10 to the power of keptDecimals.
var keptScale = new(big.Int).Exp(big.NewInt(10), big.NewInt(keptDecimals), nil)

// priceList is a price for each slot, times keptScale. Whole numbers sum a profile many times faster than fractions do.
type priceList []*big.Int

func (list priceList) with(price *big.Rat) priceList {
	scaled := new(big.Int)
	if price != nil {
		scaled.Mul(price.Num(), keptScale)
		scaled.Quo(scaled, price.Denom())
	}
	return append(list, scaled)
}

// value prices a profile's imports by one list, and its exports by another.
func value(profileW []int64, buy, sell priceList) *big.Rat {
	var sum, term big.Int
	for slot, watts := range profileW {
		price := buy[slot]
		if watts < 0 {
			price = sell[slot]
		}
		term.SetInt64(watts)
		sum.Add(&sum, term.Mul(&term, price))
	}
	return mul(new(big.Rat).SetFrac(&sum, keptScale), kW(1))
}

// size is a fraction without its sign.
func size(x *big.Rat) *big.Rat {
	return new(big.Rat).Abs(x)
}
