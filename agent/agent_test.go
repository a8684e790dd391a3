package agent_test

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"log/slog"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/crypto"
	"github.com/libp2p/go-libp2p"
	"github.com/libp2p/go-libp2p/core/peer"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim"
)

const (
	date    = chain.Date(20250115)
	members = 4
	// first is the place of the day's first collector.
	first = int(date) % members
)

var (
	options = sim.Options{Protocol: consensus.Rounds, Tracking: agent.TrackLocal}
	patient = operator.Clock{Patience: time.Hour}
)

func small() *scenario.Scenario {
	text := strings.Replace(scenario.BuiltIn, "step: 15m", "step: 1h", 1)
	return testkit.Must(testkit.Must(scenario.Parse("small", []byte(text))).Build(scenario.Variant{Houses: members - 1}))
}

func newFleet(t *testing.T, o sim.Options) *sim.Fleet {
	f := testkit.Must(sim.NewFleet(t.Context(), small(), o))
	t.Cleanup(func() { testkit.OK(f.Close()) })
	return f
}

// unharmed checks that a day settled on a good plan, with nobody fined or cold.
func unharmed(t *testing.T, f *sim.Fleet, day results.Day) {
	t.Helper()
	public := f.Follower.View().Days[date]
	if cost := day.History[len(day.History)-1].Cost; public.Mismatch || day.Slack > 0.005*cost {
		t.Errorf("the plan costs %v, with a slack of %v; mismatch %v", cost, day.Slack, public.Mismatch)
	}
	for i, e := range public.Entries {
		if e.Penalty != 0 || day.Lived.Actual[i].DiscomfortKH > 0 {
			t.Errorf("member %d: fine %d, discomfort %v", i, e.Penalty, day.Lived.Actual[i].DiscomfortKH)
		}
	}
}

func TestProfilesCrossStreams(t *testing.T) {
	f := newFleet(t, options)
	day := testkit.Must(f.RunDay(f.Start(t.Context()), options, 0, patient))
	unharmed(t, f, day)
	if got, least := f.Agents[first].Host().Received.Load(), int64(len(day.History)*(members-1)*24); got < least {
		t.Errorf("the collector received %d bytes, and the profiles alone take %d", got, least)
	}
}

func TestCutStreamsLeaveAMemberOut(t *testing.T) {
	f := newFleet(t, options)
	testkit.OK(f.Agents[0].Host().Close())
	testkit.Must(f.RunDay(f.Start(t.Context()), options, 0, operator.Clock{Patience: 4 * time.Second}))
	public := f.Follower.View().Days[date]
	if sum := testkit.Must(consensus.DecodeReport(public.Rounds[0].Sum, 24)); sum.Count == members || !public.Mismatch || public.Entries[0].Penalty > 0 {
		t.Errorf("%d members were in the total; the member that submitted for itself has %+v", sum.Count, public.Entries[0])
	}
}

func TestPlanningStopsWhileTheChainIsPaused(t *testing.T) {
	f, paused := newFleet(t, options), make(chan func())
	f.Agents[first].Tamper(func(round int, _, _ *[]byte) {
		if round == 3 {
			paused <- f.Chain.Pause()
		}
	})
	var running sync.WaitGroup
	running.Go(func() { unharmed(t, f, testkit.Must(f.RunDay(f.Start(t.Context()), options, 0, patient))) })
	resume := <-paused
	time.Sleep(time.Second)
	for i, a := range f.Agents {
		if answered := a.Counts().Rounds; answered != 4 {
			t.Errorf("member %d has answered %d rounds, and the fourth is not on the chain", i, answered)
		}
	}
	resume()
	running.Wait()
}

func TestCheatingCollectorIsReplaced(t *testing.T) {
	from := func(change func(sum, signal *[]byte)) func(*agent.Agent) {
		return func(a *agent.Agent) {
			a.Tamper(func(round int, sum, signal *[]byte) {
				if round == 2 {
					change(sum, signal)
				}
			})
		}
	}
	for name, cheat := range map[string]func(*agent.Agent){
		"wrong price":     from(func(_, signal *[]byte) { (*signal)[len(*signal)-3]++ }),
		"malformed total": from(func(sum, _ *[]byte) { *sum = (*sum)[:9] }),
		// The price does not depend on exports, so only the paths can show this.
		"forged total": from(func(sum, _ *[]byte) {
			r := testkit.Must(consensus.DecodeReport(*sum, 24))
			r.Exports++
			*sum = r.Encode()
		}),
		"omitted member": func(a *agent.Agent) { a.Omit(1) },
	} {
		t.Run(name, func(t *testing.T) {
			f := newFleet(t, options)
			cheat(f.Agents[first])
			unharmed(t, f, testkit.Must(f.RunDay(f.Start(t.Context()), options, 0, patient)))
			if public := f.Follower.View().Days[date]; public.Challenges != 1 || public.Lead == uint32(first+1) {
				t.Errorf("%d challenges, and member %d leads", public.Challenges, public.Lead)
			}
		})
	}
}

func TestBadMessagesAreRefused(t *testing.T) {
	f := newFleet(t, options)
	ctx, victim := f.Start(t.Context()), f.Agents[0]
	testkit.Must(f.RunDay(ctx, options, 0, patient))
	words := strings.Fields(victim.Host().Endpoint())
	stranger, target := testkit.Must(libp2p.New(libp2p.NoListenAddrs)), *testkit.Must(peer.AddrInfoFromString(words[1] + "/p2p/" + words[0]))
	defer func() { _ = stranger.Close() }()
	for i, send := range []func(io.Writer) error{
		func(w io.Writer) error { return binary.Write(w, binary.BigEndian, uint32(mesh.MaxRequestBytes+1)) },
		func(w io.Writer) error { return mesh.Write(w, "not a request") },
		func(w io.Writer) error { return mesh.Write(w, mesh.Request{From: 2, Root: 2}) },
	} {
		testkit.OK(stranger.Connect(ctx, target))
		stream := testkit.Must(stranger.NewStream(ctx, target.ID, mesh.Protocol))
		testkit.OK(send(stream))
		if answer, _ := io.ReadAll(stream); len(answer) > 0 || victim.Counts().Refused != int64(i+1) {
			t.Errorf("message %d got %x, with %d refusals", i, answer, victim.Counts().Refused)
		}
	}
}

