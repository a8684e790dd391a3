package agent

import (
	"context"
	"sync"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
)

// part is a member's own contribution to a topic.
type part struct {
	report consensus.Report
	item   []byte
}

// board is where a member posts its parts, for whoever comes to ask.
type board struct {
	lock    sync.Mutex
	parts   map[mesh.Topic]part
	changed chan struct{}
}

func (b *board) post(t mesh.Topic, p part) {
	b.lock.Lock()
	defer b.lock.Unlock()
	if b.parts == nil {
		b.parts = map[mesh.Topic]part{}
	}
	b.parts[t] = p
	if t.Kind != mesh.Reading && t.Step >= 2 {
		t.Step -= 2
		delete(b.parts, t)
	}
	if b.changed != nil {
		close(b.changed)
		b.changed = nil
	}
}

func (b *board) await(ctx context.Context, t mesh.Topic) (part, bool) {
	for {
		b.lock.Lock()
		p, posted := b.parts[t]
		if b.changed == nil {
			b.changed = make(chan struct{})
		}
		changed := b.changed
		b.lock.Unlock()
		if posted {
			return p, true
		}
		select {
		case <-ctx.Done():
			return p, false
		case <-changed:
		}
	}
}

func (b *board) peek(t mesh.Topic) (part, bool) {
	b.lock.Lock()
	defer b.lock.Unlock()
	p, posted := b.parts[t]
	return p, posted
}
