package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

func auditCommand() *cli.Command {
	return &cli.Command{
		Name: "audit", Usage: "work out every bill again from the chain, and fail on any difference", ArgsUsage: "[DIR]",
		Description: "DIR holds the results of run --keep-chain, or is a folder of a testnet. By default it is results, if that exists, or else the current folder.",
		Flags:       connectionFlags(&cli.StringFlag{Name: "bills", Usage: "bills.csv `FILE` to compare with the chain", DefaultText: "the one in DIR"}),
		Action:      runAudit,
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func runAudit(c *cli.Context) (err error) {
	dir := c.Args().First()
	if dir == "" && !c.IsSet("rpc") && !c.IsSet("dir") && exists("results") {
		dir = "results"
	} else if dir == "" {
		dir = c.String("dir")
	}
	var contracts *chain.Community
	bills, kept := c.String("bills"), filepath.Join(dir, sim.KeptChain)
	if isRun := exists(filepath.Join(dir, "summary.json")); !isRun {
		if contracts, err = connect(c, dir); err != nil {
			return err
		}
	} else {
		if !devchain.Exists(kept) {
			return input.Errorf(dir, 0, "these results have no chain: run again with --keep-chain")
		}
		deployment, err := operator.ReadDeployment(filepath.Join(kept, operator.DeploymentFile))
		if err != nil {
			return err
		}
		node, err := devchain.Start(devchain.Config{Dir: kept})
		if err != nil {
			return err
		}
		defer func() { _ = node.Close() }() // nothing was written
		if contracts = chain.Bind(chain.Attach(node.Attach()), deployment); bills == "" {
			bills = filepath.Join(dir, "bills.csv")
		}
	}
	defer contracts.Close()
	finding, err := audit.Chain(c.Context, contracts)
	if err == nil && bills != "" {
		err = finding.CompareBills(bills)
	}
	if err != nil {
		return err
	}
	return printFinding(c, finding)
}

func printFinding(c *cli.Context, f *audit.Finding) error {
	for _, difference := range f.Differences {
		say(c.App.Writer, "%s\n", difference)
	}
	if len(f.Differences) > 0 {
		return fmt.Errorf("the audit found %s", plural(len(f.Differences), "difference"))
	}
	if f.Days == 0 {
		return errors.New("no day is settled yet, so there is nothing to audit")
	}
	say(c.App.Writer, "The audit agrees: %s on %s.\n", plural(len(f.Rows), "bill"), plural(f.Days, "settled day"))
	return nil
}
