package testnet

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.etcd.io/bbolt"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// scheduleNow puts the first day on the chain, on a clock that starts at once.
func (d deployed) scheduleNow(t *testing.T, slotLength time.Duration) {
	s := &scheduler{folder: d.operator, follower: d.community.Follow(), key: d.node.Faucet, log: quiet}
	testkit.OK(s.follower.Sync(t.Context()))
	testkit.OK(s.readCalendar())
	clock := operator.Clock{Starts: time.Now(), SlotLength: slotLength, Patience: d.operator.Operator.patience()}
	testkit.OK(s.schedule(t.Context(), 0, clock))
}

// energyBills lists all bills in coins, once the audit has agreed with them.
func (d deployed) energyBills(t *testing.T) []float64 {
	finding := testkit.Must(audit.Chain(t.Context(), d.community))
	if len(finding.Differences) > 0 {
		t.Errorf("the audit finds %q", finding.Differences)
	}
	var bills []float64
	for _, row := range finding.Rows {
		bills = append(bills, chain.ToCoins(row.Energy))
	}
	return bills
}

func storedDays(folder *Folder) []string {
	db := testkit.Must(bbolt.Open(folder.Path(stateFile), fileMode, nil))
	defer func() { testkit.OK(db.Close()) }()
	var days []string
	testkit.OK(db.View(func(tx *bbolt.Tx) error {
		return tx.Bucket([]byte("agent")).ForEach(func(key, _ []byte) error {
			if strings.HasPrefix(string(key), "20") {
				days = append(days, string(key))
			}
			return nil
		})
	}))
	return days
}

func TestRunningCommunityGetsMoreDays(t *testing.T) {
	t.Parallel()
	d := deploy(t, "ann")
	log := new(testkit.Log)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- d.operator.Operate(ctx, d.community.Follow(), d.node.Faucet, -1, log.Logger()) }()
	log.Await(t, "msg=scheduled day=2025-01-15")

	lastDay := testkit.Must(testkit.Must(Open(d.operator.Dir)).Extend(3))
	agent := startProcess(t, d.community, d.members[0])
	testkit.OK(<-ended)

	// The prices' file covers two days, and the member's own scenario has no more.
	if lastDay != "2025-01-19" || !slices.Equal(d.energyBills(t), slices.Repeat([]float64{4.8}, 5)) {
		t.Errorf("up to %s, the bills are %v; want five of 24 kWh at 0.20", lastDay, d.energyBills(t))
	}
	log.Await(t, `level=WARN msg="data are missing; the day runs on a fallback" day=2025-01-17`)

	agent.log.Await(t, "msg=settled member=ann day=2025-01-19")
	agent.stop()
	if strings.Contains(agent.log.String(), "level=WARN") || strings.Contains(agent.log.String(), "level=ERROR") {
		t.Errorf("the agent has had trouble:\n%s", agent.log)
	}
	days := storedDays(d.members[0])
	if len(days) > 4 || !slices.Contains(days, "2025-01-19") {
		t.Errorf("state.db holds the days %v, want only the latest", days)
	}
}

func TestEachDayFetchesItsOwnData(t *testing.T) {
	t.Setenv("PRICES_TOKEN", "s3cret")
	// Both series have one value for a whole day, and the server has only those up to today's.
	var today atomic.Int32
	today.Store(15)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if today.Load() == 17 || (r.URL.Path == "/prices" && r.Header.Get("X-Key") != "s3cret") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		text := "time,price,kW\n"
		for hour := range 24 {
			text += fmt.Sprintf("2025-01-%dT%02d:00:00Z,0.%[1]d,%[3]d\n", today.Load(), hour, today.Load()-14)
		}
		testkit.Must(io.WriteString(w, text))
	}))
	defer server.Close()

	text := fmt.Sprintf(`{version: 2, start: 2025-01-15, step: 1h, timezone: UTC, settlement: {daily_loss: 50},
tariff: {import_per_kwh: {url: "%s/prices", column: price, headers: {X-Key: "${PRICES_TOKEN}"}}},
members: [{name: ann, connection_kw: 10, devices: [{name: base, type: load, power_kw: {url: "%[1]s", column: kW}}]}]}`,
		server.URL)
	file := testkit.Must(scenario.Open(testkit.Write(t, "fetched.yaml", text)))
	settings := testOperator
	settings.Endless = true
	n := initTestnet(t, testkit.Must(file.Build(scenario.Variant{FillMissing: true})), settings)
	d := n.deployOn(t, n.startNode(t))
	agent := startProcess(t, d.community, d.members[0])

	for day := int32(15); day <= 17; day++ {
		today.Store(day)
		testkit.Must(d.operate(t, 1))
	}
	// On the third day the server fails, so the second's prices and load stand in.
	want := []float64{24 * 1 * 0.15, 24 * 2 * 0.16, 24 * 2 * 0.16}
	testkit.AllNear(t, "the bills", d.energyBills(t), want, 1e-6)
	agent.log.Await(t, "a download has failed", "the day runs on a fallback")
}

func TestWallClockWithNoEndAlwaysHasATomorrow(t *testing.T) {
	d := deploy(t, "ann")
	d.operator.Operator.Speed = wallClock
	testkit.OK(d.operator.RunWithoutEnd())
	s := &scheduler{folder: d.operator, follower: d.community.Follow()}
	testkit.OK(s.readCalendar())

	day, clock, err := s.nextDay(s.follower.View())
	untilStart := time.Until(clock.Starts)
	if err != nil || day+1 >= s.calendar.Days() || untilStart <= 0 || untilStart > 26*time.Hour {
		t.Errorf("long after the scenario's days, the next one starts in %v (%v)", untilStart, err)
	}
	_, err = d.operator.Extend(1)
	wantBadInput(t, err, "the community has no last day")
}

func TestCoverageCountsTheDaysWithAllTheirData(t *testing.T) {
	folder := newTestnet(t, "ann").operator
	coverage := testkit.Must(folder.Coverage(&chain.View{}))
	if coverage.Days != 2 || !coverage.IsToTheEnd {
		t.Errorf("the prices of both days cover %+v", coverage)
	}

	testkit.Must(folder.Extend(5))
	coverage = testkit.Must(folder.Coverage(&chain.View{}))
	if coverage.Days != 2 || coverage.IsToTheEnd || !strings.Contains(coverage.Gap, "from 2025-01-17T00:00:00Z on") {
		t.Errorf("of seven days, they cover %+v", coverage)
	}
}
