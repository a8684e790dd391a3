package mqtt

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// MQTT's qualities of service.
const (
	atMostOnce  = 0
	atLeastOnce = 1
)

// Whether the broker keeps a message for clients that subscribe later.
const (
	retained    = true
	notRetained = false
)

const (
	// usualAnswerTimeout is how long the broker has to answer.
	usualAnswerTimeout = 5 * time.Second
	// writeTimeout is short because paho can wait that long to send on a connection that has just ended.
	writeTimeout = time.Second
	// keepAlive lets the broker send the will within 15 seconds of the agent's last sign of life.
	keepAlive = 10 * time.Second
	// A broker that is away must not hold up the agent's exit for long.
	disconnectMillis = 250

	// maxClientIDBytes is what every broker must accept.
	maxClientIDBytes = 23
	// subscriptionRefused is the broker's answer for a topic that the client may not read.
	subscriptionRefused = 0x80
)

var brokerSchemes = []string{"tcp", "mqtt", "ssl", "tls", "mqtts", "mqtt+ssl", "tcps", "ws", "wss", "unix"}

var errNoAnswer = errors.New("it does not answer the subscription")

// Broker says where a building's devices are.
type Broker struct {
	URL string
	// Prefix starts each of the building's topics.
	Prefix string
	// Stale is the age at which a reading stops counting.
	Stale time.Duration
	// Sources say where readings come from, if not as plain numbers on their own topics. They go by those topics.
	Sources map[string]Source
	// Discovery is Home Assistant's discovery prefix. If it is empty, no entity is announced.
	Discovery string

	// answerTimeout, if not 0, spares a test the usual one.
	answerTimeout time.Duration
}

// Check reports a setting that cannot work.
func (b Broker) Check() error {
	parsed, err := url.Parse(b.URL)
	validURL := err == nil && parsed.Host != "" && slices.Contains(brokerSchemes, parsed.Scheme)
	if !validURL || !isPlainTopic(b.Prefix) {
		return input.Errorf("", 0,
			"the MQTT broker must look like tcp://127.0.0.1:1883, and the prefix like gridmoot/house1")
	}
	if b.Discovery != "" && !isPlainTopic(b.Discovery) {
		return input.Errorf("", 0, "mqtt_discovery must be a prefix such as homeassistant, or empty")
	}
	return nil
}

// isPlainTopic tells whether a text names one topic, with no wildcard.
func isPlainTopic(topic string) bool {
	return topic != "" && !strings.ContainsAny(topic, "+#\x00")
}

func (b Broker) fullTopic(topic string) string {
	return b.Prefix + "/" + topic
}

// id is the same for a building on every start, and has only letters and digits.
func (b Broker) id() string {
	hash := sha256.Sum256([]byte(b.Prefix))
	return ("gridmoot" + hex.EncodeToString(hash[:]))[:maxClientIDBytes]
}

// clientOptions are for one connection. paho's own retries are off, because they hide why an attempt has failed.
func (b Broker) clientOptions(clientID string) *paho.ClientOptions {
	answerTimeout := cmp.Or(b.answerTimeout, usualAnswerTimeout)
	return paho.NewClientOptions().
		AddBroker(b.URL).
		SetClientID(clientID).
		SetAutoReconnect(false).
		SetConnectTimeout(answerTimeout).
		SetWriteTimeout(writeTimeout).
		SetKeepAlive(keepAlive).
		SetPingTimeout(answerTimeout).
		SetOrderMatters(true)
}

// dial connects and subscribes. receive is given each message, with its full topic.
func dial(options *paho.ClientOptions, topics []string, receive func(m message, isRetained bool)) (paho.Client, error) {
	// One handler for all topics takes a message once, even if several of them match it.
	options.SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) {
		receive(message{topic: m.Topic(), payload: string(m.Payload())}, m.Retained())
	})
	client := paho.NewClient(options)
	connecting := client.Connect()
	connecting.Wait() // the options bound this
	if err := connecting.Error(); err != nil {
		return nil, err
	}

	if err := subscribe(client, topics); err != nil {
		client.Disconnect(0)
		return nil, err
	}
	return client, nil
}

func subscribe(client paho.Client, topics []string) error {
	filters := map[string]byte{}
	for _, topic := range topics {
		filters[topic] = atMostOnce
	}
	subscribing := client.SubscribeMultiple(filters, nil)
	if !subscribing.WaitTimeout(usualAnswerTimeout) {
		return errNoAnswer
	}
	if err := subscribing.Error(); err != nil {
		return err
	}

	var refusals error
	for topic, code := range subscribing.(*paho.SubscribeToken).Result() {
		if code == subscriptionRefused {
			refusals = errors.Join(refusals, fmt.Errorf("it refuses a subscription to %s", topic))
		}
	}
	return refusals
}
