package sim

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
)

// Community is a scenario that is ready to plan.
type Community struct {
	scenario *scenario.Scenario
}

// Load reads a scenario file. The empty path is the built-in community.
func Load(path string) (*Community, error) {
	file, err := scenario.Open(path)
	if err != nil {
		return nil, err
	}
	return newCommunity(file)
}

// Parse reads a scenario's text. It may have no members.
func Parse(text string) (*Community, error) {
	file, err := scenario.Parse("scenario", []byte(text))
	if err != nil {
		return nil, err
	}
	return newCommunity(file)
}

func newCommunity(file *scenario.File) (*Community, error) {
	// The file need not have members, because Add can bring them.
	s, err := file.Build(scenario.Variant{AllowNoMembers: true})
	if err != nil {
		return nil, err
	}
	return &Community{scenario: s}, nil
}

// Warnings are the doubts that reading the scenario raised.
func (c *Community) Warnings() []string {
	return c.scenario.Warnings
}

// Add makes a building a member. Its power must stay within connectionKW either way.
func (c *Community) Add(b planner.Building, connectionKW float64) error {
	nameTaken := slices.ContainsFunc(c.scenario.Members, func(m scenario.Member) bool { return m.Name == b.Name })
	validName := b.Name != "" && !nameTaken
	validConnection := connectionKW > 0 && connectionKW <= scenario.MaxKW
	if !validName || !validConnection || len(b.Devices) == 0 {
		return fmt.Errorf("the member %q needs a name of its own, a device, and a connection of up to 2 GW", b.Name)
	}
	s := c.scenario
	member := scenario.Member{Building: b, ConnectionKW: connectionKW, Days: scenario.DayRange{End: s.Calendar.Days()}}
	if s.Sharing != nil {
		member.Supplier = s.Tariff.AsSupplier()
	}
	return s.Add(member)
}

// Result is the headline figures of the cooperative plan. summary.json has more.
type Result struct {
	Cost, LowerBound, PeakKW float64
	// NoBound, unless it is empty, says why LowerBound is no bound.
	NoBound string
	// Rounds is the most that one day took.
	Rounds int
	// PowerKW is the community's planned power in each slot.
	PowerKW []float64
	// Bills is what each member was charged on the chain. Plan leaves it empty.
	Bills map[string]float64
}

// Plan agrees on each day's plan in memory. Unless out is empty, it writes the
// summary and the CSV files into that folder.
func (c *Community) Plan(ctx context.Context, out string) (*Result, error) {
	return c.simulate(ctx, Plan, out)
}

// Run is Plan on a real chain with a libp2p agent for each member, which also
// lives each day with local tracking, and settles it.
func (c *Community) Run(ctx context.Context, out string) (*Result, error) {
	return c.simulate(ctx, Run, out)
}

func (c *Community) simulate(ctx context.Context, simulation Simulation, out string) (*Result, error) {
	if len(c.scenario.Members) == 0 {
		return nil, errors.New("the community has no members")
	}
	options := Options{
		Out:           out,
		Protocol:      consensus.Rounds,
		Tracking:      agent.TrackLocal,
		Strategies:    results.Attainable,
		ForecastError: 1,
	}
	recorder, err := simulation(ctx, c.scenario, options)
	if err != nil {
		return nil, err
	}
	return newResult(recorder), nil
}

func newResult(recorder *results.Recorder) *Result {
	summary := recorder.Summary
	bills := map[string]float64{}
	for _, bill := range summary.Bills {
		bills[bill.Member] = bill.Total
	}
	return &Result{
		Cost:       summary.Cost,
		LowerBound: summary.LowerBound,
		PeakKW:     summary.PeakKW,
		NoBound:    summary.NoBound,
		Rounds:     summary.Rounds,
		PowerKW:    recorder.Plan.PowerKW,
		Bills:      bills,
	}
}
