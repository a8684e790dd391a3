package agent

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// The tests of this file take a community through days on which all members are honest and can be reached.

func TestNewRefusesKeysThatTheRegistryLacks(t *testing.T) {
	c := newCommunity(t, 1)
	stranger := c.configs[0]
	stranger.Key = newKey()
	otherMeter := c.configs[0]
	otherMeter.MeterKey = newKey()

	for want, config := range map[string]Config{
		"is not in the registry":     stranger,
		"the registry has the meter": otherMeter,
	} {
		_, err := New(config)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one that says %q", err, want)
		}
	}
}

func TestProfilesCrossStreams(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.join()
	public := c.runDay(longPatience)

	c.checkUnharmed(public)
	received := c.agents[firstLead].Counts().ReceivedBytes
	profileBytes := int64(len(public.Rounds) * (testMembers - 1) * slotsPerDay) // at least a byte for each slot
	if received < profileBytes {
		t.Errorf("the collector received %d bytes, and the profiles alone take %d", received, profileBytes)
	}
}

func TestTurnsAgreeOnAPlan(t *testing.T) {
	c := newCommunity(t, testMembers)
	c.protocol = consensus.Turns
	c.join()
	public := c.runDay(longPatience)

	c.checkNobodyFined(public)
	agreed := testkit.Must(public.ReplayRounds()).Best()
	if agreed.Count != testMembers || public.Mismatch || public.Challenges != 0 {
		t.Errorf("%d members are in the plan, after %d challenges; mismatch: %v",
			agreed.Count, public.Challenges, public.Mismatch)
	}
}

func TestPlanningStopsWhileTheChainIsPaused(t *testing.T) {
	const heldRound = 3
	c := newCommunity(t, testMembers)
	c.join()
	paused := make(chan func())
	c.agents[firstLead].cheats.tamper = func(record *roundRecord) {
		if record.round == heldRound {
			paused <- c.node.Pause()
		}
	}
	c.start()
	c.schedule(testDate, longPatience)

	// The sleep gives the members time to run ahead, if they would.
	resume := <-paused
	time.Sleep(time.Second)
	for place, a := range c.agents {
		answered := a.Counts().Rounds
		if answered != heldRound+1 {
			t.Errorf("place %d has answered %d rounds, and the fourth is not on the chain", place, answered)
		}
	}

	resume()
	c.checkUnharmed(c.await(testDate, isSettled))
}

// blindSite is a building whose sensors fail in one slot.
type blindSite struct {
	Site
	blindSlot int
}

func (s blindSite) Observe(slot int) (Observation, error) {
	now, err := s.Site.Observe(slot)
	if slot == s.blindSlot {
		now.States[0][0] = math.NaN()
	}
	return now, err
}

func TestFailedSolveFallsBackToTheRules(t *testing.T) {
	const blindSlot = 7
	c := newCommunity(t, testMembers)
	c.configs[0].Site = blindSite{Site: c.sites[0], blindSlot: blindSlot}
	c.join()
	c.runDay(longPatience)

	for slot := range slotsPerDay {
		setpoints, applied := c.sites[0].setpoints(slot)
		leftToRules := setpoints == nil
		if !applied || leftToRules != (slot == blindSlot) {
			t.Errorf("slot %d: applied %v, with the set-points %v", slot, applied, setpoints)
		}
	}
	fallbacks := c.agents[0].Counts().Fallbacks
	if fallbacks != 1 {
		t.Errorf("it counts %d fallbacks, want 1", fallbacks)
	}
}

