package mqtt

import (
	"log/slog"
	"net/url"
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
	// The devices are on their own while the broker is away, so it is looked for every few seconds.
	connectRetryPause = time.Second
	maxReconnectPause = 5 * time.Second
	// A broker that is away must not hold up the agent's exit for long.
	offlineTimeout   = time.Second
	disconnectMillis = 250
)

// Broker says where a building's devices are.
type Broker struct {
	URL string
	// Prefix starts each of the building's topics.
	Prefix string
	// Stale is the age at which a reading stops counting.
	Stale time.Duration
}

func (b Broker) check() error {
	parsed, err := url.Parse(b.URL)
	validURL := err == nil && parsed.Host != ""
	validPrefix := b.Prefix != "" && !strings.ContainsAny(b.Prefix, "+#")
	if !validURL || !validPrefix {
		return input.Errorf("", 0,
			"the MQTT broker must look like tcp://127.0.0.1:1883, and the prefix like gridmoot/house1")
	}
	return nil
}

func (b Broker) fullTopic(topic string) string {
	return b.Prefix + "/" + topic
}

// connection is the link to a broker. It keeps the building's status topic true.
type connection struct {
	broker Broker
	client paho.Client
}

// connect connects in the background, and keeps connecting. receive is given each message on a reading's topic.
func connect(broker Broker, log *slog.Logger, receive func(m message, isRetained bool)) *connection {
	onMessage := func(_ paho.Client, m paho.Message) {
		topic := strings.TrimPrefix(m.Topic(), broker.fullTopic(""))
		receive(message{topic: topic, payload: string(m.Payload())}, m.Retained())
	}
	onConnect := func(client paho.Client) {
		topics := map[string]byte{
			broker.fullTopic(meterTopic):    atMostOnce,
			broker.fullTopic(anyLevelTopic): atMostOnce,
		}
		client.SubscribeMultiple(topics, onMessage)
		client.Publish(broker.fullTopic(statusTopic), atLeastOnce, retained, online)
	}
	onLost := func(_ paho.Client, err error) {
		log.Warn("lost the MQTT broker", "cause", err)
	}

	options := paho.NewClientOptions().
		AddBroker(broker.URL).
		SetConnectRetry(true).
		SetConnectRetryInterval(connectRetryPause).
		SetMaxReconnectInterval(maxReconnectPause).
		SetOrderMatters(true).
		SetWill(broker.fullTopic(statusTopic), offline, atLeastOnce, retained). // the broker sends it if the agent dies
		SetOnConnectHandler(onConnect).
		SetConnectionLostHandler(onLost)

	client := paho.NewClient(options)
	client.Connect()
	return &connection{broker: broker, client: client}
}

func (c *connection) isOpen() bool {
	return c.client.IsConnectionOpen()
}

// sendNow sends a message at most once, and neither queues nor retains it, so that no set-point arrives late.
func (c *connection) sendNow(m message) {
	if c.isOpen() {
		c.client.Publish(c.broker.fullTopic(m.topic), atMostOnce, notRetained, m.payload)
	}
}

// close says that the agent is offline, because a broker drops the will of a client that disconnects in good order.
func (c *connection) close() {
	sent := c.client.Publish(c.broker.fullTopic(statusTopic), atLeastOnce, retained, offline)
	sent.WaitTimeout(offlineTimeout)
	c.client.Disconnect(disconnectMillis)
}
