package testnet

import (
	"log/slog"
	"time"

	"github.com/gridmoot/gridmoot/agent"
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
	if f.Member == nil {
		return input.Errorf(f.Dir, 0, "this is the operator's folder; an agent runs from a member's")
	}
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

	name, model, err := f.readModel()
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
	h.members = append(h.members, hostedMember{name: name, agent: memberAgent})
	return nil
}

// agentConfig is the part of an agent's configuration that a member's settings and keys give.
func (f *Folder) agentConfig() (agent.Config, error) {
	if err := f.Member.check(f.Path(SettingsFile)); err != nil {
		return agent.Config{}, err
	}
	key, err := f.Key()
	if err != nil {
		return agent.Config{}, err
	}
	meterKey, err := f.unlock(meterKeyFile)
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

	broker := mqtt.Broker{
		URL:    settings.MQTT,
		Prefix: settings.MQTTPrefix,
		Stale:  time.Duration(settings.StaleSeconds) * time.Second,
	}
	bridge, err := mqtt.NewBridge(model, broker, log)
	if err != nil {
		return nil, err
	}
	h.closers = append(h.closers, bridge.Close)
	return bridge, nil
}

// readModel gives the member's name, and what it believes about its building.
func (f *Folder) readModel() (name string, model site.Model, err error) {
	scenarios := newScenarioCache(f)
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
	model = site.Model{Description: sim.Describe(first, onlyMember), Latest: latest}
	return first.Members[onlyMember].Name, model, nil
}

// startingScenario is what a site is built from. A simulated building lives by the data of all days. A real one's
// files need to cover only today, or tomorrow if its forecasts start then.
func (f *Folder) startingScenario(scenarios *scenarioCache) (*scenario.Scenario, error) {
	if f.Member.MQTT == "" {
		return scenario.Load(f.Path(scenarioFile))
	}

	calendar, err := f.Calendar()
	if err != nil {
		return nil, err
	}
	slotsSinceStart := int(time.Since(calendar.Time(0)) / calendar.Step())
	nearestSlot := min(max(0, slotsSinceStart), calendar.Slots()-1)
	today := calendar.Day(nearestSlot)

	s, err := scenarios.forDay(today)
	if err != nil {
		return scenarios.forDay(today + 1)
	}
	return s, nil
}
