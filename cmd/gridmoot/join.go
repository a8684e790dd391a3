package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

func inviteCommand() *command {
	own := []cli.Flag{
		&cli.StringFlag{Name: "out", Value: testnet.InvitationFile, Usage: "`FILE` Where to write the invitation"},
		&cli.StringSliceFlag{
			Name:        "node",
			Usage:       "`URL` A node as newcomers reach it; repeat it for fallbacks",
			DefaultText: fromFolder,
		},
		jsonFlag(),
	}
	return &command{
		name:    "invite",
		summary: "As the operator, write an invitation for newcomers",
		description: "It names the nodes, the contracts and the community's time slots, and holds no secret. " +
			"Any number of people can use it with gridmoot join.",
		flags:    withConnectionFlags(own...),
		examples: []example{{does: "Write invitation.json", line: "gridmoot invite --dir testnet"}},
		action:   invite,
	}
}

func invite(c *cli.Context) error {
	folder, err := openOperatorFolder(c)
	if err != nil {
		return err
	}
	nodes, err := nodesForNewcomers(c, folder)
	if err != nil {
		return err
	}
	follower, err := follow(c)
	if err != nil {
		return err
	}
	defer follower.Close()

	invitation, err := folder.Invite(follower.Deployment, follower.View(), nodes)
	if err != nil {
		return err
	}
	if err := invitation.Write(c.String("out")); err != nil {
		return err
	}
	printf(c.App.Writer, "Wrote %s. Give it to each newcomer, who runs gridmoot join with it.\n", c.String("out"))
	return printJSON(c, writtenFile{File: c.String("out")})
}

// nodesForNewcomers never passes on a URL of the folder that may hold the operator's access token.
func nodesForNewcomers(c *cli.Context, folder *testnet.Folder) ([]string, error) {
	nodes := folder.RPC
	if c.IsSet("node") {
		nodes = c.StringSlice("node")
	}
	if _, err := chain.Dial(nodes...); err != nil {
		return nil, err
	}

	for _, node := range nodes {
		parsed, _ := url.Parse(node) // Dial has checked it
		mayHoldToken := parsed.User != nil || strings.Trim(parsed.Path, "/") != "" || parsed.RawQuery != ""
		if mayHoldToken && !c.IsSet("node") {
			return nil, badInput("the URL of the node at %s may hold your access token; "+
				"give the URL that newcomers should use with --node", parsed.Host)
		}
		if parsed.Hostname() == "localhost" || net.ParseIP(parsed.Hostname()).IsLoopback() {
			printWarnings(c.App.ErrWriter, []string{"only this machine reaches " + parsed.Host + "; see --node"})
		}
	}
	return nodes, nil
}

func joinCommand() *command {
	own := []cli.Flag{
		&cli.StringFlag{Name: "out", Value: "member", Usage: "`DIR` The member's new folder"},
		&cli.StringFlag{Name: "member", Usage: "`NAME` Your building, if the scenario has several"},
		&cli.StringSliceFlag{
			Name:        "rpc",
			Usage:       "`URL` A node of your own choice; repeat it for fallbacks",
			DefaultText: "the invitation's",
		},
		trackingFlag(),
		forecastErrorFlag(),
		&cli.StringFlag{
			Name:        "mqtt",
			Usage:       "`URL` The MQTT broker of a real building; keep its password in GRIDMOOT_MQTT instead",
			DefaultText: "a simulated building",
		},
		jsonFlag(),
	}
	return &command{
		name:    "join",
		summary: "Make your own keys and folder, and a request to be admitted",
		description: "SCENARIO describes your building. It needs only members, and their weather. " +
			"It stays on this machine, as do the keys. The operator gets only the request, applicant.json.",
		arguments: "INVITATION SCENARIO",
		flags:     append(own, networkFlags()...),
		examples: []example{
			{
				does: "Join from another machine",
				line: "gridmoot join invitation.json home.yaml --listen /ip4/0.0.0.0/tcp/4001",
			},
		},
		action: join,
	}
}

