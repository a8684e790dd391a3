package main

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results/compare"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

const maxInvestment = 1e15

// groupedNumber matches a number such as 9,000, which would also be a list.
var groupedNumber = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+$`)

func compareCommand() *command {
	return &command{
		name:    "compare",
		summary: "Set scenarios or results side by side, member by member",
		description: "Each argument is a scenario, which is planned first, or a folder of results. " +
			"All are held against the first. With --investment, it gives the years in which each pays back.",
		arguments: "A B...",
		flags: []cli.Flag{
			outFlag("comparison"),
			&cli.StringFlag{
				Name:  "investment",
				Usage: "`COST` What each case after the first costs to build; one for all, or a list with commas",
			},
			&cli.StringFlag{Name: "investor", Usage: "`MEMBER` Count only this member's gain toward the payback"},
			&cli.BoolFlag{Name: "lived", Usage: "Live the scenarios' days as simulate does, and not only plan them"},
			startFlag(),
			daysFlag(),
			memoryFlag(),
			jsonFlag(),
		},
		examples: []example{
			{does: "Compare two sharing rules", line: "gridmoot compare pro-rata.yaml fixed.yaml"},
			{does: "See when a battery pays back", line: "gridmoot compare today.yaml battery.yaml --investment 9000"},
		},
		action: compareCases,
	}
}

func compareCases(c *cli.Context) error {
	investments, err := readInvestments(c)
	if err != nil {
		return err
	}
	cases, err := readCases(c)
	if err == nil {
		return reportComparison(c, cases, investments)
	}

	// A case that was cut short covers other days than the rest, so only whole ones are kept.
	const leastToCompare = 2
	if c.Err() == nil || len(cases) < leastToCompare {
		noteInterruption(c, "Fewer than two cases were finished, so %s is left as it was.", c.String("out"))
		return err
	}
	noteInterruption(c, "The first %d of %d cases are finished, and kept.", len(cases), c.NArg())
	return errors.Join(err, reportComparison(c, cases, investments))
}

func reportComparison(c *cli.Context, cases []compare.Case, investments []float64) error {
	comparison := compare.Comparison{Cases: cases, Investments: investments, Investor: c.String("investor")}
	if err := comparison.Check(); err != nil {
		return err
	}

	out := c.App.Writer
	printf(out, "\n%s\n", comparison.Lead())
	for _, table := range [][][]string{comparison.CommunityTable(), comparison.MembersTable()} {
		printf(out, "\n")
		if err := printTable(out, table); err != nil {
			return err
		}
	}
	printWarnings(c.App.ErrWriter, comparison.Caveats())

	files, err := comparison.Save(c.String("out"))
	if err != nil {
		return err
	}
	printFiles(out, c.String("out"), files...)
	return printJSON(c, compareResultOf(comparison))
}

// readInvestments gives one for each case after the first, or nil.
func readInvestments(c *cli.Context) ([]float64, error) {
	text := c.String("investment")
	switch {
	case !c.IsSet("investment") && c.IsSet("investor"):
		return nil, badInput("--investor needs --investment")
	case !c.IsSet("investment"):
		return nil, nil
	case groupedNumber.MatchString(text):
		return nil, badInput("--investment %s can be one cost or several; write %s, or %s",
			text, strings.ReplaceAll(text, ",", ""), strings.ReplaceAll(text, ",", ".0,"))
	}

	var costs []float64
	for part := range strings.SplitSeq(text, ",") {
		cost, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || !within(cost, 0, maxInvestment) {
			return nil, badInput("--investment must be costs of 0 or more, not %q", input.Clip(part))
		}
		costs = append(costs, cost)
	}

	others := c.NArg() - 1
	if len(costs) == 1 {
		return slices.Repeat(costs, others), nil
	}
	if len(costs) != others {
		return nil, badInput("--investment has %d costs for %s after the first", len(costs), plural(others, "case"))
	}
	return costs, nil
}
