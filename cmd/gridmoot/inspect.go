package main

import (
	"cmp"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results/dashboard"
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
		flags:   withConnectionFlags(jsonFlag()),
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

	return errors.Join(printStatus(c.App.Writer, state), printOwnJSON(c, state))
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