func join(c *cli.Context) error {
	invitation, err := testnet.ReadInvitation(c.Args().Get(0))
	if err != nil {
		return err
	}
	if c.IsSet("rpc") {
		invitation.RPC = c.StringSlice("rpc")
	}
	newcomer, err := readNewcomer(c, invitation.Community)
	if err != nil {
		return err
	}
	client, err := chain.Dial(invitation.RPC...)
	if err != nil {
		return err
	}
	defer client.Close()

	contracts := chain.Bind(client, invitation.Deployment)
	folder, limits, err := testnet.Join(c.Context, c.String("out"), invitation, contracts, newcomer)
	if err != nil {
		return err
	}
	return printRequest(c, folder, limits)
}

func readNewcomer(c *cli.Context, community scenario.Community) (testnet.Newcomer, error) {
	settings := readMemberSettings(c)
	overrideSettings(c, &settings)

	file, err := scenario.Open(c.Args().Get(1))
	if err != nil {
		return testnet.Newcomer{}, err
	}
	file, err = file.Joining(community)
	if err != nil {
		return testnet.Newcomer{}, err
	}
	variant, err := newcomersVariant(file, community, settings)
	if err != nil {
		return testnet.Newcomer{}, err
	}
	s, err := buildScenario(c, file, variant)
	if err != nil {
		return testnet.Newcomer{}, err
	}

	if !c.IsSet("member") && len(s.Members) > 1 {
		return testnet.Newcomer{}, input.Errorf(c.Args().Get(1), 0,
			"it has %d members; name yours with --member, such as %q", len(s.Members), s.Members[0].Name)
	}
	member, err := s.Member(cmp.Or(c.String("member"), s.Members[0].Name))
	return testnet.Newcomer{Scenario: s, Member: member, Settings: settings}, err
}

// newcomersVariant asks of the data what the agent will: a real building's need cover only the first day.
func newcomersVariant(
	file *scenario.File, community scenario.Community, settings testnet.MemberSettings,
) (scenario.Variant, error) {
	variant := scenario.Variant{FillMissing: true}
	if settings.MQTT == "" {
		return variant, nil
	}

	calendar, calendarErr := file.Calendar(0)
	start, startErr := time.Parse(time.DateOnly, community.Start)
	if err := errors.Join(calendarErr, startErr); err != nil {
		return variant, err
	}
	variant.Window.First = site.DaysUntil(calendar, start)
	variant.Window.End = variant.Window.First + 1
	return variant, nil
}

func printRequest(c *cli.Context, folder *testnet.Folder, limits *operator.Limits) error {
	request, err := testnet.ReadApplicant(folder.RequestPath())
	if err != nil {
		return err
	}
	out := c.App.Writer
	printf(out, "Made %s, with the keys of %s.\n", folder.Dir, describeApplicant(request))
	if limits != nil {
		printf(out, "\nThe request signs these limits, which the operator can change only with notice:\n")
		columns := [][]string{limitNames, limitCells("", limits.OnChain())[1:]}
		if err := printColumns(out, columns); err != nil {
			return err
		}
	}
	printf(out, "\nIf you agree, send %s to the operator. It holds no secret and no device.\n", folder.RequestPath())
	printf(out, "In %s, gridmoot agent waits until it is admitted, and gridmoot doctor checks all.\n", folder.Dir)
	return printJSON(c, joinResult{
		Dir:         folder.Dir,
		RequestFile: folder.RequestPath(),
		Member:      applicantResultOf(request),
		Limits:      limits,
	})
}

// describeApplicant gives the figures that the operator vouches for by admitting it.
func describeApplicant(a chain.Applicant) string {
	text := fmt.Sprintf("%q: account %s, connection %g kW", a.Name, a.Account, units.KW(int64(a.ConnectionW)))
	if a.DailyLoss > 0 {
		text += ", at most " + results.Money(int64(a.DailyLoss)) + " a day"
	}
	return text
}
