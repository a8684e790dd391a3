package testnet

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var quiet = slog.New(slog.DiscardHandler)

// deployed is a testnet whose contracts are on a chain.
type deployed struct {
	testnet
	node      *chaintest.Node
	community *chain.Community
}

func deploy(t *testing.T, names ...string) deployed {
	n := newTestnet(t, names...)
	return n.deployOn(t, n.startNode(t))
}

func (n testnet) startNode(t *testing.T) *chaintest.Node {
	return chaintest.StartNode(t, testkit.Must(n.operator.Key()), devchain.Config{})
}

func (n testnet) deployOn(t *testing.T, node *chaintest.Node) deployed {
	var applicants []chain.Applicant
	for _, member := range n.members {
		applicants = append(applicants, testkit.Must(ReadApplicant(member.Dir)))
	}

	testkit.OK(n.operator.EnsureFunds(t.Context(), node.Client, len(applicants)))
	funds := n.operator.Operator.Funds()
	charter := testkit.Must(n.operator.Charter())
	community := testkit.Must(operator.Deploy(t.Context(), node.Client, node.Faucet, charter, funds, applicants))
	return deployed{testnet: n, node: node, community: community}
}

// operate is one run of the operator's process. It gives the view at its end.
func (d deployed) operate(t *testing.T, days int) (*chain.View, error) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()

	follower := d.community.Follow()
	err := d.operator.Operate(ctx, follower, d.node.Faucet, days, quiet)
	return follower.View(), err
}

// hostMembers runs all members until the test ends.
func (d deployed) hostMembers(t *testing.T) *Hosted {
	hosted := testkit.Must(Host(t.Context(), d.community, d.members, quiet))
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		_ = hosted.Run(t.Context()) // it ends with the test's context
	}()
	t.Cleanup(func() {
		<-stopped
		testkit.OK(hosted.Close())
	})
	return hosted
}

func get(t *testing.T, handler http.Handler, path string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
	return response
}

func TestTestnetSettlesItsDaysAcrossARestartOfTheOperator(t *testing.T) {
	t.Parallel()
	d := deploy(t, "ann", "bob")
	hosted := d.hostMembers(t)

	view := testkit.Must(d.operate(t, 1))
	if !slices.Equal(view.Dates(), []chain.Date{20250115}) || view.SettledDays != 1 {
		t.Fatalf("asked for one day, the operator left %v with %d settled", view.Dates(), view.SettledDays)
	}

	// The second day is scheduled with the prices that are in the folder by then.
	testkit.OK(d.operator.write("data/1-prices.csv", []byte(pricesCSV(0.10)), fileMode))
	view = testkit.Must(d.operate(t, -1))
	for date, want := range map[chain.Date]int64{20250115: 9_600_000, 20250116: 4_800_000} {
		day := view.Days[date]
		if day == nil || day.Phase != chain.Settled || day.Owed != want {
			t.Errorf("%s is %+v, want it settled with %d owed for 48 kWh", date, day, want)
		}
	}

	testkit.Must(hosted.follower.Await(t.Context(), func(v *chain.View) bool { return v.SettledDays == 2 }))
	metrics := get(t, hosted.Health(), "/metrics").Body.String()
	for _, want := range []string{"gridmoot_settled_days 2\n", `gridmoot_slots_total{member="bob"} 48` + "\n"} {
		if !strings.Contains(metrics, want) {
			t.Errorf("the metrics lack %q:\n%s", want, metrics)
		}
	}
}

func TestFolderWithNoLimitsRunsOnVersion1(t *testing.T) {
	t.Parallel()
	n := newTestnet(t, "ann", "bob")
	n.operator.Operator.Limits = nil
	d := n.deployOn(t, n.startNode(t))
	d.hostMembers(t)

	day := testkit.Must(d.operate(t, 1)).Days[20250115]
	if day.Version != 1 || !day.Final || day.Owed != 9_600_000 {
		t.Errorf("the day is %+v, want it settled by version 1, with 9.60 owed", day)
	}
}

