package main

import (
	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results/dashboard"
	"github.com/gridmoot/gridmoot/sim"
)

func dashboardAddressFlag(name string) cli.Flag {
	return &cli.StringFlag{Name: name, Value: "127.0.0.1:8080", Usage: "`HOST:PORT` of the dashboard; the port 0 picks a free one"}
}

func dashboardCommand() *cli.Command {
	return &cli.Command{
		Name: "dashboard", Usage: "serve a live, read-only page of a testnet", Flags: connectionFlags(dashboardAddressFlag("listen")),
		Action: func(c *cli.Context) error {
			follower, err := follow(c)
			if err != nil {
				return err
			}
			defer follower.Close()
			var page dashboard.Dashboard
			page.Watch(c.Context, follower)
			url, stop, err := serveHTTP(c.Context, c.String("listen"), &page)
			if err != nil {
				return err
			}
			defer stop()
			say(c.App.ErrWriter, "The dashboard is at %s\n", url)
			follower.Run(c.Context, logger(c))
			return nil
		},
	}
}

// withDashboard is the run command.
func withDashboard(c *cli.Context, o sim.Options) error {
	if !c.Bool("dashboard") {
		return simulate(c, sim.Run, o)
	}
	var page dashboard.Dashboard
	url, stop, err := serveHTTP(c.Context, c.String("dashboard-listen"), &page)
	if err != nil {
		return err
	}
	defer stop()
	say(c.App.ErrWriter, "The dashboard is at %s\n", url)
	o.OnChain = func(f *chain.Follower) { page.Watch(c.Context, f) }
	if err := simulate(c, sim.Run, o); err != nil || !isTerminal(c.App.ErrWriter) {
		return err
	}
	say(c.App.ErrWriter, "The dashboard stays at %s until Ctrl-C.\n", url)
	<-c.Done()
	return nil
}
