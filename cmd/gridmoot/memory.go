package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/footprint"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/memory"
)

func memoryFlag() cli.Flag {
	check := func(_ *cli.Context, size string) error {
		_, ok := memory.Parse(size)
		if !ok {
			return badInput("--memory must be a size such as 16GB, or %s, not %q", memory.Unlimited, input.Clip(size))
		}
		return nil
	}
	return &cli.StringFlag{
		Name:        "memory",
		Usage:       "`SIZE` Refuse what cannot fit in so much, such as 16GB; " + memory.Unlimited + " refuses nothing",
		DefaultText: "what the machine allows",
		EnvVars:     []string{"GRIDMOOT_MEMORY"},
		Action:      check,
	}
}

func memoryLimit(c *cli.Context) memory.Limit {
	limit := memory.Available()
	bytes, isGiven := memory.Parse(c.String("memory"))
	if isGiven {
		limit.Bytes = bytes
		limit.Source = "--memory"
	}
	return limit
}

// checkFits refuses a job that cannot fit in memory, and warns of one that may not.
func checkFits(c *cli.Context, file *scenario.File, survey *scenario.Survey, job footprint.Job) error {
	estimate := footprint.Of(survey, job)
	limit := memoryLimit(c)
	if estimate.Bytes() <= limit.Bytes {
		return nil
	}

	s := survey.Outline
	need := fmt.Sprintf("the memory needed for %s over %s is about %s, and %s allows %s",
		plural(len(s.Members), "member"), plural(s.Calendar.Days(), "day"),
		memory.Spell(estimate.Bytes()), limit.Source, memory.Spell(limit.Bytes))
	if !estimate.CannotFit(limit) {
		printWarnings(c.App.ErrWriter, []string{file.Path() + ": " + need + ", so it may not fit"})
		return nil
	}
	return input.Errorf(file.Path(), 0, "%s; %s, or try it all the same with --memory %s",
		need, whatToReduce(estimate, limit, len(s.Members)), memory.Unlimited)
}

func whatToReduce(estimate footprint.Estimate, limit memory.Limit, members int) string {
	room := limit.Bytes - estimate.Fixed
	fitting := int(float64(members) * room / (estimate.OneDay + estimate.AllDays))
	if fitting < 1 {
		return "give it more memory"
	}

	advice := fmt.Sprintf("reduce the members to about %d, take a longer step", fitting)
	fewerDaysHelp := estimate.OneDay < room
	if fewerDaysHelp {
		advice += " or fewer days"
	}
	return advice
}
