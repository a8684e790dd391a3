package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/dashboard"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

func inspectFamily() family {
	return family{
		heading:  "See what the chain says",
		commands: []*command{statusCommand(), dashboardCommand(), auditCommand()},
	}
}

func statusCommand() *command {
	return &command{
		name:    "status",
		summary: "Show a testnet's days, who is late, and the balances",
		flags:   withConnectionFlags(&cli.BoolFlag{Name: "json", Usage: "Print JSON, for scripts"}),
		examples: []example{
			{does: "In any folder of the testnet", line: "gridmoot status"},
			{does: "With no folder, ask a node", line: "gridmoot status --rpc http://127.0.0.1:8545 --json"},
		},
		action: showStatus,
	}
}

func showStatus(c *cli.Context) error {
	follower, err := follow(c)
	if err != nil {
		return err
	}
	defer follower.Close()

	const allMembers = math.MaxInt
	state, err := status.Read(c.Context, follower.Community, follower.View(), allMembers)
	if err != nil {
		return err
	}

	if c.Bool("json") {
		encoder := json.NewEncoder(c.App.Writer)
		encoder.SetIndent("", "  ")
		return encoder.Encode(state)
	}
	return printStatus(c.App.Writer, state)
}

func printStatus(out io.Writer, state *status.Status) error {
	printf(out, "Block %d, %s.\n", state.Block, plural(state.SettledDays, "settled day"))
	for _, day := range state.Days {
		printDayStatus(out, day)
	}

	if state.Change != nil {
		printf(out, "\nThe operator changes the limits at %s: see gridmoot limits.\n", inUTC(state.Change.From))
	}

	rows := [][]string{
		{"", "balance", "debt", "state", "held"},
		{"(operator)", twoDecimals(state.OperatorBalance), "", "", ""},
	}
	for _, m := range state.Members {
		held := ""
		if m.Held > 0 {
			held = twoDecimals(m.Held)
		}
		rows = append(rows, []string{escaped(m.Name), twoDecimals(m.Balance), twoDecimals(m.Debt), m.State(), held})
	}
	printf(out, "\n")
	return printTable(out, rows)
}

func printDayStatus(out io.Writer, day status.Day) {
	printf(out, "\n%s: %s. Round %d, slot %d of %d, %d outside the band.\n",
		day.Day, day.Phase, day.Round, day.Slot, day.Slots, day.OutOfBand)

	if day.Members > 0 {
		late := cmp.Or(strings.Join(day.Late, ", "), "nobody")
		printf(out, "  Led by %s, last heard %d of %d. Late: %s.\n",
			escaped(day.Lead), day.Heard, day.Members, escaped(late))
	}
	for _, estimate := range day.Estimated {
		printf(out, "  Estimated: %s of %s, with %.2f held and %.2f forfeited.\n",
			plural(estimate.Slots, "slot"), escaped(estimate.Member), estimate.Held, estimate.Forfeited)
	}
	if day.Provisional {
		printf(out, "  The bills are provisional, and can be corrected until %s.\n", inUTC(day.ClosesAt))
	}
	for _, request := range day.Requests {
		printf(out, "  Request %s: short by up to %.2f kW as planned, and %.2f kW as measured.\n",
			escaped(request.Name), request.PlanShortKW, request.MeasuredShortKW)
	}
	if day.Mismatch || day.Challenges > 0 {
		printf(out, "  %s. The baselines differ from the agreed total: %t.\n",
			plural(day.Challenges, "challenge"), day.Mismatch)
	}
}

func dashboardCommand() *command {
	return &command{
		name:    "dashboard",
		summary: "Serve a live, read-only page of a testnet, until Ctrl-C",
		flags:   withConnectionFlags(dashboardAddressFlag("listen")),
		examples: []example{
			{does: "Serve the page at http://127.0.0.1:8080", line: "gridmoot dashboard --dir testnet"},
		},
		action: runDashboard,
	}
}

func runDashboard(c *cli.Context) error {
	follower, err := follow(c)
	if err != nil {
		return err
	}
	defer follower.Close()

	var page dashboard.Dashboard
	page.Watch(c.Context, follower)
	server, err := serveDashboard(c, c.String("listen"), &page)
	if err != nil {
		return err
	}
	defer server.stop()

	follower.Run(c.Context)
	return nil
}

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
		flags:     withConnectionFlags(bills),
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
	finding, err := audit.Chain(c.Context, contracts)
	if err != nil {
		return err
	}
	if billsPath != "" {
		if err := finding.CompareBills(billsPath); err != nil {
			return err
		}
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
