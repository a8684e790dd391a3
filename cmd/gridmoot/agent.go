package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/testnet"
)

func agentCommand() *cli.Command {
	list := func(name, usage string) cli.Flag { return &cli.StringSliceFlag{Name: name, Usage: usage} }
	return &cli.Command{
		Name: "agent", Usage: "run members: plan each day, live it and settle it", ArgsUsage: "[FOLDER...]", Action: runAgents,
		Description: "Flags replace what settings.json says, in every folder.",
		Flags: connectionFlags(append(logFlags(), passwordFlag(), trackingFlag(), forecastErrorFlag(),
			list("listen", "`MULTIADDR` to listen on; for several members, give the port 0"),
			list("announce", "`MULTIADDR` at which others reach this member, behind a forwarded port"),
			list("relay", "`MULTIADDR` of a member that relays for this one, ending in /p2p/ID"),
			&cli.BoolFlag{Name: "serve-relay", Usage: "relay for members behind NAT"},
			&cli.StringFlag{Name: "mqtt", Usage: "`URL` of the broker of a real building", DefaultText: "a simulated building", EnvVars: []string{"GRIDMOOT_MQTT"}},
			&cli.StringFlag{Name: "http", Usage: "`HOST:PORT` for /healthz and /metrics, such as 127.0.0.1:9090"},
		)...),
	}
}

func override(c *cli.Context, m *testnet.MemberSettings) {
	for name, setting := range map[string]*[]string{"listen": &m.Listen, "announce": &m.Announce, "relay": &m.Relays} {
		if c.IsSet(name) {
			*setting = c.StringSlice(name)
		}
	}
	for name, setting := range map[string]*string{"tracking": &m.Tracking, "mqtt": &m.MQTT} {
		if c.IsSet(name) {
			*setting = c.String(name)
		}
	}
	if c.IsSet("forecast-error") {
		m.ForecastError = c.Float64("forecast-error")
	}
	m.ServeRelay = m.ServeRelay || c.Bool("serve-relay")
}

func runAgents(c *cli.Context) error {
	dirs := c.Args().Slice()
	if len(dirs) == 0 {
		dirs = []string{c.String("dir")}
	}
	var folders []*testnet.Folder
	for _, dir := range dirs {
		f, err := openFolder(c, dir)
		if err != nil {
			return err
		}
		if folders = append(folders, f); f.Member != nil {
			override(c, f.Member)
		}
	}
	contracts, err := connect(c, dirs[0])
	if err != nil {
		return err
	}
	defer contracts.Close()
	log := logger(c)
	hosted, err := testnet.Host(c.Context, contracts, folders, log)
	if err != nil {
		return untilStopped(c, err)
	}
	if c.IsSet("http") {
		url, stop, err := serveHTTP(c.Context, c.String("http"), hosted.Health())
		if err != nil {
			return errors.Join(err, hosted.Close())
		}
		defer stop()
		log.Info("serving /healthz and /metrics", "url", url)
	}
	return errors.Join(hosted.Run(c.Context), hosted.Close())
}
