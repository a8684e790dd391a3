package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

func auditCommand() *command {
	bills := &cli.StringFlag{
		Name:        "bills",
		Usage:       "`FILE` A bills.csv to compare with the chain",
		DefaultText: "the one among a run's results",
	}
	return &command{
		name:    "audit",
		summary: "Work out every bill again from the chain; fail on a difference",
		description: "DIR holds the results of gridmoot run --keep-chain, or is a folder of a testnet. " +
			"By default it is " + resultsDir + ", if that exists, or else the current folder.",
		arguments: "[DIR]",
		flags:     withConnectionFlags(bills, jsonFlag()),
		examples: []example{
			{does: "After gridmoot run --keep-chain", line: "gridmoot audit results"},
			{does: "Audit a testnet, whose chain must be running", line: "gridmoot audit testnet"},
		},
		action: runAudit,
	}
}

func runAudit(c *cli.Context) error {
	dir := auditedDir(c)
	holdsResults := exists(filepath.Join(dir, results.SummaryFile))
	if holdsResults {
		return auditRun(c, dir)
	}

	contracts, err := connect(c, dir)
	if err != nil {
		return err
	}
	defer contracts.Close()
	return auditContracts(c, contracts, c.String("bills"))
}

func auditedDir(c *cli.Context) string {
	namesTestnet := c.IsSet("rpc") || c.IsSet("dir")
	switch {
	case c.Args().First() != "":
		return c.Args().First()
	case !namesTestnet && exists(resultsDir):
		return resultsDir
	default:
		return c.String("dir")
	}
}

// auditRun starts the chain that a run kept among its results, and audits that.
func auditRun(c *cli.Context, dir string) error {
	chainDir := filepath.Join(dir, sim.KeptChain)
	if !devchain.Exists(chainDir) {
		return input.Errorf(dir, 0, "these results have no chain: run again with --keep-chain")
	}
	deployment, err := operator.ReadDeployment(filepath.Join(chainDir, operator.DeploymentFile))
	if err != nil {
		return err
	}

	devchain.SendWarningsTo(newLogger(c))
	node, err := devchain.Start(devchain.Config{Dir: chainDir})
	if err != nil {
		return err
	}
	defer func() { _ = node.Close() }() // An audit writes nothing, so nothing can be lost.

	contracts := chain.Bind(chain.Attach(node.Attach()), deployment)
	defer contracts.Close()

	billsPath := cmp.Or(c.String("bills"), filepath.Join(dir, results.BillsFile))
	return auditContracts(c, contracts, billsPath)
}

// auditContracts also holds a bills.csv against the chain, unless billsPath is empty.
func auditContracts(c *cli.Context, contracts *chain.Community, billsPath string) error {
	finding, err := auditChain(c, contracts)
	if err != nil {
		return err
	}
	if billsPath != "" {
		if err := finding.CompareBills(billsPath); err != nil {
			return err
		}
	}

	err = printJSON(c, auditResult{
		Agrees:       len(finding.Differences) == 0 && finding.Days > 0,
		SettledDays:  finding.Days,
		BillsChecked: len(finding.Rows),
		Differences:  finding.Differences,
	})
	if err != nil {
		return err
	}

	for _, difference := range finding.Differences {
		printf(c.App.Writer, "%s\n", difference)
	}
	if len(finding.Differences) > 0 {
		return fmt.Errorf("the audit found %s", plural(len(finding.Differences), "difference"))
	}
	if finding.Days == 0 {
		return errors.New("no day is settled yet, so there is nothing to audit")
	}
	printf(c.App.Writer, "The audit agrees: %s on %s.\n",
		plural(len(finding.Rows), "bill"), plural(finding.Days, "settled day"))
	return nil
}

func auditChain(c *cli.Context, contracts *chain.Community) (*audit.Finding, error) {
	progress := newProgress(c.App.ErrWriter)
	defer progress.clear()
	return audit.Chain(progress.listenTo(c.Context), contracts)
}