func TestImplausibleProfileIsLeftOut(t *testing.T) {
	f := newFleet(t, options)
	liar := f.Agents[0]
	own := testkit.Must(mesh.Listen(testkit.Must(crypto.GenerateKey()), mesh.Network{}))
	defer func() { _ = own.Close() }()
	liar.Host().Serve(mesh.Server{
		Endpoint: func(member uint32) string { return f.Follower.View().Member(member).Endpoint }, Refused: func(string, error) {},
		Answer: func(r mesh.Request) (mesh.Answer, error) {
			huge := consensus.Report{Count: 1, Watts: make([]int64, 24)}
			huge.Watts[5] = 1e9
			return mesh.Answer{Node: mesh.Leaf(r.Topic, 1, huge)}, nil
		},
	})
	liar.SetHost(own) // its honest self is out of reach, and submits for itself
	day := testkit.Must(f.RunDay(f.Start(t.Context()), options, 0, operator.Clock{Patience: 4 * time.Second}))
	if f.Agents[first].Counts().Refused == 0 || day.History[0].Cost > 1000 {
		t.Errorf("the first round cost %v", day.History[0].Cost)
	}
	for _, e := range f.Follower.View().Days[date].Entries {
		if e.Penalty != 0 {
			t.Errorf("member %d is fined %d", e.Member, e.Penalty)
		}
	}
}

// blind is a building whose sensors fail in one slot.
type blind struct {
	agent.Site
	applied sync.Map
}

func (b *blind) Observe(slot int) (agent.Observation, error) {
	now, err := b.Site.Observe(slot)
	if slot == 7 {
		now.States[0][0] = math.NaN()
	}
	return now, err
}

func (b *blind) Apply(slot int, setpointsKW []float64) error {
	b.applied.Store(slot, setpointsKW != nil)
	return b.Site.Apply(slot, setpointsKW)
}

func TestFailedSolveFallsBackToTheRules(t *testing.T) {
	f := newFleet(t, options)
	building := &blind{Site: f.Agents[0].Site}
	f.Agents[0].Site = building
	testkit.Must(f.RunDay(f.Start(t.Context()), options, 0, patient))
	for slot := range 24 {
		if steered, applied := building.applied.Load(slot); !applied || steered == (slot == 7) {
			t.Errorf("slot %d: applied %v, with set-points %v", slot, applied, steered)
		}
	}
}

// signatures counts the log's lines that tell of one.
type signatures struct {
	sync.Mutex
	lines []string
}

func (s *signatures) Write(line []byte) (int, error) {
	s.Lock()
	defer s.Unlock()
	if _, what, found := strings.Cut(string(line), "signed the "); found {
		s.lines = append(s.lines, what[:8])
	}
	return len(line), nil
}

func TestRestartSignsOnceAndKeepsReadings(t *testing.T) {
	o := options
	o.ForecastError = 1
	reference := newFleet(t, o)
	testkit.Must(reference.RunDay(reference.Start(t.Context()), o, 0, patient))

	f, s, log, path := newFleet(t, o), small(), &signatures{}, filepath.Join(t.TempDir(), "state.db")
	config := f.Agents[first].Config
	f.Agents = f.Agents[:first]
	ctx := f.Start(t.Context())
	testkit.OK(operator.Schedule(ctx, f.Follower.Community, f.Operator, testkit.Must(sim.DayTerms(s, 0, sim.Guidance(s, 0, o.Protocol, 0))), patient))
	for _, until := range []func(*chain.Day) bool{
		func(d *chain.Day) bool { return len(d.Rounds) > 5 }, func(d *chain.Day) bool { return d.Phase >= chain.Live },
		func(d *chain.Day) bool { return d.Reported > 10 }, func(d *chain.Day) bool { return d.Reported == 24 }, func(d *chain.Day) bool { return d.Phase == chain.Settled },
	} {
		config.Site, config.Store = testkit.Must(site.NewSimulated(site.Fixed(sim.Describe(s, first)), physics.NewWorld(sim.Describe(s, first).Setting, 1))), testkit.Must(agent.OpenStore(path))
		config.Log = slog.New(slog.NewTextHandler(log, nil))
		life, kill := context.WithCancel(ctx)
		var running sync.WaitGroup
		a := testkit.Must(agent.New(config))
		testkit.OK(a.Announce(ctx))
		running.Go(func() { testkit.OK(errors.Join(a.Run(life), a.Close())) })
		testkit.Must(f.Follower.Await(ctx, func(v *chain.View) bool { return v.Days[date] != nil && until(v.Days[date]) }))
		kill()
		running.Wait()
		testkit.OK(config.Store.Close())
	}
	got, want := f.Follower.View().Days[date].Entries[first], reference.Follower.View().Days[date].Entries[first]
	if !reflect.DeepEqual(got.Record, want.Record) || !reflect.DeepEqual(log.lines, []string{"baseline", "statemen"}) {
		t.Errorf("it signed %v, and its record is\n%v, not\n%v", log.lines, got.Record, want.Record)
	}
}
