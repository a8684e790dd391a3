package main

import (
	"errors"
	"math/big"
	"path/filepath"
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

// operatorNumber is the operator's place among the balances. Members count from 1.
const operatorNumber = 0

// The contracts count millionths of a coin. The largest amount still fits an int64 in those units.
const (
	minCoins = 1e-6
	maxCoins = 1e12
)

func membersFamily() family {
	return family{
		heading: "Manage a testnet's members and money",
		commands: []*command{
			inviteCommand(), joinCommand(), admitCommand(), removeCommand(), depositCommand(), withdrawCommand(),
		},
	}
}

func admitCommand() *command {
	return &command{
		name:    "admit",
		summary: "As the operator, admit and fund new members",
		description: "Each argument is the applicant.json of gridmoot join, or a folder of gridmoot testnet add. " +
			"New members take part from the next day that opens.",
		arguments: "FOLDER_OR_APPLICANT_FILE...",
		flags:     withConnectionFlags(passwordFlag()),
		examples: []example{
			{does: "Admit a member that has a new folder", line: "gridmoot admit testnet/members/bakery"},
		},
		action: withSession(admit),
	}
}

func admit(c *cli.Context, s session) error {
	if err := requireOperator(s.folder); err != nil {
		return err
	}
	paths := c.Args().Slice()
	applicants, err := readApplicants(paths)
	if err != nil {
		return err
	}
	members := slices.Clone(s.View().Members)
	for _, applicant := range applicants {
		if isTaken(members, applicant) {
			return badInput("%q is a member already, or its account was once", applicant.Name)
		}
		members = append(members, chain.Member{Applicant: applicant})
	}

	if err := s.folder.EnsureFunds(c.Context, s.Client, len(applicants)); err != nil {
		return err
	}
	if err := operator.Admit(c.Context, s.Community, s.key, s.folder.Operator.Funds(), applicants); err != nil {
		return err
	}
	printf(c.App.Writer, "Admitted and funded %s.\n", plural(len(applicants), "member"))
	for _, applicant := range applicants {
		printf(c.App.Writer, "  %s\n", describeApplicant(applicant))
	}
	return shareDeployment(s.Deployment, paths)
}

func readApplicants(paths []string) ([]chain.Applicant, error) {
	var applicants []chain.Applicant
	for _, path := range paths {
		applicant, err := testnet.ReadApplicant(path)
		if err != nil {
			return nil, err
		}
		applicants = append(applicants, applicant)
	}
	return applicants, nil
}

// isTaken tells whether an applicant clashes with a member. A name is free again once its member has left, but an
// account never is.
func isTaken(members []chain.Member, applicant chain.Applicant) bool {
	return slices.ContainsFunc(members, func(member chain.Member) bool {
		holdsName := member.Name == applicant.Name && member.Left == 0
		return holdsName || member.Account == applicant.Account
	})
}

// shareDeployment writes the contracts' addresses into each of the paths that is a testnet's folder.
func shareDeployment(deployment chain.Deployment, paths []string) error {
	var errs []error
	for _, path := range paths {
		if isTestnetFolder(path) {
			errs = append(errs, operator.WriteDeployment(filepath.Join(path, operator.DeploymentFile), deployment))
		}
	}
	return errors.Join(errs...)
}

func removeCommand() *command {
	return &command{
		name:        "remove",
		summary:     "Remove a member, from the next day that opens",
		description: "The operator may remove any member, and a member may remove itself.",
		arguments:   "NAME",
		flags:       withConnectionFlags(passwordFlag()),
		examples: []example{
			{does: "As the operator, remove house2", line: "gridmoot remove house2 --dir testnet"},
		},
		action: withSession(remove),
	}
}

func remove(c *cli.Context, s session) error {
	name := c.Args().First()
	number, err := s.memberNumber(name)
	if err != nil {
		return err
	}

	if err := s.Registry.Send(c.Context, s.key, "remove", number); err != nil {
		return err
	}
	printf(c.App.Writer, "Removed %q. It can withdraw all once its open days are final.\n", name)
	return nil
}

func depositCommand() *command {
	payee := &cli.StringFlag{Name: "for", Usage: "`NAME` The member whose balance gets it", DefaultText: fromFolder}
	return &command{
		name:    "deposit",
		summary: "Pay coins into a balance, from which bills are paid",
		description: "AMOUNT is in coins, or in the community's token. One is one unit of the scenario's money. " +
			"It comes from the folder's account.",
		arguments: "AMOUNT",
		flags:     withConnectionFlags(payee, passwordFlag()),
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
	return s.printBalance(c, number)
}

func withdrawCommand() *command {
	payee := &cli.StringFlag{Name: "to", Usage: "`ADDRESS` The account that gets it", DefaultText: fromFolder}
	return &command{
		name:        "withdraw",
		summary:     "Take coins out of the folder's balance",
		description: "AMOUNT is in coins. What is held for bills to come cannot be taken out.",
		arguments:   "AMOUNT|all",
		flags:       withConnectionFlags(payee, passwordFlag()),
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
	return s.printBalance(c, number)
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

// memberNumber finds the latest member of a name. The empty name stands for the folder's own number.
func (s session) memberNumber(name string) (uint32, error) {
	if name == "" {
		return s.ownNumber()
	}

	names := []string{""} // input.Nearest needs a candidate even if there are no members.
	for _, member := range slices.Backward(s.View().Members) {
		if member.Name == name {
			return member.Number, nil
		}
		names = append(names, member.Name)
	}
	return 0, badInput("there is no member %q; the nearest is %q", input.Clip(name), input.Nearest(name, names))
}

// ownNumber is the number of the folder's balance.
func (s session) ownNumber() (uint32, error) {
	for _, member := range slices.Backward(s.View().Members) {
		if member.Account == s.folder.Account {
			return member.Number, nil
		}
	}

	if s.folder.Operator != nil {
		return operatorNumber, nil
	}
	return 0, input.Errorf(s.folder.Dir, 0, "this member has not been admitted")
}

func (s session) printBalance(c *cli.Context, number uint32) error {
	balance, debt, err := s.Balance(c.Context, number)
	if err != nil {
		return err
	}
	printf(c.App.Writer, "The balance is %s, and the debt %s.\n", results.Money(balance), results.Money(debt))
	return nil
}
