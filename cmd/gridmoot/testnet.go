package main

import (
	"errors"
	"net/url"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

const (
	testnetCategory = "testnet"
	localNode       = "http://127.0.0.1:8545"
)

func testnetCommands() []*cli.Command {
	layout := func(more ...cli.Flag) []cli.Flag {
		return append([]cli.Flag{
			&cli.StringFlag{Name: "out", Value: "testnet", Usage: "the testnet's `DIR`"}, trackingFlag(), forecastErrorFlag(), seedFlag(),
			&cli.StringSliceFlag{Name: "listen", Usage: "`MULTIADDR` on which agents listen, such as /ip4/0.0.0.0/tcp/4001", DefaultText: "loopback"},
		}, more...)
	}
	commands := []*cli.Command{{
		Name: "testnet", Usage: "lay a community out in folders, to run on several machines",
		Subcommands: []*cli.Command{{
			Name: "init", Usage: "make the operator's folder and one for each member, with fresh keys", ArgsUsage: "[SCENARIO]", Action: initTestnet,
			Flags: layout(
				&cli.StringSliceFlag{Name: "rpc", Value: cli.NewStringSlice(localNode), Usage: "`URL` at which members reach the chain; repeat it for fallbacks"},
				&cli.Float64Flag{Name: "speed", Value: 720, Usage: "simulated seconds per second; 1 is the wall clock, 0 is as fast as the members go"},
				&cli.DurationFlag{Name: "patience", Value: 5 * time.Second, Usage: "time allowed for each step; at least four blocks"},
				startFlag(), daysFlag(), protocolFlag(),
			),
		}, {
			Name: "add", Usage: "make folders for a scenario's members that have none yet", ArgsUsage: "SCENARIO", Action: addToTestnet, Flags: layout(),
		}},
	}, {
		Name: "chain", Usage: "run a persistent development chain: one trusted node", Action: runChain,
		Flags: []cli.Flag{dirFlag(), &cli.StringFlag{Name: "listen", Usage: "`HOST:PORT` for JSON-RPC over HTTP and WebSocket", DefaultText: "that of the folder's first URL"}},
	}, {
		Name: "deploy", Usage: "deploy the contracts, and admit and fund the testnet's members", Action: deploy,
		Flags: []cli.Flag{dirFlag(), rpcFlag(), passwordFlag()},
	}, {
		Name: "operate", Usage: "schedule each day's tariff, until the last day is settled",
		Flags: connectionFlags(append(logFlags(), passwordFlag(), &cli.IntFlag{Name: "days", Value: -1, Usage: "stop after so many more days", DefaultText: "all"})...),
		Action: withSession(asOperator(func(c *cli.Context, s session) error {
			return untilStopped(c, s.folder.Operate(c.Context, s.Follower, s.key, c.Int("days"), logger(c)))
		})),
	}, agentCommand(), statusCommand(), dashboardCommand()}
	commands = append(commands, memberCommands()...)
	for _, command := range commands {
		command.Category = testnetCategory
	}
	return commands
}

func notOperator(f *testnet.Folder) error {
	if f.Operator == nil {
		return input.Errorf(f.Dir, 0, "this is a member's folder, and the command needs the operator's")
	}
	return nil
}

func asOperator(action func(*cli.Context, session) error) func(*cli.Context, session) error {
	return func(c *cli.Context, s session) error {
		if err := notOperator(s.folder); err != nil {
			return err
		}
		return action(c, s)
	}
}

func memberSettings(c *cli.Context) testnet.MemberSettings {
	return testnet.MemberSettings{
		Tracking: c.String("tracking"), ForecastError: c.Float64("forecast-error"), StaleSeconds: 120,
		Listen: append([]string{}, c.StringSlice("listen")...), Announce: []string{}, Relays: []string{},
	}
}

func initTestnet(c *cli.Context) error {
	speed, patience := c.Float64("speed"), c.Duration("patience")
	if speed != 0 && !(speed >= 1 && speed <= 1e5) || patience < time.Second {
		return badInput("--speed must be 0 or from 1 to 100000, and --patience at least 1s")
	}
	if _, err := chain.Dial(c.StringSlice("rpc")...); err != nil {
		return err
	}
	s, err := loadScenario(c, scenario.Variant{})
	if err != nil {
		return err
	}
	if speed == 1 && s.Calendar.Time(s.Calendar.DayStart(s.Calendar.Days()-1)).Before(time.Now()) {
		return badInput("on the wall clock the days must lie ahead: set --start to tomorrow or later")
	}
	settings := testnet.OperatorSettings{Protocol: c.String("protocol"), Speed: speed, PatienceSeconds: int(patience.Seconds())}
	made, err := testnet.Init(c.String("out"), s, c.StringSlice("rpc"), settings, memberSettings(c))
	if err != nil {
		return err
	}
	say(c.App.Writer, `Made %[1]s, with the operator's folder and %[2]s. Next, in that folder:

  gridmoot chain              keep it running; or use any EVM node
  gridmoot deploy             then copy each folder in members/ to its machine
  gridmoot agent members/*    or, in one member's folder, gridmoot agent
  gridmoot operate            schedules the days
  gridmoot status
`, c.String("out"), plural(len(made), "member folder"))
	return nil
}

func addToTestnet(c *cli.Context) error {
	f, err := openFolder(c, c.String("out"))
	if err != nil {
		return err
	}
	calendar, err := f.Calendar()
	if err != nil {
		return err
	}
	s, err := loadScenario(c, scenario.Variant{Start: calendar.Time(0), Days: calendar.Days()})
	if err != nil {
		return err
	}
	made, err := testnet.AddMembers(c.String("out"), s, f.RPC, memberSettings(c))
	for _, dir := range made {
		say(c.App.Writer, "%s\n", dir)
	}
	if err == nil && len(made) == 0 {
		return badInput("every member of the scenario has a folder already")
	}
	return err
}

func runChain(c *cli.Context) error {
	f, err := openFolder(c, c.String("dir"))
	if err == nil {
		err = notOperator(f)
	}
	if err != nil {
		return err
	}
	listen := c.String("listen")
	if listen == "" && len(f.RPC) > 0 {
		if u, err := url.Parse(f.RPC[0]); err == nil {
			listen = u.Host
		}
	}
	node, err := devchain.Start(devchain.Config{Dir: f.Path("chain"), Faucet: f.Account, Listen: listen})
	if err != nil {
		return err
	}
	say(c.App.ErrWriter, "The chain is at %s, with its data in %s. It is one node, which everyone must trust.\n", node.URL(), f.Path("chain"))
	<-c.Done()
	return node.Close()
}

func readApplicants(paths []string) (applicants []chain.Applicant, err error) {
	for _, path := range paths {
		a, err := testnet.ReadApplicant(path)
		if err != nil {
			return nil, err
		}
		applicants = append(applicants, a)
	}
	return applicants, nil
}

// shareDeployment tells each of those that is a folder where the contracts are.
func shareDeployment(d chain.Deployment, paths ...string) (err error) {
	for _, path := range paths {
		if exists(filepath.Join(path, ".", "settings.json")) {
			err = errors.Join(err, operator.WriteDeployment(filepath.Join(path, operator.DeploymentFile), d))
		}
	}
	return err
}

func deploy(c *cli.Context) error {
	f, err := openFolder(c, c.String("dir"))
	if err == nil {
		err = notOperator(f)
	}
	if err != nil {
		return err
	}
	if path := f.Path(operator.DeploymentFile); exists(path) {
		return input.Errorf(path, 0, "the contracts are deployed already; to start afresh, make a new testnet")
	}
	members := testnet.MemberDirs(filepath.Join(f.Dir, ".."))
	applicants, applicantErr := readApplicants(members)
	key, keyErr := f.Key()
	client, err := dial(c, f.Dir)
	if err := errors.Join(applicantErr, keyErr, err); err != nil {
		return err
	}
	defer client.Close()
	if err := f.Afford(c.Context, client, len(applicants)); err != nil {
		return err
	}
	contracts, err := operator.Deploy(c.Context, client, key, f.Operator.Funds(), applicants)
	if err != nil {
		return err
	}
	d := contracts.Deployment
	say(c.App.Writer, "registry    %s\nplanning    %s\nmonitoring  %s\naccounting  %s\nAdmitted and funded %s on chain %d.\n",
		d.Registry, d.Planning, d.Monitoring, d.Accounting, plural(len(applicants), "member"), d.ChainID)
	return shareDeployment(d, append(members, f.Dir)...)
}
