package main

import (
	"math/big"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// The contracts count millionths of a coin. The largest amount still fits an int64 in those units.
const (
	minCoins = 1e-6
	maxCoins = 1e12
)

func depositCommand() *command {
	payee := &cli.StringFlag{Name: "for", Usage: "`NAME` The member whose balance gets it", DefaultText: fromFolder}
	return &command{
		name:    "deposit",
		summary: "Pay coins into a balance, from which bills are paid",
		description: "AMOUNT is in coins, or in the community's token. One is one unit of the scenario's money. " +
			"It comes from the folder's account.",
		arguments: "AMOUNT",
		flags:     withConnectionFlags(payee, passwordFlag(), jsonFlag()),
		examples: []example{
			{does: "Top up house1's balance", line: "gridmoot deposit 25 --dir testnet/members/house1"},
		},
		action: withSession(deposit),
	}
}

func deposit(c *cli.Context, s session) error {
	amount, err := parseAmount(c.Args().First())
	if err != nil {
		return err
	}
	number, err := s.memberNumber(c.String("for"))
	if err != nil {
		return err
	}

	if err := s.Deposit(c.Context, s.key, amount, number); err != nil {
		return err
	}
	return s.printBalance(c, number, paymentResult{Amount: coins(amount)})
}

func withdrawCommand() *command {
	payee := &cli.StringFlag{Name: "to", Usage: "`ADDRESS` The account that gets it", DefaultText: fromFolder}
	return &command{
		name:        "withdraw",
		summary:     "Take coins out of the folder's balance",
		description: "AMOUNT is in coins. What is held for bills to come cannot be taken out.",
		arguments:   "AMOUNT|all",
		flags:       withConnectionFlags(payee, passwordFlag(), jsonFlag()),
		examples: []example{
			{does: "Take out all that is free", line: "gridmoot withdraw all --dir testnet/members/house1"},
		},
		action: withSession(withdraw),
	}
}

func withdraw(c *cli.Context, s session) error {
	payee, err := readPayee(c, s.folder.Account)
	if err != nil {
		return err
	}
	number, err := s.ownNumber()
	if err != nil {
		return err
	}
	if err := s.collectClaim(c, number); err != nil {
		return err
	}
	available, err := chain.Read[*big.Int](c.Context, s.Accounting, "available", number)
	if err != nil {
		return err
	}

	amount := available.Int64()
	if c.Args().First() != "all" {
		amount, err = parseAmount(c.Args().First())
		if err != nil {
			return err
		}
	}
	if amount > available.Int64() {
		return badInput("only %s can be withdrawn; the rest is held for bills to come, or for days that are not final",
			results.Money(available.Int64()))
	}

	if err := s.Accounting.Send(c.Context, s.key, "withdraw", number, payee, big.NewInt(amount)); err != nil {
		return err
	}
	printf(c.App.Writer, "Sent %s to %s.\n", results.Money(amount), payee)
	return s.printBalance(c, number, paymentResult{Amount: coins(amount), To: &payee})
}

// collectClaim has the operator's balance pay what it owes a member, so that this counts as available.
func (s session) collectClaim(c *cli.Context, number uint32) error {
	_, debt, err := s.Balance(c.Context, number)
	if err != nil || debt >= 0 {
		return err
	}
	return s.Accounting.Send(c.Context, s.key, "clear", number)
}

// readPayee refuses the zero address, because money that is sent there is lost.
func readPayee(c *cli.Context, own common.Address) (common.Address, error) {
	if !c.IsSet("to") {
		return own, nil
	}

	payee := common.HexToAddress(c.String("to"))
	if !common.IsHexAddress(c.String("to")) || payee == (common.Address{}) {
		return common.Address{}, badInput("--to must be an address of 40 hex digits")
	}
	return payee, nil
}

// parseAmount reads a number of coins, and returns it in the contracts' units.
func parseAmount(text string) (int64, error) {
	coins, err := strconv.ParseFloat(text, 64)
	if err != nil || !within(coins, minCoins, maxCoins) {
		return 0, badInput("the amount must be a number of coins from 0.000001 to 1e12, not %q", input.Clip(text))
	}
	return chain.ToMoney(coins), nil
}

// printBalance ends the output of a payment.
func (s session) printBalance(c *cli.Context, number uint32, payment paymentResult) error {
	balance, debt, err := s.Balance(c.Context, number)
	if err != nil {
		return err
	}
	printf(c.App.Writer, "The balance is %s, and the debt %s.\n", results.Money(balance), results.Money(debt))
	payment.Balance = coins(balance)
	payment.Debt = coins(debt)
	return printJSON(c, payment)
}
