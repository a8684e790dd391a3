package sim

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim/control"
)

// Community is a scenario that is ready to plan.
type Community struct {
	scenario *scenario.Scenario
	recipe   *recipe
}

// recipe is what a community is made from, so that it can be made again with other settings.
type recipe struct {
	file *scenario.File
	// name is what the report calls it.
	name     string
	variant  scenario.Variant
	settings Settings
	added    []addedMember
}

type addedMember struct {
	building     planner.Building
	connectionKW float64
}

// Load reads a scenario file. The empty path is the built-in community.
func Load(path string) (*Community, error) {
	file, err := scenario.Open(path)
	if err != nil {
		return nil, err
	}
	return newCommunity(file, scenario.NameOf(path))
}

// Parse reads a scenario's text, which is YAML or JSON. It may have no members.
func Parse(text string) (*Community, error) {
	file, err := scenario.Parse("scenario", []byte(text))
	if err != nil {
		return nil, err
	}
	return newCommunity(file, "a program's scenario")
}

func newCommunity(file *scenario.File, name string) (*Community, error) {
	// The file need not have members, because Add can bring them.
	variant := scenario.Variant{AllowNoMembers: true}
	s, err := file.Build(variant)
	if err != nil {
		return nil, err
	}
	made := &recipe{file: file, name: name, variant: variant, settings: defaultSettings(s)}
	return &Community{scenario: s, recipe: made}, nil
}

// With makes a copy of the community, with settings that change has changed.
func (c *Community) With(change func(*Settings)) (*Community, error) {
	made := *c.recipe
	made.added = nil
	made.settings = c.recipe.settings.clone()
	change(&made.settings)

	var err error
	made.variant, err = made.settings.vary(made.variant, c.recipe.settings)
	if err != nil {
		return nil, err
	}
	s, err := made.file.Build(made.variant)
	if err != nil {
		return nil, err
	}

	changed := &Community{scenario: s, recipe: &made}
	for _, member := range c.recipe.added {
		if err := changed.Add(member.building, member.connectionKW); err != nil {
			return nil, err
		}
	}
	return changed, nil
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
	if err := s.Add(member); err != nil {
		return err
	}
	c.recipe.added = append(c.recipe.added, addedMember{building: b, connectionKW: connectionKW})
	return nil
}

// Plan agrees on each day's plan in memory, as gridmoot plan does. Unless out is empty, it writes the
// report, the summary and the CSV files into that folder. If ctx ends, it gives the days that were
// finished along with the error. All that holds for Simulate, Control and Run too.
func (c *Community) Plan(ctx context.Context, out string) (*Result, error) {
	return c.simulate(ctx, Plan, Options{Out: out})
}

// Simulate also lives each day under forecast errors, and bills it, in memory.
func (c *Community) Simulate(ctx context.Context, out string) (*Result, error) {
	return c.simulate(ctx, Simulate, Options{Out: out})
}

// Control is Simulate with a controller of your own, as gridmoot step is. Its figures are those of the
// strategy "controller".
func (c *Community) Control(ctx context.Context, controller control.Controller, out string) (*Result, error) {
	if controller == nil {
		return nil, errors.New("the controller is nil")
	}
	return c.simulate(ctx, Control, Options{Out: out, Controller: controller})
}

// Run is Simulate on a real chain, with a libp2p agent for each member.
func (c *Community) Run(ctx context.Context, out string) (*Result, error) {
	return c.simulate(ctx, Run, Options{Out: out})
}

func (c *Community) simulate(ctx context.Context, simulation Simulation, options Options) (*Result, error) {
	if len(c.scenario.Members) == 0 {
		return nil, errors.New("the community has no members")
	}
	options, err := c.recipe.settings.addTo(options)
	if err != nil {
		return nil, err
	}

	recorder, err := simulation(ctx, c.scenario, options)
	if recorder == nil || recorder.Summary.Days == 0 {
		return nil, err
	}
	if options.Out != "" {
		err = errors.Join(err, report.SaveRun(recorder, c.recipe.name, options.Out))
	}
	return newResult(recorder), err
}
