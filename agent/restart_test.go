package agent

import (
	"bytes"
	"context"
	"log/slog"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// newErringSite is the first lead's house, with errors in its load. Its devices must leave their plan to make up for
// those, so its readings depend on the states that it carries from slot to slot.
func newErringSite() *testSite {
	return newTestSite(newHouse(firstLead), map[int]float64{2: 4, 9: -0.5, 14: 4, 18: 0.5})
}

// runUntil is one life of a member's process. It starts with a new site and the store at path, and is stopped once the
// day is in a state that is ready.
func (c *community) runUntil(config Config, path string, ready func(*chain.Day) bool) {
	config.Site = newErringSite()
	config.Store = testkit.Must(OpenStore(path))
	a := c.newAgent(config)

	ctx, stop := context.WithCancel(c.ctx)
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- a.Run(ctx) }()
	c.await(testDate, ready)

	stop()
	c.check(<-ended)
	c.check(a.Close())
	c.check(config.Store.Close())
}

func TestRestartSignsOnceAndKeepsReadings(t *testing.T) {
	reference := newCommunity(t, testMembers)
	reference.configs[firstLead].Site = newErringSite()
	reference.join()
	want := reference.runDay(longPatience).Entries[firstLead].Record

	c := newCommunity(t, testMembers)
	for _, config := range c.configs[:firstLead] {
		c.agents = append(c.agents, c.newAgent(config))
	}
	c.start()
	c.schedule(testDate, longPatience)

	var log bytes.Buffer
	restarted := c.configs[firstLead]
	restarted.Log = slog.New(slog.NewTextHandler(&log, nil))
	path := filepath.Join(t.TempDir(), "state.db")
	stops := []func(*chain.Day) bool{
		func(public *chain.Day) bool { return len(public.Rounds) > 5 },
		func(public *chain.Day) bool { return public.Phase >= chain.Live },
		func(public *chain.Day) bool { return public.Reported > 10 },
		func(public *chain.Day) bool { return public.Reported == slotsPerDay },
		isSettled,
	}
	for _, stop := range stops {
		c.runUntil(restarted, path, stop)
	}

	got := c.await(testDate, isSettled).Entries[firstLead].Record
	checkEqual(t, "the record after restarts", got, want)
	signed := regexp.MustCompile(`signed the \w+`).FindAllString(log.String(), -1)
	checkEqual(t, "the log", signed, []string{"signed the baseline", "signed the statement"})
}
