package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/chain/status"
)

func statusCommand() *cli.Command {
	return &cli.Command{
		Name: "status", Usage: "show the days, their phases, who is late, and the balances",
		Flags: connectionFlags(&cli.BoolFlag{Name: "json", Usage: "print JSON"}),
		Action: func(c *cli.Context) error {
			follower, err := follow(c)
			if err != nil {
				return err
			}
			defer follower.Close()
			s, err := status.Read(c.Context, follower.Community, follower.View(), math.MaxInt)
			if err != nil {
				return err
			}
			if c.Bool("json") {
				encoder := json.NewEncoder(c.App.Writer)
				encoder.SetIndent("", "  ")
				return encoder.Encode(s)
			}
			return printStatus(c.App.Writer, s)
		},
	}
}

// plain keeps a name from the chain from steering the terminal.
func plain(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}

func printStatus(out io.Writer, s *status.Status) error {
	say(out, "Block %d, %s.\n", s.Block, plural(s.SettledDays, "settled day"))
	for _, d := range s.Days {
		say(out, "\n%s: %s. Round %d, slot %d of %d, %d outside the band.\n", d.Day, d.Phase, d.Round, d.Slot, d.Slots, d.OutOfBand)
		if d.Members > 0 {
			say(out, "  Led by %s, last heard %d of %d. Late: %s.\n", plain(d.Lead), d.Heard, d.Members, plain(cmp.Or(strings.Join(d.Late, ", "), "nobody")))
		}
		for _, r := range d.Requests {
			say(out, "  Request %s: short by up to %.2f kW as planned, and %.2f kW as measured.\n", plain(r.Name), r.PlanShortKW, r.MeasuredShortKW)
		}
		if d.Mismatch || d.Challenges > 0 {
			say(out, "  %s. The baselines differ from the agreed total: %t.\n", plural(d.Challenges, "challenge"), d.Mismatch)
		}
	}
	say(out, "\n")
	rows := [][]string{{"", "balance", "debt", "state"}, {"(operator)", fmt.Sprintf("%.2f", s.OperatorBalance), "", ""}}
	for _, m := range s.Members {
		rows = append(rows, []string{plain(m.Name), fmt.Sprintf("%.2f", m.Balance), fmt.Sprintf("%.2f", m.Debt), m.State()})
	}
	return table(out, rows)
}
