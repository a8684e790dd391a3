package agent

import (
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func isFinal(public *chain.Day) bool {
	return public.Final
}

func (c *community) checkAudit() {
	c.t.Helper()
	finding := testkit.Must(audit.Chain(c.ctx, c.follower.Community))
	checkEqual(c.t, "the audit's differences", finding.Differences, nil)
}

func TestMemberFilesTheStatementThatItsCollectorLeavesOut(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.join()
	for _, a := range c.agents[1:] {
		a.cheats.omittedStatement = c.agents[0].number
	}
	c.start()
	c.schedule(testDate, shortPatience)
	public := c.await(testDate, isFinal)

	c.checkUnharmed(public)
	victim := public.Entries[0]
	if victim.Missing || victim.Held != 0 || public.Settlements != 1 {
		t.Errorf("after %d settlements, the member that was left out has %+v", public.Settlements, victim.Bill)
	}
}

// The member is stopped during the day, and started again only when the day has been billed without it.
func TestMemberThatWasDownPaysForWhatItUsed(t *testing.T) {
	c := newCommunity(t, testMembers)
	for _, config := range c.configs[:firstLead] {
		c.agents = append(c.agents, c.newAgent(config))
	}
	c.start()
	c.schedule(testDate, time.Second)

	path := filepath.Join(t.TempDir(), "state.db")
	c.runUntil(c.configs[firstLead], path, func(public *chain.Day) bool { return public.Phase >= chain.Live })
	provisional := c.await(testDate, isSettled).Entries[firstLead]
	if !provisional.Missing || provisional.Held == 0 {
		t.Fatalf("the member that is down has the bill %+v, want a provisional one", provisional.Bill)
	}

	c.runUntil(c.configs[firstLead], path, isFinal)
	corrected := c.await(testDate, isFinal).Entries[firstLead]
	if corrected.Missing || corrected.IsEstimated() || corrected.Held+corrected.Forfeited != 0 {
		t.Errorf("back again, it has the bill %+v, want one with nothing held", corrected.Bill)
	}
	checkEqual(t, "its holds", c.follower.View().Members[firstLead].Held, 0)
	c.checkAudit()
}

// unmeteredSite has no readings from one slot on.
type unmeteredSite struct {
	Site
	from int
}

func (s unmeteredSite) Measure(slot int) (float64, error) {
	kW, err := s.Site.Measure(slot)
	if slot >= s.from {
		return 0, errors.New("the meter is silent")
	}
	return kW, err
}

func TestSlotsWithNoReadingAreMarked(t *testing.T) {
	c := newCommunity(t, 2)
	c.configs[0].Site = unmeteredSite{Site: c.sites[0], from: 21}
	c.join()
	public := c.runDay(longPatience)

	entry := public.Entries[0]
	checkEqual(t, "the marked slots", chain.MarkedSlots(entry.Estimated), []int{21, 22, 23})
	if entry.Missing || entry.Held == 0 || public.Final {
		t.Errorf("its bill is %+v, want a provisional one on its own statement", entry.Bill)
	}
	c.checkAudit()
}