func TestTestnetKeepsItsDepositsInAToken(t *testing.T) {
	t.Parallel()
	n := newTestnet(t, "ann")
	node := n.startNode(t)
	settings := n.operator.Operator

	settings.Token = n.operator.Account.Hex()
	wantBadInput(t, n.operator.EnsureFunds(t.Context(), node.Client, 1), "is no ERC-20 token")
	settings.Token = node.NewToken(t, 6, 0).Hex()
	d := n.deployOn(t, node)
	d.hostMembers(t)

	worth := testkit.Must(d.operate(t, 1)).Members[0].Worth
	currency := testkit.Must(d.community.Currency(t.Context()))
	held := testkit.Must(currency.Holdings(t.Context(), d.community.Accounting.Address))
	if worth != 15_200_000 || held.Int64() != 40_000_000 {
		t.Errorf("the member has %d and the contract %v, want 20 less 4.80, and two deposits of 20", worth, held)
	}
}

func TestOperateRefusesDaysThatCannotBeScheduled(t *testing.T) {
	d := deploy(t, "ann")

	d.operator.Operator.Speed = wallClock
	_, err := d.operate(t, -1)
	wantBadInput(t, err, "all of the scenario's days are past")

	foreignDay := chaintest.PlainDay(20300101)
	clock := operator.Clock{Patience: testOperator.patience()}
	testkit.OK(operator.Schedule(t.Context(), d.community, d.node.Faucet, foreignDay, clock))
	_, err = d.operate(t, -1)
	wantBadInput(t, err, "the chain has the day 2030-01-01, which the scenario does not hold")
}

func TestHostRefusesTheOperatorsFolder(t *testing.T) {
	d := deploy(t, "ann")
	_, err := Host(t.Context(), d.community, []*Folder{d.operator}, quiet)
	wantBadInput(t, err, "this is the operator's folder")
}

func TestHealthzTellsWhetherANodeHasAnswered(t *testing.T) {
	community := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})
	health := (&Hosted{follower: community.Follower}).Health()

	before := get(t, health, "/healthz").Code
	testkit.OK(community.Sync(t.Context()))
	after := get(t, health, "/healthz").Code

	if before != http.StatusServiceUnavailable || after != http.StatusOK {
		t.Errorf("the status is %d before a node answers and %d after, want 503 and 200", before, after)
	}
}

// The embedded chain has no account of its own to give coins from.
func TestAffordSaysHowManyCoinsAreNeeded(t *testing.T) {
	const want = "needs 90 coins" // a deposit of 20 and gas of 10, for two members and the operator
	folder := newTestnet(t, "ann").operator

	err := folder.EnsureFunds(t.Context(), chaintest.NewNode(t).Client, 2)
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want %q", err, want)
	}
}

func TestGuidanceHasTheVersionOfTheSettings(t *testing.T) {
	const head = "version: 2\nstart: 2025-01-15\ntimezone: UTC\nstep: 1h\n"
	guidance := func(version int, tariff string) (*consensus.Terms, error) {
		file := testkit.Must(scenario.Parse("test.yaml", []byte(head+tariff)))
		s := testkit.Must(file.Build(scenario.Variant{AllowNoMembers: true}))
		folder := Folder{Settings: Settings{Operator: &OperatorSettings{Protocol: "rounds", GuidanceVersion: version}}}
		return folder.guidance(s, 0)
	}

	for setting, want := range map[int]byte{0: 1, 1: 1, 2: 2} {
		encoded := testkit.Must(testkit.Must(guidance(setting, "tariff: {import_per_kwh: 0.2}")).Encode())
		if encoded[0] != want {
			t.Errorf("the setting %d posts version %d, want %d", setting, encoded[0], want)
		}
	}

	_, err := guidance(0, "tariff: {import_per_kwh: [0.2, 0.05], export_per_kwh: 0.1}")
	wantBadInput(t, err, "guidance_version 1 cannot plan with an export price above the import price")
	wantBadInput(t, err, "2025-01-15T12:00:00Z")

	unknown := OperatorSettings{Protocol: "rounds", PatienceSeconds: 1, GuidanceVersion: 3}
	wantBadInput(t, unknown.check(SettingsFile), "guidance_version must be from 1 to 2")
}
