package testnet

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/testnet/mqtt"
	"github.com/gridmoot/gridmoot/sim"
)

// Hosted is the members of one process.
type Hosted struct {
	Follower *chain.Follower
	Agents   []*agent.Agent
	Names    []string

	log      *slog.Logger
	cleanUps []func() error
}

// Host opens members' folders. It waits for the chain, which may start later.
func Host(ctx context.Context, contracts *chain.Community, folders []*Folder, log *slog.Logger) (*Hosted, error) {
	h := &Hosted{Follower: contracts.Follow(), log: log}
	err := h.retry(ctx, "reach the chain", func() error {
		_, err := contracts.ID(ctx)
		return err
	})
	if err == nil {
		err = contracts.Check(ctx)
	}
	if err == nil {
		err = h.retry(ctx, "read the chain", func() error { return h.Follower.Sync(ctx) })
	}
	for i := 0; i < len(folders) && err == nil; i++ {
		err = h.add(folders[i])
	}
	if err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

func (h *Hosted) retry(ctx context.Context, what string, try func() error) error {
	for pause := 250 * time.Millisecond; ; pause = min(2*pause, 10*time.Second) {
		err := try()
		if err == nil || ctx.Err() != nil {
			return ctx.Err()
		}
		h.log.Warn("cannot "+what+"; trying again", "cause", err)
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

func (h *Hosted) add(f *Folder) (err error) {
	m := f.Member
	if m == nil {
		return input.Errorf(f.Dir, 0, "this is the operator's folder; an agent runs from a member's")
	}
	c := agent.Config{Chain: h.Follower, Tracking: agent.Tracking(m.Tracking)}
	if !slices.Contains([]agent.Tracking{agent.TrackNone, agent.TrackLocal, agent.TrackCommunity}, c.Tracking) || m.ForecastError < 0 || m.ForecastError > 10 || m.StaleSeconds < 1 {
		return input.Errorf(f.Path(settingsFile), 0, "tracking must be none, local or community, forecast_error from 0 to 10, and stale_seconds at least 1")
	}
	if c.Key, err = f.Key(); err != nil {
		return err
	}
	if c.MeterKey, err = f.unlock(meterKey); err != nil {
		return err
	}
	if c.Store, err = agent.OpenStore(f.Path("state.db")); err != nil {
		return err
	}
	h.cleanUps = append(h.cleanUps, c.Store.Close)
	name, err := h.openSite(f, &c)
	if err != nil {
		return err
	}
	c.Network = agent.Network{Listen: m.Listen, Announce: m.Announce, Relays: m.Relays, ServeRelay: m.ServeRelay}
	a, err := agent.New(c)
	if err != nil {
		return err
	}
	h.cleanUps = append(h.cleanUps, a.Close)
	h.Agents, h.Names = append(h.Agents, a), append(h.Names, name)
	return err
}

// latest reads the folder's files again for each new day.
func (f *Folder) latest() func(day int) (*scenario.Scenario, error) {
	var lock sync.Mutex
	read := map[int]*scenario.Scenario{}
	return func(day int) (s *scenario.Scenario, err error) {
		lock.Lock()
		defer lock.Unlock()
		if s = read[day]; s == nil {
			s, err = f.window(day)
			read[day] = s
			delete(read, day-3)
		}
		return s, err
	}
}

func (h *Hosted) openSite(f *Folder, c *agent.Config) (name string, err error) {
	m, latest := f.Member, f.latest()
	var s *scenario.Scenario
	if m.MQTT == "" {
		s, err = scenario.Load(f.Path(scenarioFile))
	} else if calendar, calendarErr := f.Calendar(); calendarErr != nil {
		err = calendarErr
	} else {
		// A forecast file may start tomorrow.
		today := calendar.Day(min(max(0, int(time.Since(calendar.Time(0))/calendar.Step())), calendar.Slots()-1))
		if s, err = latest(today); err != nil {
			s, err = latest(today + 1)
		}
	}
	if err != nil {
		return "", err
	}
	if len(s.Members) != 1 {
		return "", input.Errorf(f.Path(scenarioFile), 0, "a member's scenario must hold exactly one member")
	}
	name = s.Members[0].Name
	model := site.Model{Description: sim.Describe(s, 0), Latest: func(day int) (site.Description, error) {
		s, err := latest(day)
		if err != nil {
			return site.Description{}, err
		}
		return sim.Describe(s, 0), nil
	}}
	if c.Log = h.log.With("member", name); m.MQTT == "" {
		c.Site, err = site.NewSimulated(model, physics.NewWorld(model.Setting, m.ForecastError))
		return name, err
	}
	bridge, err := mqtt.NewBridge(model, mqtt.Broker{URL: m.MQTT, Prefix: m.MQTTPrefix, Stale: time.Duration(m.StaleSeconds) * time.Second}, c.Log)
	if err == nil {
		c.Site, h.cleanUps = bridge, append(h.cleanUps, bridge.Close)
	}
	return name, err
}

// Run runs the agents until ctx ends.
func (h *Hosted) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		h.Follower.Run(ctx, h.log)
		return nil
	})
	for _, a := range h.Agents {
		group.Go(func() error { return a.Run(ctx) })
	}
	_ = parallel.InFlight(ctx, len(h.Agents), func(ctx context.Context, i int) error { // it fails only when ctx ends
		err := h.retry(ctx, "announce "+h.Names[i], func() error { return h.Agents[i].Announce(ctx) })
		if err == nil {
			h.log.With("member", h.Names[i]).Info("ready", "endpoint", h.Agents[i].Endpoint())
		}
		return err
	})
	return group.Wait()
}

// Close releases hosts, brokers and databases.
func (h *Hosted) Close() (err error) {
	for _, cleanUp := range slices.Backward(h.cleanUps) {
		err = errors.Join(err, cleanUp())
	}
	return err
}
