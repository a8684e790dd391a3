package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/study/flex"
	"github.com/gridmoot/gridmoot/planner"
)

func flexCommand() *cli.Command {
	reward := func(name, way, share string) cli.Flag {
		return &cli.Float64Flag{Name: name, Usage: "reward for each kWh of room to use " + way, DefaultText: share + " times the mean import price"}
	}
	return &cli.Command{
		Name: "flex", Usage: "work out a building's demand bids and flexibility envelope for the first day", ArgsUsage: "[SCENARIO]", Action: offerFlexibility,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "member", Usage: "the building's `NAME`", DefaultText: "the first member"},
			&cli.StringFlag{Name: "from", Value: "00:00", Usage: "start of the envelope, `HH:MM`"},
			&cli.StringFlag{Name: "until", Value: "24:00", Usage: "its end, `HH:MM`"},
			reward("up-per-kwh", "more", "0.5"), reward("down-per-kwh", "less", "1.5"),
			&cli.Float64SliceFlag{Name: "prices", Usage: "the `PRICES` per kWh to bid at", DefaultText: "13, from 0 to twice the highest import price"},
			outFlag("flex"), seedFlag(), startFlag(),
		},
	}
}

func flexContract(c *cli.Context, calendar *planner.Calendar, prices []float64) (contract flex.Contract, err error) {
	from, fromOK := scenario.ParseClock(c.String("from"))
	until, untilOK := scenario.ParseClock(c.String("until"))
	contract.First, contract.End = calendar.Inside(calendar.At(0, from), calendar.At(0, until))
	if !fromOK || !untilOK || contract.First >= contract.End {
		return contract, badInput("--from and --until must be times from 00:00 to 24:00, with at least one whole slot between them")
	}
	mean := 0.0
	for _, price := range prices {
		mean += math.Abs(price) / float64(len(prices))
	}
	// Room downward needs a higher baseline, which is paid for. At these rewards
	// it wins in the slots that are cheaper than the mean.
	contract.UpPerKWh, contract.DownPerKWh = 0.5*mean, 1.5*mean
	for name, reward := range map[string]*float64{"up-per-kwh": &contract.UpPerKWh, "down-per-kwh": &contract.DownPerKWh} {
		if c.IsSet(name) {
			*reward = c.Float64(name)
		}
		if !(*reward >= 0 && *reward <= mostPrice) {
			return contract, badInput("--up-per-kwh and --down-per-kwh must be from 0 to %g", mostPrice)
		}
	}
	return contract, nil
}

const mostPrice = 1e6

func bidPrices(c *cli.Context, imports []float64) ([]float64, error) {
	prices := c.Float64Slice("prices")
	if slices.ContainsFunc(prices, func(price float64) bool { return !(math.Abs(price) <= mostPrice) }) {
		return nil, badInput("--prices must be from %g to %g", -mostPrice, mostPrice)
	}
	const steps = 12
	lo, hi := 2*min(0, slices.Min(imports)), 2*max(0, slices.Max(imports))
	for step := 0; step <= steps && !c.IsSet("prices"); step++ {
		prices = append(prices, math.Round(1e4*(lo+(hi-lo)*float64(step)/steps))/1e4)
	}
	slices.Sort(prices)
	return slices.Compact(prices), nil
}

func offerFlexibility(c *cli.Context) error {
	s, err := loadScenario(c, scenario.Variant{})
	if err != nil {
		return err
	}
	member := s.Members[0]
	if c.IsSet("member") {
		if member, err = s.Member(c.String("member")); err != nil {
			return err
		}
	}
	if member.Controller() != nil {
		return badInput("%q runs by rule, so it answers no price and no signal; choose another with --member", member.Name)
	}
	h, slots := s.Horizon(0), s.Calendar.DayStart(1)
	site := flex.Site{Building: member.Building, Horizon: h, Prices: &consensus.Terms{Import: s.Tariff.Import[:h.End], Export: s.Tariff.Export[:h.End]}}
	offer := report.Offer{Member: member.Name, Calendar: s.Calendar}
	contract, contractErr := flexContract(c, s.Calendar, s.Tariff.Import[:slots])
	if offer.Prices, err = bidPrices(c, s.Tariff.Import[:slots]); err != nil || contractErr != nil {
		return errors.Join(contractErr, err)
	}
	if offer.BidsKW, err = site.Bids(c.Context, slots, offer.Prices); err != nil {
		return err
	}
	e, err := site.Envelope(contract)
	if err != nil {
		return err
	}
	offer.LowerKW, offer.BaselineKW, offer.UpperKW = member.Net(e.Lower)[:slots], member.Net(e.Baseline)[:slots], member.Net(e.Upper)[:slots]
	var missed []string
	for _, plan := range []planner.Schedule{e.Lower, e.Upper} {
		for _, miss := range physics.Replay(member.Building, member.Start(s.Calendar), h, plan, slots).Misses {
			missed = append(missed, fmt.Sprintf("the envelope misses %s of %s by up to %.2f %s", miss.Limit, member.Devices[miss.Device].Name(), miss.By, miss.Unit))
		}
	}
	warn(c, missed)
	return writeOffer(c, offer, contract)
}

func writeOffer(c *cli.Context, o report.Offer, contract flex.Contract) error {
	bids, envelope := []byte("time,price_per_kwh,power_kw\n"), []byte("time,lower_kw,baseline_kw,upper_kw\n")
	var upKWh, downKWh float64
	for slot, base := range o.BaselineKW {
		stamp, hours := o.Calendar.Time(slot).Format(time.RFC3339), o.Calendar.Step().Hours()
		envelope = fmt.Appendf(envelope, "%s,%s,%s,%s\n", stamp, report.Fixed(o.LowerKW[slot], 3), report.Fixed(base, 3), report.Fixed(o.UpperKW[slot], 3))
		for i, price := range o.Prices {
			bids = fmt.Appendf(bids, "%s,%g,%s\n", stamp, price, report.Fixed(o.BidsKW[slot][i], 3))
		}
		upKWh, downKWh = upKWh+hours*(o.UpperKW[slot]-base), downKWh+hours*(base-o.LowerKW[slot])
	}
	dir := c.String("out")
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	err := errors.Join(
		results.WriteFile(filepath.Join(dir, "bids.csv"), bids), results.WriteFile(filepath.Join(dir, "envelope.csv"), envelope),
		o.Page().Save(filepath.Join(dir, "flex.html")),
	)
	if err != nil {
		return err
	}
	say(c.App.Writer, "%s on %s, from %s to %s, can use\n  %.1f kWh more than its baseline, for %.4g a kWh\n  %.1f kWh less, for %.4g a kWh\n",
		o.Member, o.Calendar.Date(0), c.String("from"), c.String("until"), upKWh, contract.UpPerKWh, downKWh, contract.DownPerKWh)
	say(c.App.Writer, "It bids in each slot at %s from %g to %g.\n\nFiles in %s: flex.html, envelope.csv, bids.csv\n", plural(len(o.Prices), "price"), o.Prices[0], o.Prices[len(o.Prices)-1], dir)
	return nil
}
