package mqtt

import (
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var allAuto = []string{"h/store/setpoint_w auto", "h/zone/fan/setpoint auto"}

// newLoggedBridge is that of the house, under the prefix "h". It is closed when the test ends.
func newLoggedBridge(t *testing.T, broker Broker) (*Bridge, *testkit.Log) {
	log := new(testkit.Log)
	broker.Prefix = "h"
	broker.Stale = time.Hour
	bridge := testkit.Must(NewBridge(houseModel(), broker, log.Logger()))
	t.Cleanup(func() { testkit.OK(bridge.Close()) })
	return bridge, log
}

// link passes TCP connections on to a broker, and can fail as a network does.
type link struct {
	url string

	lock  sync.Mutex
	isCut bool
	// near are the ends toward the client, and far those toward the broker.
	near, far []net.Conn
}

func newLink(t *testing.T, broker *testkit.Mosquitto) *link {
	listener := testkit.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	l := &link{url: "tcp://" + listener.Addr().String()}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			l.passOn(t, near, broker.Port)
		}
	}()
	return l
}

func (l *link) passOn(t *testing.T, near net.Conn, port int) {
	l.lock.Lock()
	defer l.lock.Unlock()
	far, err := new(net.Dialer).DialContext(t.Context(), "tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil || l.isCut {
		_ = near.Close()
		return
	}
	l.near = append(l.near, near)
	l.far = append(l.far, far)
	go func() { _, _ = io.Copy(far, near) }()
	go func() { _, _ = io.Copy(near, far) }()
}

// cut ends the client's connections, and does not tell the broker.
func (l *link) cut() {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.isCut = true
	for _, near := range l.near {
		_ = near.Close()
	}
}

func (l *link) mend() {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.isCut = false
}

// showFirstDeath lets the broker notice that the first connection has ended.
func (l *link) showFirstDeath() {
	l.lock.Lock()
	defer l.lock.Unlock()
	_ = l.far[0].Close()
}

// subscribe gives the payloads on a topic, a retained one first.
func (h *house) subscribe(topic string) <-chan string {
	payloads := make(chan string, 100)
	keep := func(_ paho.Client, m paho.Message) { payloads <- string(m.Payload()) }
	h.client.Subscribe(topic, atMostOnce, keep).Wait()
	return payloads
}

func TestSetpointsEndByThemselves(t *testing.T) {
	t.Parallel()
	url := startMosquitto(t)
	h := connectHouse(t, url)
	ends := h.subscribe("h/valid_until")
	bridge, log := newLoggedBridge(t, Broker{URL: url})
	h.expect(t, "h/status online")
	h.expect(t, allAuto...)
	h.publishUntilObserved(t, bridge)
	ordered := []string{"h/store/setpoint_w -2500", "h/zone/fan/setpoint 0.7500"}

	// One for a long slot holds for 90 s, and is repeated.
	before := time.Now()
	testkit.OK(bridge.ApplyUntil(0, houseSetpoints, before.Add(time.Hour)))
	end := testkit.Must(time.Parse(time.RFC3339, <-ends))
	if end.Before(before.Add(orderLife)) || end.After(time.Now().Add(orderLife+time.Second)) {
		t.Errorf("the set-points are valid until %v, want 90 s from %v", end, before)
	}
	h.expect(t, ordered...)
	bridge.lock.Lock()
	bridge.orders.sentAt = before.Add(-repeatEvery)
	bridge.lock.Unlock()
	h.expect(t, ordered...)

	// Nothing follows the next, although the readings are fresh.
	testkit.OK(bridge.ApplyUntil(1, houseSetpoints, time.Now().Add(100*time.Millisecond)))
	h.expect(t, ordered...)
	h.expect(t, allAuto...)
	log.Await(t, "no set-points have followed those of slot 1")
}

func TestEachConnectionSaysWhatHoldsNow(t *testing.T) {
	t.Parallel()
	broker := testkit.StartMosquitto(t, true)
	network := newLink(t, broker)
	bridge, log := newLoggedBridge(t, Broker{URL: network.url})
	connectHouse(t, broker.URL).publishUntilObserved(t, bridge)
	testkit.OK(bridge.Apply(0, houseSetpoints))

	// The broker is down over the start of the next slot.
	network.cut()
	broker.Kill()
	log.Await(t, "lost the MQTT broker")
	if bridge.Apply(1, []float64{2, 1, 0, 0, 0}) == nil || bridge.Health() == nil {
		t.Error("with no broker, the bridge reports no trouble")
	}

	broker.Start()
	h := connectHouse(t, broker.URL)
	network.mend()
	h.expect(t, "h/status online", "h/store/setpoint_w 2000", "h/zone/fan/setpoint 0.0000")
	if err := bridge.Health(); err != nil {
		t.Errorf("the bridge is not healthy again: %v", err)
	}
}

func TestLateWillDoesNotLeaveTheAgentOffline(t *testing.T) {
	t.Parallel()
	broker := testkit.StartMosquitto(t, true)
	network := newLink(t, broker)
	h := connectHouse(t, broker.URL)
	bridge, _ := newLoggedBridge(t, Broker{URL: network.url})
	h.expect(t, "h/status online")
	h.expect(t, allAuto...)

	// The new connection replaces the old one, whose will comes first.
	network.cut()
	network.mend()
	h.expect(t, "h/status offline", "h/status online")
	h.expect(t, allAuto...)
	network.showFirstDeath()
	bridge.HandBack()
	h.expect(t, allAuto...)

	// Another broker of a cluster may still send it late.
	h.client.Publish("h/status", atLeastOnce, retained, offline).Wait()
	h.expect(t, "h/status offline", "h/status online")
	connectHouse(t, broker.URL).expect(t, "h/status online")
}

func TestBrokerThatCannotBeUsedIsReportedWithItsCause(t *testing.T) {
	t.Parallel()
	silent := testkit.Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	// It is closed before the bridges are, which would otherwise wait for their next attempt to end.
	defer func() { _ = silent.Close() }()
	withPassword := strings.NewReplacer("tcp://", "tcp://ann:s3cret@")

	urlByCause := map[string]string{
		"connection refused": fmt.Sprint("tcp://127.0.0.1:", testkit.FreePort(t)),
		"not Authorized":     testkit.StartMosquitto(t, false).URL,
		"i/o timeout":        "tcp://" + silent.Addr().String(),
	}
	for cause, url := range urlByCause {
		bridge, log := newLoggedBridge(t, Broker{URL: withPassword.Replace(url), answerTimeout: time.Second})
		log.Await(t, `level=WARN msg="cannot connect to the MQTT broker`, cause)
		health := fmt.Sprint(bridge.Health())
		if !strings.Contains(health, cause) || strings.Contains(log.String()+health, "s3cret") {
			t.Errorf("the health is %q, want %q and no password, there or in the log:\n%s", health, cause, log)
		}
	}
}