// With 18 members, the last is a grandchild of the root. So sums, paths and notes must pass through a member between.
func TestNeighboursCoverAnErrorThroughTheTreeOnVersion1(t *testing.T) {
	const (
		members    = 18
		grandchild = (int(testDate) + members - 1) % members
		errorSlot  = 10
		errorW     = 6000
		neighbour  = (grandchild + members - 1) % members
		spareW     = 500
	)
	c := newVersion1Community(t, members)
	for place := range c.configs {
		c.configs[place].Tracking = TrackCommunity
	}
	// This building cannot make up for its own error. Its load is 1 kW in that slot.
	inflexible := planner.Building{Name: "shop", Devices: []planner.Device{newLoad(0)}}
	c.sites[grandchild] = newTestSite(inflexible, map[int]float64{errorSlot: units.KW(errorW)})
	c.configs[grandchild].Site = c.sites[grandchild]
	c.sites[neighbour] = newTestSite(inflexible, map[int]float64{errorSlot: -units.KW(spareW)})
	c.configs[neighbour].Site = c.sites[neighbour]
	c.join()
	public := c.runDay(longPatience)

	c.checkUnharmed(public)
	reading := public.Readings[errorSlot]
	offPlanW := reading.TotalW - public.Plan[errorSlot]
	if reading.Heard != members || abs(offPlanW) > public.Band[errorSlot] || public.Band[errorSlot] > errorW/2 {
		t.Errorf("%d members were heard, and together they are %d W off the plan, with a band of %d W",
			reading.Heard, offPlanW, public.Band[errorSlot])
	}
	// The two errors cancel as far as they can, so the member that drew too much is held to more.
	promisedW := public.Entries[grandchild].Promised()[errorSlot]
	if promisedW < 1000+spareW-1 {
		t.Errorf("after cover, the member that erred is held to %d W, want %d or more", promisedW, 1000+spareW)
	}
	if public.Challenges != 0 {
		t.Errorf("an honest collector was challenged %d times", public.Challenges)
	}
}

// The shop draws 6 kW too much, and cannot make up for that itself.
func TestNeighboursHelpWithAnErrorAtTheRealTimePrice(t *testing.T) {
	const errorSlot = 10
	run := func(tracking Tracking) *chain.Day {
		c := newCommunity(t, testMembers)
		c.penaltyPrice = 0
		for place := range c.configs {
			c.configs[place].Tracking = tracking
		}
		shop := planner.Building{Name: "shop", Devices: []planner.Device{newLoad(0)}}
		c.configs[0].Site = newTestSite(shop, map[int]float64{errorSlot: 6})
		c.join()
		return c.runDay(longPatience)
	}
	alone := run(TrackLocal)
	helped := run(TrackCommunity)

	offPlanW := helped.Readings[errorSlot].TotalW - helped.Plan[errorSlot]
	if abs(offPlanW) > 3000 || helped.Owed >= alone.Owed {
		t.Errorf("with help, the community is %d W off its plan and owes %d; without, it owes %d",
			offPlanW, helped.Owed, alone.Owed)
	}
	for place, entry := range helped.Entries {
		checkEqual(t, "a baseline", entry.Promised(), alone.Entries[place].Promised())
	}
}

func TestBuildingPlansAgainAfterALargeError(t *testing.T) {
	const errorSlot = 3
	thresholdKW := 1.0
	house := newHouse(0)
	house.ReplanKW = &thresholdKW

	// The battery and the heat pump can make up for at most 7 kW of these 10.
	c := newCommunity(t, 1)
	c.configs[0].Site = newTestSite(house, map[int]float64{errorSlot: 10})
	var planned planner.Schedule
	c.configs[0].OnPlan = func(_ string, _ []planner.State, plan planner.Schedule) { planned = plan }
	c.join()
	public := c.runDay(longPatience)

	replans := c.agents[0].Counts().Replans
	if replans != 1 {
		t.Errorf("it planned again %d times, want once", replans)
	}
	checkEqual(t, "the baseline", chain.Unpack(public.Entries[0].Baseline), consensus.Watts(house.Net(planned)))
}

// Both days are scheduled at once, so the second is planned before the first has been lived.
func TestDaysAreLivedInOrder(t *testing.T) {
	c := newCommunity(t, 2)
	c.join()
	c.schedule(testDate, longPatience)
	c.schedule(testDate+1, longPatience)
	c.start()

	for _, date := range []chain.Date{testDate, testDate + 1} {
		for _, entry := range c.await(date, isSettled).Entries {
			if !entry.Signed || entry.Missing {
				t.Errorf("member %d has no baseline or no statement on %s", entry.Member, date)
			}
		}
	}
	for slot := range 2 * slotsPerDay {
		setpoints, _ := c.sites[0].setpoints(slot)
		if setpoints == nil {
			t.Errorf("slot %d got no set-points before it was lived", slot)
		}
	}
}
