package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

func billsFamily() family {
	return family{
		heading:  "See a testnet's bills, and put them right",
		commands: []*command{billsCommand(), correctCommand(), settleCommand(), limitsCommand()},
	}
}

func billsCommand() *command {
	return &command{
		name:        "bills",
		summary:     "Print each member's bill for each settled day, as CSV",
		description: "The columns are those of bills.csv. A bill that was corrected is shown as it stands now.",
		flags:       withConnectionFlags(jsonFlag()),
		examples:    []example{{does: "In any folder of the testnet", line: "gridmoot bills"}},
		action:      showBills,
	}
}

func showBills(c *cli.Context) error {
	contracts, err := connect(c, c.String("dir"))
	if err != nil {
		return err
	}
	defer contracts.Close()

	finding, err := auditChain(c, contracts)
	if err != nil {
		return err
	}
	printf(c.App.Writer, "%s\n", results.BillsHeader)
	for _, row := range finding.Rows {
		printf(c.App.Writer, "%s\n", results.BillRow(row.Date.String(), row.Member, row.DayBill))
	}
	printWarnings(c.App.ErrWriter, finding.Differences)
	return printJSON(c, billsResultOf(finding))
}

func correctCommand() *command {
	return &command{
		name:    "correct",
		summary: "Replace a day's estimated slots by the meter's own record",
		description: "DAY is YYYY-MM-DD. FILE holds the net power at the meter, with export negative, " +
			"and is read as by gridmoot series. Slots that were measured stay as they are. " +
			"The day is then billed again, which frees the hold.",
		arguments: "DAY FILE",
		flags:     withConnectionFlags(append(seriesFlags(), passwordFlag(), partialFlag(), jsonFlag())...),
		examples: []example{
			{does: "After the meter's link was down", line: "gridmoot correct 2025-01-15 meter.csv --unit W"},
		},
		action: withSession(correct),
	}
}

func partialFlag() cli.Flag {
	return &cli.BoolFlag{Name: "partial", Usage: "Go on even if the file leaves some slots estimated"}
}

func correct(c *cli.Context, s session) error {
	day, member, err := s.estimatedDay(c.Args().Get(0))
	if err != nil {
		return err
	}
	readings, err := readSeries(c, c.Args().Get(1), series.Power)
	if err != nil {
		return err
	}
	printWarnings(c.App.ErrWriter, readings.Warnings)

	correction, err := s.folder.NewCorrection(s.Deployment, day, member, readings)
	if err != nil {
		return err
	}
	if correction.Left > 0 && !c.Bool("partial") {
		return input.Errorf(readings.Path, 0,
			"it would leave %s estimated, and only one such correction is taken; --partial goes on all the same",
			plural(correction.Left, "slot"))
	}

	err = s.clerk().Correct(c.Context, day, correction.Statement)
	switch {
	case errors.Is(err, chain.Refusal("TooLate")):
		return badInput("%s could be corrected until %s", day.Date, inUTC(day.ClosesAt))
	case errors.Is(err, chain.Refusal("NotACorrection")):
		return badInput("%s has been corrected in part already; only a file with all its slots is taken now", day.Date)
	case err != nil:
		return err
	}
	printf(c.App.Writer, "Corrected %s of %s.\n", plural(correction.Replaced, "slot"), day.Date)
	result := correctResult{
		Day:            day.Date.String(),
		CorrectedSlots: correction.Replaced,
		EstimatedSlots: correction.Left,
	}
	if err := printJSON(c, result); err != nil {
		return err
	}

	// A running agent may bill the day first, and that is as good.
	day = s.View().Days[day.Date]
	if day == nil || day.Phase != chain.Billing {
		return nil
	}
	err = s.clerk().Bill(c.Context, day)
	if errors.As(err, new(chain.Refusal)) {
		return nil
	}
	return err
}

// estimatedDay finds a day on which the folder's member has slots that can still be corrected.
func (s session) estimatedDay(text string) (*chain.Day, chain.Member, error) {
	date, err := chain.ParseDate(text)
	if err != nil {
		return nil, chain.Member{}, badInput("the day must be YYYY-MM-DD, not %q", input.Clip(text))
	}
	number, err := s.ownNumber()
	switch {
	case err != nil:
		return nil, chain.Member{}, err
	case number == chain.OperatorNumber:
		return nil, chain.Member{}, badInput("only a member's folder has the key of a meter")
	case s.Deployment.IsVersion1():
		return nil, chain.Member{}, badInput("contracts of version 1 take no corrections")
	}

	day := s.View().Days[date]
	isOpen := day != nil && !day.Final && day.Place(number) >= 0
	if !isOpen || !day.Entries[day.Place(number)].IsEstimated() {
		return nil, chain.Member{}, badInput("this member has no estimated slot on %s that can be corrected", date)
	}
	return day, s.View().Member(number), nil
}

func (s session) clerk() chain.Clerk {
	return chain.Clerk{Follower: s.Follower, Key: s.key}
}

func settleCommand() *command {
	return &command{
		name:    "settle",
		summary: "Bring open days to their end, when no agent is left to do it",
		description: "Any member or the operator can. A day is taken as far as its deadlines allow: " +
			"members that were silent get provisional bills, and holds whose window has passed are forfeited.",
		flags: withConnectionFlags(passwordFlag(), jsonFlag()),
		examples: []example{
			{does: "Free your reserve after you have left", line: "gridmoot settle --dir testnet/members/house1"},
		},
		action: withSession(settleDays),
	}
}

func settleDays(c *cli.Context, s session) error {
	if s.Deployment.IsVersion1() {
		return badInput("under contracts of version 1, only an agent can end a day")
	}

	view := s.View()
	var result settleResult
	for _, date := range view.Dates() {
		if view.Days[date].Final || view.Days[date].Phase == chain.Scheduled {
			continue
		}
		err := s.clerk().End(c.Context, date)
		switch {
		case errors.Is(err, chain.TooEarly):
			awaited := whatIsAwaited(s.View().Days[date])
			printf(c.App.Writer, "%s: %s\n", date, awaited)
			result.Days = append(result.Days, settledDay{Day: date.String(), Awaits: awaited})
		case err != nil:
			return fmt.Errorf("%s: %w", date, err)
		default:
			printf(c.App.Writer, "%s: final.\n", date)
			result.Days = append(result.Days, settledDay{Day: date.String(), Final: true})
		}
	}
	if len(result.Days) == 0 {
		printf(c.App.Writer, "No day is open.\n")
	}
	return printJSON(c, result)
}

// whatIsAwaited says why a day cannot go on yet.
func whatIsAwaited(day *chain.Day) string {
	switch day.Phase {
	case chain.Rounds:
		overdue := time.Unix(day.Frame.EndsAt.Int64()+int64(day.Limits.Window), 0)
		return fmt.Sprintf("its rounds can be given up after %s.", inUTC(overdue))
	case chain.Settled:
		return fmt.Sprintf("billed, and open for corrections until %s.", inUTC(day.ClosesAt))
	default:
		return fmt.Sprintf("in the phase %s, whose deadline has not passed; try again later.", day.Phase)
	}
}
