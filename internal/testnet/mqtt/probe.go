package mqtt

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/gridmoot/gridmoot/planner"
)

// Heard is what has come of a reading that control needs.
type Heard struct {
	Topic string
	Value float64
	// Trouble is nil if the value is fresh.
	Trouble error
}

// ErrUnreadable means that messages come, and do not hold the reading.
var ErrUnreadable = errors.New("a message cannot be read")

var (
	errSilent       = errors.New("nothing has come")
	errOnlyRetained = errors.New("only a retained message, whose age is not known, has come")
)

// Listen waits for each reading that control needs, until ctx ends. It publishes nothing, and does not disturb an
// agent that is running.
func Listen(ctx context.Context, broker Broker, devices []planner.Device) ([]Heard, error) {
	all, err := newSources(broker, devices)
	if err := errors.Join(broker.Check(), err); err != nil {
		return nil, err
	}
	ctx, allHeard := context.WithCancel(ctx)
	defer allHeard()

	needed := neededTopics(devices)
	var lock sync.Mutex
	heard := make([]Heard, len(needed))
	for i, reading := range needed {
		heard[i] = Heard{Topic: all[reading].Topic, Trouble: errSilent}
	}
	receive := func(m message, isRetained bool) {
		lock.Lock()
		defer lock.Unlock()
		isComplete := true
		for i, reading := range needed {
			heard[i].take(all[reading], m, isRetained)
			isComplete = isComplete && heard[i].Trouble == nil
		}
		if isComplete {
			allHeard()
		}
	}

	clientID := ("gridmoot" + rand.Text())[:maxClientIDBytes]
	client, err := dial(broker.clientOptions(clientID), all.subscriptions(broker), receive)
	if err != nil {
		return nil, err
	}
	<-ctx.Done()
	client.Disconnect(disconnectMillis)

	lock.Lock()
	defer lock.Unlock()
	return slices.Clone(heard), nil
}

func (h *Heard) take(source Source, m message, isRetained bool) {
	if h.Topic != m.topic || h.Trouble == nil {
		return
	}
	value, err := source.read(m.payload)
	switch {
	case err != nil:
		h.Trouble = fmt.Errorf("%w: %w", ErrUnreadable, err)
	case isRetained:
		h.Trouble = errOnlyRetained
	default:
		h.Value = value
		h.Trouble = nil
	}
}
