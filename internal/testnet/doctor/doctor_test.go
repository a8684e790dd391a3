package doctor

import (
	"math/big"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/internal/testnet"
)

const twoHouses = `{version: 2, start: 2025-01-15, timezone: UTC, step: 1h, tariff: {import_per_kwh: 0.2}, members: [
  {name: ann, devices: &devices [{name: base, type: load, power_kw: 1}]}, {name: bob, devices: *devices}]}`

// clinic is a deployed community of two. Its exams are of the first member's folder.
type clinic struct {
	t         *testing.T
	node      *chaintest.Node
	community *chain.Community
	ann, bob  *testnet.Folder
}

func newClinic(t *testing.T, funds operator.Funds) clinic {
	dir := t.TempDir()
	s := testkit.Must(scenario.Load(testkit.Write(t, "two.yaml", twoHouses)))
	dirs := testkit.Must(testnet.Init(t.Context(), dir, s, nil,
		testnet.OperatorSettings{Protocol: "rounds", PatienceSeconds: 5},
		testnet.MemberSettings{Tracking: "none", StaleSeconds: 120}))
	owner := testkit.Must(testnet.Open(filepath.Join(dir, testnet.OperatorDir)))

	c := clinic{t: t, ann: testkit.Must(testnet.Open(dirs[0])), bob: testkit.Must(testnet.Open(dirs[1]))}
	c.node = chaintest.StartNode(t, testkit.Must(owner.Key()), devchain.Config{Listen: "127.0.0.1:0"})
	applicants := []chain.Applicant{
		testkit.Must(testnet.ReadApplicant(dirs[0])), testkit.Must(testnet.ReadApplicant(dirs[1])),
	}
	c.community = testkit.Must(operator.Deploy(
		t.Context(), c.node.Client, c.node.Faucet, testkit.Must(owner.Charter()), funds, applicants))
	c.ann.RPC = []string{c.node.Chain.URL()}
	return c
}

var ampleFunds = operator.Funds{Deposit: 100 * chain.MoneyUnits, Gas: operator.GasMoney}

func (c clinic) examine(deployment chain.Deployment, wait time.Duration) []Finding {
	path := filepath.Join(c.t.TempDir(), operator.DeploymentFile)
	testkit.OK(operator.WriteDeployment(path, deployment))
	var findings []Finding
	report := func(f Finding) { findings = append(findings, f) }
	Examine(c.t.Context(), Options{Folder: c.ann, DeploymentPath: path, ReadingsWait: wait, Report: report})
	return findings
}

func (c clinic) want(findings []Finding, level Level, check, phrase string) {
	c.t.Helper()
	matches := func(f Finding) bool {
		hasAdvice := f.Advice != ""
		return f.Level == level && f.Check == check && strings.Contains(f.Text, phrase) && hasAdvice == (level != OK)
	}
	if !slices.ContainsFunc(findings, matches) {
		c.t.Errorf("no %s of %s says %q, in %+v", level, check, phrase, findings)
	}
}

func TestNodesChainsAndContracts(t *testing.T) {
	c := newClinic(t, ampleFunds)
	deployment := c.community.Deployment
	for range maxBlocksBehind {
		testkit.OK(c.node.Client.Pay(t.Context(), c.node.Faucet, common.Address{1}, big.NewInt(1)))
	}
	c.ann.RPC = append(c.ann.RPC,
		c.node.NewProxy(t, chaintest.Down).URL+"/s3cret", c.node.NewProxy(t, chaintest.StalledAt(1)).URL)

	findings := c.examine(deployment, 0)
	c.want(findings, OK, "node", "node 1 ")
	c.want(findings, Warning, "node", "no node answers")
	c.want(findings, Warning, "node", "blocks behind another")
	c.want(findings, OK, "clock", "within")
	c.want(findings, OK, "contracts", "version 2")
	c.want(findings, Problem, "peers", "never said where it listens")
	if slices.ContainsFunc(findings, func(f Finding) bool { return strings.Contains(f.Text, "s3cret") }) {
		t.Errorf("a finding shows a token: %+v", findings)
	}

	otherChain, lostContract := deployment, deployment
	otherChain.ChainID = 1
	lostContract.Accounting = common.Address{0xaa}
	c.want(c.examine(otherChain, 0), Problem, "chain ID", "the community on chain 1")
	c.want(c.examine(lostContract, 0), Problem, "contracts", "no contract at")
}

func TestClockIsHeldAgainstTheNodes(t *testing.T) {
	c := newClinic(t, ampleFunds)
	proxy := httputil.NewSingleHostReverseProxy(testkit.Must(url.Parse(c.node.Chain.URL())))
	proxy.ModifyResponse = func(r *http.Response) error {
		r.Header.Set("Date", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat))
		return nil
	}
	server := httptest.NewServer(proxy)
	defer server.Close()
	c.ann.RPC = []string{server.URL}

	c.want(c.examine(c.community.Deployment, 0), Problem, "clock", "behind the node's")
}

func TestEmptyAccountAndBalance(t *testing.T) {
	c := newClinic(t, operator.Funds{})
	findings := c.examine(c.community.Deployment, 0)
	c.want(findings, Problem, "gas", "0 coins are enough to lead 0 days")
	c.want(findings, Warning, "deposit", "the balance is 0.000000")
}

func TestAgentThatPeersCannotReach(t *testing.T) {
	c := newClinic(t, ampleFunds)
	// Nothing listens where it says that it does, as with a port that is not forwarded.
	c.ann.Member.Announce = []string{"/ip4/127.0.0.1/tcp/" + strconv.Itoa(testkit.FreePort(t))}
	log := new(testkit.Log)
	hosted := testkit.Must(testnet.Host(t.Context(), c.community, []*testnet.Folder{c.ann, c.bob}, log.Logger()))
	var running sync.WaitGroup
	running.Go(func() { testkit.OK(hosted.Run(t.Context())) })
	t.Cleanup(func() {
		running.Wait()
		testkit.OK(hosted.Close())
	})
	log.Await(t, "msg=ready member=ann", "msg=ready member=bob")

	c.want(c.examine(c.community.Deployment, 0), Problem, "peers", "no agent answers at "+c.ann.Member.Announce[0])
}

func TestReadings(t *testing.T) {
	broker := testkit.StartMosquitto(t, true)
	c := newClinic(t, ampleFunds)
	c.ann.Member.MQTT = broker.URL
	c.want(c.examine(c.community.Deployment, 50*time.Millisecond),
		Problem, "readings", "on gridmoot/ann/meter/power_w, nothing has come")

	meter := paho.NewClient(paho.NewClientOptions().AddBroker(broker.URL))
	meter.Connect().Wait()
	go func() {
		for ; t.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
			meter.Publish("gridmoot/ann/meter/power_w", 0, false, "1500")
		}
		meter.Disconnect(0)
	}()
	c.want(c.examine(c.community.Deployment, time.Minute), OK, "readings", "shows 1500")
}
