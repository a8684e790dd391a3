package main

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

func memberCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "admit", Usage: "admit and fund members, from the next day that opens", ArgsUsage: "FOLDER_OR_APPLICANT_FILE...",
		Flags: connectionFlags(passwordFlag()), Action: withSession(asOperator(admit)),
	}, {
		Name: "remove", Usage: "remove a member, from the next day that opens; a member may remove itself", ArgsUsage: "NAME",
		Flags: connectionFlags(passwordFlag()), Action: withSession(remove),
	}, {
		Name: "deposit", Usage: "pay the folder's coins into a balance", ArgsUsage: "AMOUNT",
		Flags:  connectionFlags(passwordFlag(), &cli.StringFlag{Name: "for", Usage: "the member's `NAME`", DefaultText: "the folder's own"}),
		Action: withSession(deposit),
	}, {
		Name: "withdraw", Usage: "take money out of the folder's balance", ArgsUsage: "AMOUNT|all",
		Flags:  connectionFlags(passwordFlag(), &cli.StringFlag{Name: "to", Usage: "the payee's `ADDRESS`", DefaultText: "the folder's account"}),
		Action: withSession(withdraw),
	}}
}

func admit(c *cli.Context, s session) error {
	applicants, err := readApplicants(c.Args().Slice())
	if err != nil {
		return err
	}
	for _, a := range applicants {
		if slices.ContainsFunc(s.View().Members, func(m chain.Member) bool { return m.Account == a.Account || m.Name == a.Name && m.Left == 0 }) {
			return badInput("%q is a member already, or its account was once", a.Name)
		}
	}
	if err := s.folder.Afford(c.Context, s.Client, len(applicants)); err != nil {
		return err
	}
	if err := operator.Admit(c.Context, s.Community, s.key, s.folder.Operator.Funds(), applicants); err != nil {
		return err
	}
	say(c.App.Writer, "Admitted and funded %s.\n", plural(len(applicants), "member"))
	return shareDeployment(s.Deployment, c.Args().Slice()...)
}

// number finds the latest member of a name or, for the empty name, the folder's own.
func (s session) number(name string) (uint32, error) {
	names := []string{""}
	for _, m := range slices.Backward(s.View().Members) {
		if names = append(names, m.Name); name != "" && m.Name == name || name == "" && m.Account == s.folder.Account {
			return m.Number, nil
		}
	}
	switch {
	case name == "" && s.folder.Operator != nil:
		return 0, nil
	case name == "":
		return 0, input.Errorf(s.folder.Dir, 0, "this member has not been admitted")
	}
	return 0, badInput("there is no member %q; the nearest is %q", input.Clip(name), input.Nearest(name, names))
}

func remove(c *cli.Context, s session) error {
	number, err := s.number(c.Args().First())
	if err == nil {
		err = s.Registry.Send(c.Context, s.key, "remove", number)
	}
	if err == nil {
		say(c.App.Writer, "Removed %q. It can withdraw all once its open days are settled.\n", c.Args().First())
	}
	return err
}

func amount(c *cli.Context) (int64, error) {
	coins, err := strconv.ParseFloat(c.Args().First(), 64)
	if err != nil || !(coins >= 1e-6 && coins <= 1e12) {
		return 0, badInput("the amount must be a number of coins from 0.000001 to 1e12, not %q", input.Clip(c.Args().First()))
	}
	return testnet.Money(coins), nil
}

func (s session) sayBalance(c *cli.Context, number uint32) error {
	balance, debt, err := s.Balance(c.Context, number)
	if err == nil {
		say(c.App.Writer, "The balance is %s, and the debt %s.\n", results.Money(balance), results.Money(debt))
	}
	return err
}

func deposit(c *cli.Context, s session) error {
	money, err := amount(c)
	if err != nil {
		return err
	}
	number, err := s.number(c.String("for"))
	if err == nil {
		err = s.Deposit(c.Context, s.key, money, number)
	}
	if err != nil {
		return err
	}
	return s.sayBalance(c, number)
}

func withdraw(c *cli.Context, s session) error {
	payee := s.folder.Account
	if c.IsSet("to") {
		if payee = common.HexToAddress(c.String("to")); !common.IsHexAddress(c.String("to")) || payee == (common.Address{}) {
			return badInput("--to must be an address of 40 hex digits")
		}
	}
	number, err := s.number("")
	if err != nil {
		return err
	}
	available, err := chain.Read[*big.Int](c.Context, s.Accounting, "available", number)
	if err != nil {
		return err
	}
	money := available.Int64()
	if c.Args().First() != "all" {
		if money, err = amount(c); err != nil {
			return err
		}
	}
	if money > available.Int64() {
		return badInput("only %s can be withdrawn; the rest is held for bills to come", results.Money(available.Int64()))
	}
	if err := s.Accounting.Send(c.Context, s.key, "withdraw", number, payee, big.NewInt(money)); err != nil {
		return err
	}
	say(c.App.Writer, "Sent %s to %s.\n", results.Money(money), payee)
	return s.sayBalance(c, number)
}
