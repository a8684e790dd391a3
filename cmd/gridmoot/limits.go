package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

func limitsCommand() *command {
	propose := &cli.BoolFlag{
		Name:  "propose",
		Usage: "As the operator, give notice of the limits in the folder's settings.json",
	}
	return &command{
		name:    "limits",
		summary: "Show the limits that bind the operator, or give notice of others",
		description: "Members sign the limits when they join. Others hold only after the notice, " +
			"in which a member can leave with gridmoot remove, and then withdraw its money.",
		flags: withConnectionFlags(propose, passwordFlag(), jsonFlag()),
		examples: []example{
			{does: "In any folder of the testnet", line: "gridmoot limits"},
			{does: "After editing operator/settings.json", line: "gridmoot limits --propose --dir testnet"},
		},
		action: withSession(showLimits),
	}
}

func showLimits(c *cli.Context, s session) error {
	if s.Deployment.IsVersion1() {
		return badInput("contracts of version 1 have no limits")
	}
	if c.Bool("propose") {
		if err := proposeLimits(c, s); err != nil {
			return err
		}
	}

	present, err := s.Limits(c.Context)
	if err != nil {
		return err
	}
	result := limitsResult{Limits: operator.LimitsFrom(present)}
	proposal := s.View().Proposal
	columns := [][]string{append([]string{""}, limitNames...), limitCells("now", present)}
	if proposal.Limits != present {
		columns = append(columns, limitCells("from "+inUTC(proposal.From), proposal.Limits))
		result.Change = &status.Change{From: proposal.From.UTC(), Limits: operator.LimitsFrom(proposal.Limits)}
	}
	if err := printColumns(c.App.Writer, columns); err != nil {
		return err
	}

	number, err := s.ownNumber()
	if err == nil && number != chain.OperatorNumber {
		dailyLoss := int64(s.View().Member(number).DailyLoss)
		printf(c.App.Writer, "\nA day can cost this member %s at most.\n", results.Money(dailyLoss))
		result.DailyLoss = coins(dailyLoss)
	}
	return printJSON(c, result)
}

func proposeLimits(c *cli.Context, s session) error {
	if err := requireOperator(s.folder); err != nil {
		return err
	}
	charter, err := s.folder.Charter()
	if err != nil {
		return err
	}
	if charter.Limits == nil || *charter.Limits == s.View().Proposal.Limits {
		return input.Errorf(s.folder.Path(testnet.SettingsFile), 0, "edit its limits first: the chain has no others")
	}
	if err := s.Registry.Send(c.Context, s.key, "propose", *charter.Limits); err != nil {
		return err
	}
	return s.Sync(c.Context)
}

// limitNames are the keys of settings.json, in the order of limitCells.
var limitNames = []string{
	"price_per_kwh", "quadratic_per_kw2h", "penalty_per_kwh", "peak_per_kw", "fixed_per_day",
	"day_seconds", "horizon_seconds", "min_patience_seconds", "max_patience_seconds",
	"correction_seconds", "notice_seconds",
}

func limitCells(heading string, onChain chain.Limits) []string {
	l := operator.LimitsFrom(onChain)
	cells := []string{heading}
	for _, price := range []float64{l.PricePerKWh, l.QuadraticPerKW2H, l.PenaltyPerKWh, l.PeakPerKW, l.FixedPerDay} {
		cells = append(cells, strconv.FormatFloat(price, 'f', -1, 64))
	}
	times := []uint32{
		l.DaySeconds, l.HorizonSeconds, l.MinPatienceSeconds, l.MaxPatienceSeconds,
		l.CorrectionSeconds, l.NoticeSeconds,
	}
	for _, seconds := range times {
		cells = append(cells, fmt.Sprint(seconds))
	}
	return cells
}

func printColumns(out io.Writer, columns [][]string) error {
	rows := make([][]string, len(columns[0]))
	for _, column := range columns {
		for i, cell := range column {
			rows[i] = append(rows[i], cell)
		}
	}
	return printTable(out, rows)
}
