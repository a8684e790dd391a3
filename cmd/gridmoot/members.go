package main

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

// operatorNumber is the operator's place among the balances. Members count from 1.
const operatorNumber = 0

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
		flags:     withConnectionFlags(passwordFlag(), jsonFlag()),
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
	return errors.Join(shareDeployment(s.Deployment, paths), printJSON(c, admissionResultOf(s.Deployment, applicants)))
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
		flags:       withConnectionFlags(passwordFlag(), jsonFlag()),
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
	return printJSON(c, removeResult{Removed: name})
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
