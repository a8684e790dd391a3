package testnet

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// process is one life of an agent's process.
type process struct {
	*Hosted
	log  *testkit.Log
	stop func()
}

func startProcess(t *testing.T, community *chain.Community, folder *Folder) process {
	log := new(testkit.Log)
	hosted := testkit.Must(Host(t.Context(), community, []*Folder{folder}, log.Logger()))
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { testkit.OK(hosted.Run(ctx)) })

	stop := sync.OnceFunc(func() {
		cancel()
		running.Wait()
		testkit.OK(hosted.Close())
	})
	t.Cleanup(stop)
	return process{Hosted: hosted, log: log, stop: stop}
}

// roofScenario has one house whose roof is told to give its 2 kW in every slot.
const roofScenario = `version: 2
start: 2025-01-15
step: 1h
timezone: UTC
tariff: {import_per_kwh: 0.2, export_per_kwh: 0.1}
members: [{name: ann, devices: [{name: roof, type: generator, power_kw: 2, curtailable: true}]}]
`

// realHouse is that house behind a real broker, and its community behind a proxy.
type realHouse struct {
	deployed
	proxy *chaintest.Proxy
	// orders has each set-point of the roof, on a line of its own.
	orders *testkit.Log
}

func newRealHouse(t *testing.T, settings OperatorSettings) realHouse {
	broker := testkit.StartMosquitto(t, true)
	s := testkit.Must(scenario.Load(testkit.Write(t, "roof.yaml", roofScenario)))
	n := initTestnet(t, s, settings)
	n.members[0].Member.MQTT = broker.URL
	node := chaintest.StartNode(t, testkit.Must(n.operator.Key()), devchain.Config{Listen: "127.0.0.1:0"})
	h := realHouse{deployed: n.deployOn(t, node), proxy: node.NewProxy(t, nil), orders: new(testkit.Log)}

	device := paho.NewClient(paho.NewClientOptions().AddBroker(broker.URL))
	device.Connect().Wait()
	device.Subscribe("gridmoot/ann/roof/setpoint_w", 0, func(_ paho.Client, m paho.Message) {
		testkit.Must(fmt.Fprintf(h.orders, "%s\n", m.Payload()))
	}).Wait()
	var metering sync.WaitGroup
	metering.Go(func() {
		for ; t.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
			device.Publish("gridmoot/ann/meter/power_w", 0, false, "-2000")
		}
		device.Disconnect(0)
	})
	t.Cleanup(metering.Wait)
	return h
}

func (h realHouse) start(t *testing.T) process {
	return startProcess(t, chain.Bind(chaintest.Dial(t, h.proxy), h.community.Deployment), h.members[0])
}

func (h realHouse) awaitOrder(t *testing.T, payload string) {
	t.Helper()
	testkit.Eventually(t, "the last order is "+payload, func() bool {
		return strings.HasSuffix(h.orders.String(), payload+"\n")
	})
}

func TestDevicesAreHandedBackAfterTheLastDay(t *testing.T) {
	t.Parallel()
	// With so much patience, the last set-point would not lapse by itself during the test.
	h := newRealHouse(t, testOperator)
	agent := h.start(t)
	agent.log.Await(t, "connected to the MQTT broker", "msg=ready")
	testkit.Eventually(t, "the meter is heard", func() bool {
		_, err := agent.members[0].bridge.Observe(0)
		return err == nil
	})

	testkit.Must(h.operate(t, -1))
	h.orders.Await(t, "-2000\n")
	h.awaitOrder(t, "auto")
}

func TestRestartWithNoNodeFollowsTheStoredPlan(t *testing.T) {
	t.Parallel()
	// A slot takes five seconds. The day starts at once, and is planned during its first.
	h := newRealHouse(t, testOperator)
	first := h.start(t)
	first.log.Await(t, "msg=ready")
	h.scheduleNow(t, 5*time.Second)
	first.log.Await(t, "signed the baseline")
	first.stop()
	h.awaitOrder(t, "auto")

	h.proxy.Set(chaintest.Down)
	second := h.start(t)
	second.log.Await(t, "going on from the checkpoint")
	h.awaitOrder(t, "-2000")

	health := get(t, second.Health(), "/healthz")
	if health.Code != http.StatusServiceUnavailable || !strings.Contains(health.Body.String(), "no node") {
		t.Errorf("/healthz answers %d: %s", health.Code, health.Body)
	}
}

func TestBrokerThatIsAbsentMakesTheAgentUnhealthy(t *testing.T) {
	d := deploy(t, "ann")
	d.members[0].Member.MQTT = fmt.Sprint("tcp://127.0.0.1:", testkit.FreePort(t))
	agent := startProcess(t, d.community, d.members[0])
	agent.log.Await(t, "cannot connect to the MQTT broker")

	health := get(t, agent.Health(), "/healthz")
	if health.Code != http.StatusServiceUnavailable || !strings.Contains(health.Body.String(), "ann: no MQTT broker") {
		t.Errorf("/healthz answers %d: %s", health.Code, health.Body)
	}
}

func (d deployed) endpoint(t *testing.T) string {
	follower := d.community.Follow()
	testkit.OK(follower.Sync(t.Context()))
	return follower.View().Member(1).Endpoint
}

func TestAnnouncementThatTheChainDropsIsSentAgain(t *testing.T) {
	t.Parallel()
	d := deploy(t, "ann")
	before := testkit.Must(d.node.Client.Head(t.Context())).Number.Uint64()
	agent := startProcess(t, d.community, d.members[0])
	agent.log.Await(t, "msg=ready")

	testkit.OK(d.node.Chain.DropBlocksAfter(before))
	agent.log.Await(t, "announced again")
	if d.endpoint(t) != agent.members[0].agent.Endpoint() {
		t.Errorf("the chain has the endpoint %q", d.endpoint(t))
	}
}

func TestChangedAddressIsAnnounced(t *testing.T) {
	t.Parallel()
	if !testkit.InOwnNetwork(t) {
		return
	}
	address := func(verb, ip string) { testkit.Output(t, testkit.Tool(t, "ip"), "address", verb, ip, "dev", "lo") }
	address("add", "192.0.2.7/32")
	d := deploy(t, "ann")
	d.members[0].Member.Listen = []string{"/ip4/0.0.0.0/tcp/4001"}
	agent := startProcess(t, d.community, d.members[0])
	agent.log.Await(t, "msg=ready")

	address("add", "192.0.2.8/32")
	address("delete", "192.0.2.7/32")
	testkit.Eventually(t, "the chain has only the new address", func() bool {
		_, addresses, _ := strings.Cut(d.endpoint(t), " ")
		return addresses == "/ip4/192.0.2.8/tcp/4001"
	})
}
