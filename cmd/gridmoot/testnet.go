package main

import (
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

// A testnet's speed is in simulated seconds per second.
const (
	noClock   = 0 // Each step follows the last at once.
	wallClock = 1
	// defaultSpeed makes a day last two minutes.
	defaultSpeed = 720
	// At maxSpeed a whole day takes less than a second.
	maxSpeed = 100_000
)

const (
	// localNode is the usual address of an Ethereum node on the same machine.
	localNode       = "http://127.0.0.1:8545"
	defaultPatience = 5 * time.Second
	// staleSeconds is how long a real building's reading counts as current. Members can change it in settings.json.
	staleSeconds = 120
	// usualDiscoveryPrefix is where Home Assistant looks for entities, unless it is told otherwise.
	usualDiscoveryPrefix = "homeassistant"
)

// nextSteps follows testnet init.
const nextSteps = `
  gridmoot chain              keep it running; or use any EVM node
  gridmoot deploy             then copy each folder in members/ to its machine
  gridmoot agent members/*    or, in one member's folder, gridmoot agent
  gridmoot operate            schedules the days
  gridmoot status
`

// operatorsNextSteps follows testnet init --operator-only.
const operatorsNextSteps = `
  gridmoot chain              keep it running; or use any EVM node
  gridmoot deploy
  gridmoot invite             then give invitation.json to each newcomer
  gridmoot admit REQUEST      for each applicant.json that comes back
  gridmoot operate            schedules the days
`

func testnetFamily() family {
	return family{
		heading:  "Set up a testnet, to run a community on several machines",
		commands: []*command{testnetCommand(), chainCommand(), deployCommand()},
	}
}

func testnetCommand() *command {
	return &command{
		name:    "testnet",
		summary: "Make a folder for each member, and one for the operator",
		description: "A member's folder holds its keys and its own devices. " +
			"The operator sets the tariff, admits members and schedules the days. " +
			"After testnet init come gridmoot chain, deploy, agent and operate.",
		families: []family{{
			heading:  "Commands",
			commands: []*command{testnetInitCommand(), testnetAddCommand(), testnetExtendCommand()},
		}},
		examples: []example{
			{does: "Lay out two days of your community", line: "gridmoot testnet init scenario.yaml --days 2"},
		},
	}
}

// memberFolderFlags are what testnet init and testnet add share.
func memberFolderFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "out", Value: testnetDir, Usage: "`DIR` The testnet's folder"},
		trackingFlag(),
		forecastErrorFlag(),
		seedFlag(),
		&cli.StringSliceFlag{
			Name:        "listen",
			Usage:       "`MULTIADDR` Where agents listen for each other, such as /ip4/0.0.0.0/tcp/4001",
			DefaultText: "loopback",
		},
		jsonFlag(),
	}
}

func readMemberSettings(c *cli.Context) testnet.MemberSettings {
	// The lists are never nil, so that settings.json shows [] where a user can fill them in.
	return testnet.MemberSettings{
		Tracking:      c.String("tracking"),
		ForecastError: c.Float64("forecast-error"),
		StaleSeconds:  staleSeconds,
		Listen:        append([]string{}, c.StringSlice("listen")...),
		Announce:      []string{},
		Relays:        []string{},
		MQTTDiscovery: usualDiscoveryPrefix,
	}
}

func testnetInitCommand() *command {
	return &command{
		name:    "init",
		summary: "Make a new testnet's folders, with fresh keys",
		description: "Whoever runs this has seen all the keys, so they are for tests only. " +
			"With --operator-only, members make their own, with gridmoot join. " + builtInNote,
		arguments: "[SCENARIO]",
		flags: append(memberFolderFlags(),
			&cli.StringSliceFlag{
				Name:  "rpc",
				Value: cli.NewStringSlice(localNode),
				Usage: "`URL` Where members reach the chain; repeat it for fallbacks",
			},
			&cli.Float64Flag{
				Name:  "speed",
				Value: defaultSpeed,
				Usage: "`FACTOR` Simulated seconds per second; 1 is the wall clock, 0 is as fast as the members go",
			},
			&cli.DurationFlag{
				Name:  "patience",
				Value: defaultPatience,
				Usage: "`DURATION` Time for each step, before another member may take it over; allow four blocks",
			},
			&cli.StringFlag{
				Name:        "token",
				Usage:       "`ADDRESS` The ERC-20 token that deposits are in",
				DefaultText: "the chain's coin",
			},
			&cli.BoolFlag{
				Name:  "operator-only",
				Usage: "Make no member's folder; the scenario's members only size the deposit and the band",
			},
			startFlag(),
			daysFlag(),
			foreverFlag(),
			protocolFlag(),
		),
		examples: []example{
			{
				does: "Two days on this machine, of two minutes each",
				line: "gridmoot testnet init scenario.yaml --days 2",
			},
			{
				does: "For several machines, with the chain on the machine HOST",
				line: "gridmoot testnet init --rpc http://HOST:8545 --listen /ip4/0.0.0.0/tcp/4001",
			},
		},
		action: initTestnet,
	}
}

func initTestnet(c *cli.Context) error {
	speed := c.Float64("speed")
	patience := c.Duration("patience")
	validSpeed := speed == noClock || within(speed, wallClock, maxSpeed)
	if !validSpeed || patience < time.Second {
		return badInput("--speed must be 0 or from 1 to %d, and --patience at least 1s", maxSpeed)
	}

	if c.String("token") != "" && !common.IsHexAddress(c.String("token")) {
		return badInput("--token must be an address of 40 hex digits")
	}

	// This only checks the URLs. No node needs to run yet.
	nodes := c.StringSlice("rpc")
	if _, err := chain.Dial(nodes...); err != nil {
		return err
	}

	s, err := loadScenario(c, scenario.Variant{FillMissing: true})
	if err != nil {
		return err
	}
	lastDayStart := s.Calendar.Time(s.Calendar.DayStart(s.Calendar.Days() - 1))
	if speed == wallClock && lastDayStart.Before(time.Now()) {
		return badInput("on the wall clock the days must lie ahead: set --start to tomorrow or later")
	}

	settings := testnet.OperatorSettings{
		Protocol:        c.String("protocol"),
		GuidanceVersion: consensus.LatestVersion,
		Speed:           speed,
		PatienceSeconds: int(patience.Seconds()),
		Token:           c.String("token"),
		Endless:         c.Bool("forever"),
	}
	if c.Bool("operator-only") {
		_, err := testnet.InitOperator(c.Context, c.String("out"), s, nodes, settings, c.Float64("forecast-error"))
		if err != nil {
			return err
		}
		printf(c.App.Writer, "Made %s, with the operator's folder. Next, in that folder:\n%s",
			c.String("out"), operatorsNextSteps)
		return printJSON(c, foldersResult{Dir: c.String("out")})
	}

	progress := newProgress(c.App.ErrWriter)
	ctx := progress.listenTo(c.Context)
	folders, err := testnet.Init(ctx, c.String("out"), s, nodes, settings, readMemberSettings(c))
	progress.clear()
	if err != nil {
		noteKeptFolders(c, folders)
		return err
	}
	printf(c.App.Writer, "Made %s, with the operator's folder and %s. Next, in that folder:\n%s",
		c.String("out"), plural(len(folders), "member folder"), nextSteps)
	return printJSON(c, foldersResult{Dir: c.String("out"), MemberFolders: folders})
}
