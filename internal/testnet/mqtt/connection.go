package mqtt

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/time/rate"
)

const (
	// The devices are on their own while the broker is away, so it is looked for often.
	reconnectPause = time.Second
	// warnEvery keeps a trouble that lasts from flooding the log.
	warnEvery = 10 * time.Minute
	// offlineTimeout keeps a broker that is away from holding up the agent's exit.
	offlineTimeout = time.Second
)

var errConnecting = errors.New("not connected yet")

// connection is the link to a broker. It connects again whenever it is lost, and keeps the status topic true.
type connection struct {
	broker Broker
	log    *slog.Logger
	// topics are subscribed to, and receive is given their messages.
	topics  []string
	receive func(m message, isRetained bool)
	// greet is called after each connection.
	greet func()

	stop    chan struct{}
	stopped chan struct{}

	lock sync.Mutex
	// client is nil while there is no connection, and trouble then says why.
	client  paho.Client
	trouble error
}

// start connects in the background.
func (c *connection) start() {
	c.stop = make(chan struct{})
	c.stopped = make(chan struct{})
	c.trouble = errConnecting
	go c.keep()
}

func (c *connection) keep() {
	defer close(c.stopped)
	warning := &rate.Sometimes{Interval: warnEvery}
	for {
		wasUp, err := c.serve()
		if err == nil {
			return
		}
		c.set(nil, err)
		if wasUp {
			c.log.Warn("lost the MQTT broker", "cause", err)
			warning = &rate.Sometimes{Interval: warnEvery}
		} else {
			warning.Do(func() { c.log.Warn("cannot connect to the MQTT broker; trying again", "cause", err) })
		}

		select {
		case <-c.stop:
			return
		case <-time.After(reconnectPause):
		}
	}
}

// serve is the life of one connection. The error is nil if it was closed on purpose.
func (c *connection) serve() (wasUp bool, err error) {
	status := c.broker.fullTopic(statusTopic)
	lost := make(chan error, 1)
	// With the same ID, the broker ends an old connection, and sends its will, before it accepts the new one.
	options := c.broker.clientOptions(c.broker.id()).
		SetWill(status, offline, atLeastOnce, retained).
		SetConnectionLostHandler(func(_ paho.Client, err error) { lost <- err })

	// A cluster of brokers can still send that will late, so the status is watched.
	calledOffline := make(chan struct{}, 1)
	client, err := dial(options, append([]string{status}, c.topics...), func(m message, isRetained bool) {
		switch {
		case m.topic != status:
			c.receive(m, isRetained)
		case m.payload == offline && !isRetained && len(calledOffline) == 0:
			calledOffline <- struct{}{}
		}
	})
	if err != nil {
		return false, err
	}
	c.set(client, nil)
	c.log.Info("connected to the MQTT broker")

	for {
		client.Publish(status, atLeastOnce, retained, online)
		c.greet()
		select {
		case <-calledOffline:
		case err := <-lost:
			return true, fmt.Errorf("the connection has ended: %w", err)
		case <-c.stop:
			// A broker drops the will of a client that disconnects in good order.
			client.Publish(status, atLeastOnce, retained, offline).WaitTimeout(offlineTimeout)
			client.Disconnect(disconnectMillis)
			return true, nil
		}
	}
}

func (c *connection) set(client paho.Client, trouble error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.client = client
	c.trouble = trouble
}

// check says why there is no connection, or gives nil.
func (c *connection) check() error {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.trouble != nil {
		return fmt.Errorf("no MQTT broker: %w", c.trouble)
	}
	return nil
}

// send sends a message with a full topic at most once. It queues nothing, so that no set-point arrives late.
func (c *connection) send(m message, isRetained bool) {
	c.lock.Lock()
	client := c.client
	c.lock.Unlock()
	if client != nil {
		client.Publish(m.topic, atMostOnce, isRetained, m.payload)
	}
}

func (c *connection) close() {
	close(c.stop)
	<-c.stopped
}
