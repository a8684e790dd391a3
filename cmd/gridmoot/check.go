package main

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/footprint"
)

func checkCommand() *command {
	return &command{
		name:    "check",
		summary: "Validate a scenario and its data files without running it",
		description: "Of a large scenario it reads a sample, and says so. " +
			"It refuses one whose plan cannot fit in memory.",
		arguments: "SCENARIO",
		flags: []cli.Flag{
			&cli.BoolFlag{Name: "all", Usage: "Read every member for every day, however long that takes"},
			memoryFlag(),
			jsonFlag(),
		},
		examples: []example{
			{does: "Find mistakes, with their file and line", line: "gridmoot check scenario.yaml"},
			{does: "See whether it fits a larger machine", line: "gridmoot check scenario.yaml --memory 256GB"},
		},
		action: checkScenario,
	}
}

type checkResult struct {
	File    string `json:"file"`
	Members int    `json:"members"`
	// Devices is an estimate if some members were not drawn.
	Devices   int                  `json:"devices"`
	Start     string               `json:"start"`
	Days      int                  `json:"days"`
	Slots     int                  `json:"slots"`
	FirstDays int                  `json:"members_read_for_first_days"`
	NotDrawn  int                  `json:"members_not_drawn"`
	Memory    memoryResult         `json:"memory"`
	Seats     jsonList[seatResult] `json:"seats"`
	Warnings  jsonList[string]     `json:"warnings"`
}

type memoryResult struct {
	PlanBytes     int64 `json:"plan_bytes"`
	SimulateBytes int64 `json:"simulate_bytes"`
	RunBytes      int64 `json:"run_bytes"`
	// AvailableBytes is nil if no limit is known.
	AvailableBytes *float64 `json:"available_bytes"`
}

type seatResult struct {
	Member string `json:"member"`
	Bus    int    `json:"bus"`
}

func checkScenario(c *cli.Context) error {
	file, err := openScenario(c, c.Args().First())
	if err != nil {
		return err
	}
	survey, err := surveyScenario(c, file, scenario.Variant{})
	if err != nil {
		return err
	}
	if err := checkFits(c, file, survey, footprint.Plan); err != nil {
		return err
	}
	if c.Bool("all") && !survey.IsComplete() {
		whole, err := withProgress(c, func(ctx context.Context) (*scenario.Scenario, error) {
			return file.BuildWithin(ctx, scenario.Variant{})
		})
		if err != nil {
			return err
		}
		survey = &scenario.Survey{Outline: whole, SeriesBytes: survey.SeriesBytes}
	}

	result := checkResultOf(c, survey)
	printWarnings(c.App.ErrWriter, result.Warnings)
	printChecked(c.App.Writer, result)
	printSeats(c.App.Writer, survey.Outline.Network)
	return printJSON(c, result)
}

func checkResultOf(c *cli.Context, survey *scenario.Survey) checkResult {
	s := survey.Outline
	bytesFor := func(job footprint.Job) int64 { return int64(footprint.Of(survey, job).Bytes()) }
	result := checkResult{
		File:      c.Args().First(),
		Members:   len(s.Members),
		Devices:   s.CountDevices(),
		Start:     s.Calendar.Date(0),
		Days:      s.Calendar.Days(),
		Slots:     s.Calendar.Slots(),
		FirstDays: survey.Glanced,
		NotDrawn:  survey.Undrawn,
		Warnings:  s.Warnings,
		Memory: memoryResult{
			PlanBytes:     bytesFor(footprint.Plan),
			SimulateBytes: bytesFor(footprint.Simulate),
			RunBytes:      bytesFor(footprint.Run),
		},
	}

	available := memoryLimit(c).Bytes
	if !math.IsInf(available, 0) {
		result.Memory.AvailableBytes = &available
	}
	if s.Network != nil {
		for _, seat := range s.Network.Seats {
			bus := s.Network.Network.Buses[seat.Bus]
			result.Seats = append(result.Seats, seatResult{Member: seat.Member, Bus: bus.Index})
		}
	}
	return result
}

func printChecked(out io.Writer, r checkResult) {
	devices := plural(r.Devices, "device")
	if r.NotDrawn > 0 {
		devices = "about " + devices
	}
	printf(out, "%s is valid: %s, %s, %s from %s, %s.\n",
		r.File, plural(r.Members, "member"), devices, plural(r.Days, "day"), r.Start, plural(r.Slots, "slot"))
	if r.FirstDays == 0 && r.NotDrawn == 0 {
		return
	}

	read := plural(r.Members-r.FirstDays-r.NotDrawn, "member") + " for all days"
	if r.FirstDays > 0 {
		read += fmt.Sprintf(", %d for the first %d days", r.FirstDays, scenario.GlanceDays)
	}
	if r.NotDrawn > 0 {
		read += fmt.Sprintf(", and not the other %d that the fleets draw", r.NotDrawn)
	}
	printf(out, "Only a sample was checked: %s. --all checks every one.\n", read)
}
