package testnet

import (
	"log/slog"
	"path/filepath"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/testnet/mqtt"
	"github.com/gridmoot/gridmoot/sim"
)

// onlyMember is the index of a folder's own member in its scenario.
const onlyMember = 0

// addMember makes the agent of a member's folder.
func (h *Hosted) addMember(f *Folder) error {
	config, err := f.agentConfig()
	if err != nil {
		return err
	}
	config.Chain = h.follower

	config.Store, err = agent.OpenStore(f.Path(stateFile))
	if err != nil {
		return err
	}
	h.closers = append(h.closers, config.Store.Close)

	name, model, err := f.readModel(h.follower.View, h.log)
	if err != nil {
		return err
	}
	config.Log = h.log.With("member", name)
	config.Site, err = h.openSite(*f.Member, model, config.Log)
	if err != nil {
		return err
	}

	memberAgent, err := agent.New(config)
	if err != nil {
		return err
	}
	h.closers = append(h.closers, memberAgent.Close)
	bridge, _ := config.Site.(*mqtt.Bridge)
	h.members = append(h.members, hostedMember{name: name, folder: f, agent: memberAgent, bridge: bridge})
	return nil
}

// agentConfig is the part of an agent's configuration that a member's settings and keys give.
func (f *Folder) agentConfig() (agent.Config, error) {
	if err := f.CheckSettings(); err != nil {
		return agent.Config{}, err
	}
	key, err := f.Key()
	if err != nil {
		return agent.Config{}, err
	}
	meterKey, err := f.MeterKey()
	if err != nil {
		return agent.Config{}, err
	}

	return agent.Config{
		Key:      key,
		MeterKey: meterKey,
		Tracking: agent.Tracking(f.Member.Tracking),
		Network:  f.Member.network(),
	}, nil
}

// openSite gives a member its building, simulated or real.
func (h *Hosted) openSite(settings MemberSettings, model site.Model, log *slog.Logger) (agent.Site, error) {
	if settings.MQTT == "" {
		return site.NewSimulated(model, physics.NewWorld(model.Setting, settings.ForecastError))
	}

	bridge, err := mqtt.NewBridge(model, settings.Broker(), log)
	if err != nil {
		return nil, err
	}
	h.closers = append(h.closers, bridge.Close)
	return bridge, nil
}

// readModel gives the member's name, and what it believes about its building.
func (f *Folder) readModel(view func() *chain.View, log *slog.Logger) (name string, model site.Model, err error) {
	scenarios, err := newScenarioCache(f, view, log.With("folder", filepath.Base(f.Dir)))
	if err != nil {
		return "", site.Model{}, err
	}
	first, err := f.startingScenario(scenarios)
	if err != nil {
		return "", site.Model{}, err
	}
	if len(first.Members) != 1 {
		return "", site.Model{}, input.Errorf(f.Path(scenarioFile), 0,
			"a member's scenario must hold exactly one member")
	}

	latest := func(day int) (site.Description, error) {
		s, err := scenarios.forDay(day)
		if err != nil {
			return site.Description{}, err
		}
		return sim.Describe(s, onlyMember), nil
	}
	model = site.Model{Description: sim.Describe(first, onlyMember), Latest: latest, IsFetched: first.IsFetched}
	return first.Members[onlyMember].Name, model, nil
}

// startingScenario is what a site is built from. A simulated building lives by the files of all written days. A real
// one's need to cover only the present day, or the next if its forecasts start then.
func (f *Folder) startingScenario(scenarios *scenarioCache) (*scenario.Scenario, error) {
	if f.Member.MQTT == "" {
		variant := scenario.Variant{FillMissing: true, OnlyBuildings: true, FetchWait: leastFetchWait}
		s, err := f.readScenario(variant)
		// A server may no longer have the first days. Each day is then lived on its own download.
		if err == nil || !f.isFetched() {
			return s, err
		}
	}

	view := scenarios.view()
	today := max(0, f.NextDay(scenarios.written, view)-1)
	if len(view.Days) == 0 {
		today = min(max(0, dayNow(scenarios.written)), scenarios.written.Days()-1)
	}
	var failures []error
	for _, day := range []int{today, today + 1, 0} {
		s, err := scenarios.forDay(day)
		if err == nil {
			return s, nil
		}
		failures = append(failures, err)
	}
	return nil, failures[0]
}

func (f *Folder) isFetched() bool {
	file, err := scenario.Open(f.Path(scenarioFile))
	return err == nil && file.HasURL()
}
