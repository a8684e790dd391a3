package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/study/flex"
	"github.com/gridmoot/gridmoot/planner"
)

// maxPrice, per kWh, is far above any real price. It keeps infinite and absurd ones from the solver.
const maxPrice = 1e6

// maxRequests takes minutes for a house. The errors have settled long before.
const maxRequests = 10_000

func firstDayFamily() family {
	return family{heading: "Examine a scenario's first day", commands: []*command{flexCommand(), exportCommand()}}
}

func flexCommand() *command {
	return &command{
		name:    "flex",
		summary: "Work out the flexibility that one building can offer the grid",
		description: "Finds the building's demand bids, which are the power that it would take in each slot at each " +
			"price, and its envelope: the band around its baseline in which it can follow any signal. It also " +
			"describes the building and its devices as batteries, and measures the error of that. " + builtInNote,
		arguments: "[SCENARIO]",
		flags: []cli.Flag{
			&cli.StringFlag{Name: "member", Usage: "`NAME` The building", DefaultText: "the first member"},
			&cli.StringFlag{Name: "from", Value: "00:00", Usage: "`HH:MM` Start of the envelope"},
			&cli.StringFlag{Name: "until", Value: "24:00", Usage: "`HH:MM` End of the envelope"},
			rewardFlag("up-per-kwh", "more", flex.DefaultUpFactor),
			rewardFlag("down-per-kwh", "less", flex.DefaultDownFactor),
			&cli.Float64SliceFlag{
				Name:        "prices",
				Usage:       "`LIST` Prices per kWh to bid at, separated by commas",
				DefaultText: "13, from 0 to twice the highest import price",
			},
			&cli.IntFlag{
				Name:  "requests",
				Value: flex.DefaultRequests,
				Usage: "`N` Random requests that check the battery equivalents; 0 for no check",
			},
			outFlag("flex"),
			seedFlag(),
			startFlag(),
			jsonFlag(),
		},
		examples: []example{{
			does: "See what one of the built-in houses can offer in the evening",
			line: "gridmoot flex --member house2 --from 16:00 --until 20:00",
		}, {
			does: "Describe the thesis's office as batteries, and check them closely",
			line: "gridmoot flex examples/three-zones.yaml --requests 100",
		}},
		action: offerFlexibility,
	}
}

func rewardFlag(name, moreOrLess string, defaultFactor float64) cli.Flag {
	return &cli.Float64Flag{
		Name:        name,
		Usage:       "`PRICE` Reward for each kWh of room to use " + moreOrLess,
		DefaultText: fmt.Sprint(defaultFactor, " times the mean import price"),
	}
}

func offerFlexibility(c *cli.Context) error {
	s, err := loadScenario(c, scenario.Variant{})
	if err != nil {
		return err
	}
	building, err := readFlexBuilding(c, s)
	if err != nil {
		return err
	}

	site := flex.NewSite(s, building)
	contract, contractErr := readContract(c, site, s.Calendar)
	prices, pricesErr := readBidPrices(c, site)
	requests, requestsErr := readRequests(c)
	if err := errors.Join(contractErr, pricesErr, requestsErr); err != nil {
		return err
	}

	offer, err := withProgress(c, func(ctx context.Context) (*flex.Offer, error) {
		return site.OfferWithEquivalents(ctx, contract, prices, requests)
	})
	if err != nil {
		return err
	}

	printWarnings(c.App.ErrWriter, offer.Warnings)
	if err := offer.Save(c.String("out")); err != nil {
		return err
	}
	return printOffer(c, offer, contract)
}

func readRequests(c *cli.Context) (int, error) {
	requests := c.Int("requests")
	if requests < 0 || requests > maxRequests {
		return 0, badInput("--requests must be from 0 to %d", maxRequests)
	}
	return requests, nil
}

func readFlexBuilding(c *cli.Context, s *scenario.Scenario) (planner.Building, error) {
	member := s.Members[0]
	if c.IsSet("member") {
		named, err := s.Member(c.String("member"))
		if err != nil {
			return planner.Building{}, err
		}
		member = named
	}

	if member.Controller() != nil {
		return planner.Building{}, badInput(
			"%q runs by rule, so it answers no price and no signal; choose another with --member", member.Name)
	}
	return member.Building, s.CheckIsMemberOnFirstDay(member)
}

func readContract(c *cli.Context, site flex.Site, calendar *planner.Calendar) (flex.Contract, error) {
	contract := site.DefaultContract()

	from, fromIsTime := scenario.ParseClock(c.String("from"))
	until, untilIsTime := scenario.ParseClock(c.String("until"))
	contract.First, contract.End = calendar.Inside(calendar.At(0, from), calendar.At(0, until))
	if !fromIsTime || !untilIsTime || contract.First >= contract.End {
		return flex.Contract{}, badInput(
			"--from and --until must be times from 00:00 to 24:00, with at least one whole slot between them")
	}

	if c.IsSet("up-per-kwh") {
		contract.UpPerKWh = c.Float64("up-per-kwh")
	}
	if c.IsSet("down-per-kwh") {
		contract.DownPerKWh = c.Float64("down-per-kwh")
	}
	if !within(contract.UpPerKWh, 0, maxPrice) || !within(contract.DownPerKWh, 0, maxPrice) {
		return flex.Contract{}, badInput("--up-per-kwh and --down-per-kwh must be from 0 to %g", maxPrice)
	}
	return contract, nil
}

func readBidPrices(c *cli.Context, site flex.Site) ([]float64, error) {
	if !c.IsSet("prices") {
		return site.DefaultPrices(), nil
	}

	prices := c.Float64Slice("prices")
	for _, price := range prices {
		if !within(price, -maxPrice, maxPrice) {
			return nil, badInput("--prices must be from %g to %g", -maxPrice, maxPrice)
		}
	}
	return prices, nil
}

func printOffer(c *cli.Context, offer *flex.Offer, contract flex.Contract) error {
	out := c.App.Writer
	upKWh, downKWh := offer.RoomKWh()
	prices := offer.Prices

	printf(out, "%s on %s, from %s to %s, can use\n",
		offer.Member, offer.Calendar.Date(0), c.String("from"), c.String("until"))
	printf(out, "  %.1f kWh more than its baseline, for %.4g a kWh\n", upKWh, contract.UpPerKWh)
	printf(out, "  %.1f kWh less, for %.4g a kWh\n", downKWh, contract.DownPerKWh)
	printf(out, "It bids in each slot at %s from %g to %g.\n",
		plural(len(prices), "price"), prices[0], prices[len(prices)-1])

	files := []string{"flex.html", "envelope.csv", "bids.csv"}
	if offer.Equivalents != nil {
		if err := printEquivalents(out, offer.Equivalents); err != nil {
			return err
		}
		files = append(files, "equivalents.json")
	}
	printFiles(out, c.String("out"), files...)
	return printJSON(c, flexResultOf(offer, contract))
}

func printEquivalents(out io.Writer, e *flex.Equivalents) error {
	var tables []report.Table
	if len(e.Devices) > 0 {
		tables = append(tables, e.ModelTable())
	}
	if len(e.Errors) > 0 {
		tables = append(tables, e.ErrorTable(), e.CostTable())
	}
	for _, table := range tables {
		printf(out, "\n")
		if err := printTable(out, table); err != nil {
			return err
		}
	}

	remarks := e.Remarks()
	if len(remarks) > 0 {
		printf(out, "\n%s\n", strings.Join(remarks, "\n"))
	}
	return nil
}
