package chain

import (
	"math"
	"math/big"
)

// The contracts count in whole numbers. Each constant is how many of their units make one of the product's.
const (
	// MoneyUnits make one coin. Money in an int64 is always in these units.
	MoneyUnits = 1e6
	// PriceUnits make one coin per kWh.
	PriceUnits = 1e9
	// QuadraticUnits make one coin per kWh for each kW imported.
	QuadraticUnits = 1e15
	// ShareUnits make a share of 1.
	ShareUnits = 1e4
)

// weiPerMoneyUnit follows from a coin being 1e18 wei.
const weiPerMoneyUnit = 1e18 / MoneyUnits

// Wei is an amount of money in the chain's smallest unit.
func Wei(money int64) *big.Int {
	return new(big.Int).Mul(big.NewInt(money), big.NewInt(weiPerMoneyUnit))
}

// ToCoins turns money into coins.
func ToCoins(money int64) float64 {
	return float64(money) / MoneyUnits
}

// ToMoney turns coins into money, rounded to the nearest unit.
func ToMoney(coins float64) int64 {
	return int64(math.Round(coins * MoneyUnits))
}
