package main

import (
	"context"
	"errors"
	"log/slog"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/testnet"
)

func operateFamily() family {
	return family{heading: "Run a testnet", commands: []*command{agentCommand(), operateCommand(), doctorCommand()}}
}

func agentCommand() *command {
	own := []cli.Flag{
		&cli.StringFlag{Name: "http", Usage: "`HOST:PORT` Serve /healthz and /metrics here, such as 127.0.0.1:9090"},
		passwordFlag(),
	}
	return &command{
		name:    "agent",
		summary: "Run members: plan each day, live it and settle it, until Ctrl-C",
		description: "Each FOLDER is a member's, and the default is the current one. " +
			"Options replace what settings.json says, in every folder.",
		arguments: "[FOLDER...]",
		flags:     withConnectionFlags(slices.Concat(memberSettingFlags(), own, logFlags())...),
		examples: []example{
			{does: "Run all members on this machine", line: "gridmoot agent testnet/members/*"},
			{
				does: "In one member's folder, control a real building",
				line: "gridmoot agent --mqtt tcp://127.0.0.1:1883",
			},
		},
		action: runAgents,
	}
}

// memberSettingFlags stand for keys of a member's settings.json.
func memberSettingFlags() []cli.Flag {
	tracking := trackingFlag()
	tracking.DefaultText = fromFolder
	forecastError := forecastErrorFlag()
	forecastError.DefaultText = fromFolder

	return slices.Concat([]cli.Flag{tracking, forecastError}, networkFlags(), []cli.Flag{mqttFlag()})
}

func networkFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringSliceFlag{
			Name: "listen",
			Usage: "`MULTIADDR` Where to listen for other members, such as /ip4/0.0.0.0/tcp/4001; " +
				"with several folders, port 0 gives each its own",
		},
		&cli.StringSliceFlag{
			Name:  "announce",
			Usage: "`MULTIADDR` Where others reach this member, if it is behind a forwarded port",
		},
		&cli.StringSliceFlag{Name: "relay", Usage: "`MULTIADDR` A member that relays for this one, ending in /p2p/ID"},
		&cli.BoolFlag{Name: "serve-relay", Usage: "Relay for members behind NAT"},
	}
}

func mqttFlag() cli.Flag {
	return &cli.StringFlag{
		Name:        "mqtt",
		Usage:       "`URL` The MQTT broker of a real building",
		DefaultText: "a simulated building",
		EnvVars:     []string{"GRIDMOOT_MQTT"},
	}
}

// overrideSettings applies those of memberSettingFlags that the user gave.
func overrideSettings(c *cli.Context, settings *testnet.MemberSettings) {
	if c.IsSet("tracking") {
		settings.Tracking = c.String("tracking")
	}
	if c.IsSet("forecast-error") {
		settings.ForecastError = c.Float64("forecast-error")
	}
	if c.IsSet("listen") {
		settings.Listen = c.StringSlice("listen")
	}
	if c.IsSet("announce") {
		settings.Announce = c.StringSlice("announce")
	}
	if c.IsSet("relay") {
		settings.Relays = c.StringSlice("relay")
	}
	if c.Bool("serve-relay") {
		settings.ServeRelay = true
	}
	if c.IsSet("mqtt") {
		settings.MQTT = c.String("mqtt")
	}
}

func runAgents(c *cli.Context) error {
	dirs := c.Args().Slice()
	if len(dirs) == 0 {
		dirs = []string{c.String("dir")}
	}

	var folders []*testnet.Folder
	for _, dir := range dirs {
		folder, err := openFolder(c, dir)
		if err != nil {
			return err
		}
		if folder.Member != nil {
			overrideSettings(c, folder.Member)
		}
		folders = append(folders, folder)
	}

	// All folders belong to one community, so the first one's connection serves them all.
	contracts, err := connect(c, dirs[0])
	if err != nil {
		return err
	}
	defer contracts.Close()

	log := newLogger(c)
	hosted, err := testnet.Host(c.Context, contracts, folders, log)
	if err != nil {
		return unlessInterrupted(c, err)
	}

	if c.IsSet("http") {
		server, err := serveHTTP(c.Context, c.String("http"), hosted.Health())
		if err != nil {
			return errors.Join(err, hosted.Close())
		}
		defer server.stop()
		log.Info("serving /healthz and /metrics", "url", server.url)
	}

	err = hosted.Run(c.Context)
	return errors.Join(err, hosted.Close())
}

func operateCommand() *command {
	// A negative number of days sets no limit.
	days := &cli.IntFlag{Name: "days", Value: -1, Usage: "`N` Stop after so many more days", DefaultText: "all"}

	return &command{
		name:    "operate",
		summary: "As the operator, schedule each day until the last is settled",
		description: "Publishes each day's tariff on the chain, which starts the members' planning. " +
			"After a restart it goes on from what the chain says.",
		flags: withConnectionFlags(append([]cli.Flag{days, passwordFlag()}, logFlags()...)...),
		examples: []example{
			{does: "Schedule one more day", line: "gridmoot operate --dir testnet --days 1"},
		},
		action: withSession(operate),
	}
}

func operate(c *cli.Context, s session) error {
	if err := requireOperator(s.folder); err != nil {
		return err
	}
	err := s.folder.Operate(c.Context, s.Follower, s.key, c.Int("days"), newLogger(c))
	return unlessInterrupted(c, err)
}

// unlessInterrupted drops the error that Ctrl-C causes, because that is the normal end of a service.
func unlessInterrupted(c *cli.Context, err error) error {
	if c.Err() != nil && errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func logFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("log-format", "Format of the log on standard error", "text", "text", "json"),
		choiceFlag("log-level", "Lowest level that is logged", "info", "info", "debug", "warn"),
	}
}

// newLogger follows logFlags. For a command without them, it logs as by their defaults.
func newLogger(c *cli.Context) *slog.Logger {
	options := &slog.HandlerOptions{Level: slog.LevelInfo}
	switch c.String("log-level") {
	case "debug":
		options.Level = slog.LevelDebug
	case "warn":
		options.Level = slog.LevelWarn
	}

	if c.String("log-format") == "json" {
		return slog.New(slog.NewJSONHandler(c.App.ErrWriter, options))
	}
	return slog.New(slog.NewTextHandler(c.App.ErrWriter, options))
}
