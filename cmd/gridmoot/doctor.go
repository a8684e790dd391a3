package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/testnet/doctor"
)

// usualReadingsWait is a little more than the minute within which a building should publish each reading.
const usualReadingsWait = 65 * time.Second

// diagnosis is the output of doctor --json.
type diagnosis struct {
	Version  int              `json:"version"`
	Findings []doctor.Finding `json:"findings"`
}

const diagnosisVersion = 1

func doctorCommand() *command {
	own := []cli.Flag{
		mqttFlag(),
		&cli.DurationFlag{
			Name:  "wait",
			Value: usualReadingsWait,
			Usage: "`DURATION` The longest wait for a real building's readings",
		},
		jsonFlag(),
		passwordFlag(),
	}
	return &command{
		name:    "doctor",
		summary: "Check a folder, and say what to do about each finding",
		description: "Checks the nodes, the contracts, gas and deposit, the clock, " +
			"whether peers can reach the agent, the data, and the broker with its readings. " +
			"Run it while the agent runs. It fails if it finds a problem.",
		arguments: "[FOLDER]",
		flags:     withConnectionFlags(own...),
		examples:  []example{{does: "In a member's folder, or the operator's", line: "gridmoot doctor"}},
		action:    runDoctor,
	}
}

func runDoctor(c *cli.Context) error {
	folder, err := openFolder(c, cmp.Or(c.Args().First(), c.String("dir")))
	if err != nil {
		return err
	}
	if c.IsSet("rpc") {
		folder.RPC = c.StringSlice("rpc")
	}
	if folder.Member != nil && c.IsSet("mqtt") {
		folder.Member.MQTT = c.String("mqtt")
	}

	found := diagnosis{Version: diagnosisVersion}
	problems := 0
	doctor.Examine(c.Context, doctor.Options{
		Folder:         folder,
		DeploymentPath: cmp.Or(c.String("deployment"), filepath.Join(folder.Dir, operator.DeploymentFile)),
		ReadingsWait:   c.Duration("wait"),
		Report: func(finding doctor.Finding) {
			// After Ctrl-C, every check fails.
			if c.Err() != nil {
				return
			}
			found.Findings = append(found.Findings, finding)
			if finding.Level == doctor.Problem {
				problems++
			}
			printFinding(c, finding)
		},
	})
	if c.Err() != nil {
		return c.Err()
	}

	if err := printOwnJSON(c, found); err != nil {
		return err
	}
	if problems > 0 {
		return fmt.Errorf("found %s", plural(problems, "problem"))
	}
	return nil
}

func printFinding(c *cli.Context, finding doctor.Finding) {
	const line = "%-8s %-10s %s\n"
	// A finding can quote a node, a broker or the chain.
	printf(c.App.Writer, line, finding.Level, finding.Check, withoutControls(finding.Text))
	if finding.Advice != "" {
		printf(c.App.Writer, line, "", "", finding.Advice)
	}
}
